import path from "node:path";
import { readFile } from "../workspace/disk.js";
import { readManifest } from "../workspace/packages.js";
import { foldersUp, gitRootOf, isInside } from "../workspace/paths.js";

const OTHER_LOCKS = ["package-lock.json", "npm-shrinkwrap.json", "bun.lock", "bun.lockb"];
const PNPM_SETTING = /^\s*(?:enable-pre-post-scripts\s*=|enablePrePostScripts:)\s*["']?(true|false)/m;

interface Manager {
  name: string;
  major: number;
}

/** Whether the project's package manager runs `prebuild` before `build`. Yarn 2 stopped, and pnpm does since 9. */
export function runsPreScripts(cwd: string): boolean {
  const top = gitRootOf(cwd);
  const folders = [...foldersUp(cwd)].filter((folder) => top === undefined || isInside(top, folder));
  const manager = folders.map(managerIn).find(Boolean) ?? parseManager(process.env["npm_config_user_agent"]);
  if (manager?.name === "yarn") return manager.major < 2;
  if (manager?.name !== "pnpm") return true;
  const settings = folders.flatMap((folder) => [
    readTextIn(folder, "pnpm-workspace.yaml"),
    readTextIn(folder, ".npmrc"),
  ]);
  const setting = PNPM_SETTING.exec(settings.join("\n"))?.[1];
  return setting === undefined ? manager.major >= 9 : setting === "true";
}

function managerIn(folder: string): Manager | undefined {
  const declared = parseManager(readManifest(path.join(folder, "package.json"))["packageManager"]);
  if (declared) return declared;
  const yarnLock = readTextIn(folder, "yarn.lock");
  if (readTextIn(folder, ".yarnrc.yml") !== undefined || /^__metadata:/m.test(yarnLock ?? "")) {
    return { name: "yarn", major: 2 };
  }
  // The lock's version reached 9 with pnpm 9.
  const pnpmLock = /^lockfileVersion: ["']?(\d+)/m.exec(readTextIn(folder, "pnpm-lock.yaml") ?? "");
  if (pnpmLock) return { name: "pnpm", major: Number(pnpmLock[1]) };
  if (yarnLock) return { name: "yarn", major: 1 };
  return OTHER_LOCKS.some((name) => readTextIn(folder, name) !== undefined) ? { name: "other", major: 0 } : undefined;
}

/** Reads "yarn@4.1.0", and a user agent's "yarn/4.1.0". */
function parseManager(text: unknown): Manager | undefined {
  const [, name, major] = (typeof text === "string" && /^(\w+)[@/](\d+)/.exec(text)) || [];
  return name === undefined ? undefined : { name, major: Number(major) };
}

function readTextIn(folder: string, name: string): string | undefined {
  return readFile(path.join(folder, name), true)?.toString();
}
