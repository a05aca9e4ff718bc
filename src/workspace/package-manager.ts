import path from "node:path";
import { readFile } from "./disk.js";
import { readManifest } from "./packages.js";
import { foldersUp, gitRootOf, isInside } from "./paths.js";

const NPM_LOCKS = ["package-lock.json", "npm-shrinkwrap.json"];
const BUN_LOCKS = ["bun.lock", "bun.lockb"];
const PNPM_SETTING = /^\s*(?:enable-pre-post-scripts\s*=|enablePrePostScripts:)\s*["']?(true|false)/m;

interface Manager {
  name: string;
  major: number;
}

/** Whether the project's package manager runs `prebuild` before `build`. Yarn 2 stopped, and pnpm does since 9. */
export function runsPreScripts(cwd: string): boolean {
  const manager = managerOf(cwd);
  if (manager?.name === "yarn") return manager.major < 2;
  if (manager?.name !== "pnpm") return true;
  const settings = projectFolders(cwd).flatMap((folder) => [
    readTextIn(folder, "pnpm-workspace.yaml"),
    readTextIn(folder, ".npmrc"),
  ]);
  const setting = PNPM_SETTING.exec(settings.join("\n"))?.[1];
  return setting === undefined ? manager.major >= 9 : setting === "true";
}

/** Another manager than the project's would write a second lock file, or fail on `workspace:` versions. */
export function installCommand(folder: string, packageName: string): string {
  const name = managerOf(folder)?.name ?? "npm";
  return `${["pnpm", "yarn", "bun"].includes(name) ? `${name} add -D` : "npm install --save-dev"} ${packageName}`;
}

/** Starts presharp the way this run was started. npx cannot see a Plug'n'Play install, and Bun comes without it. */
export function presharpCommand(): string {
  const name = launcher()?.name;
  if (name === "bun") return "bun run presharp";
  return name === "pnpm" || name === "yarn" ? `${name} presharp` : "npx presharp";
}

function launcher(): Manager | undefined {
  return parseManager(process.env["npm_config_user_agent"]);
}

function managerOf(folder: string): Manager | undefined {
  return projectFolders(folder).map(managerIn).find(Boolean) ?? launcher();
}

function projectFolders(from: string): string[] {
  const top = gitRootOf(from);
  return [...foldersUp(from)].filter((folder) => top === undefined || isInside(top, folder));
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
  const has = (name: string): boolean => readTextIn(folder, name) !== undefined;
  if (BUN_LOCKS.some(has)) return { name: "bun", major: 0 };
  return NPM_LOCKS.some(has) ? { name: "npm", major: 0 } : undefined;
}

/** Reads "yarn@4.1.0", and a user agent's "yarn/4.1.0". */
function parseManager(text: unknown): Manager | undefined {
  const [, name, major] = (typeof text === "string" && /^(\w+)[@/](\d+)/.exec(text)) || [];
  return name === undefined ? undefined : { name, major: Number(major) };
}

function readTextIn(folder: string, name: string): string | undefined {
  return readFile(path.join(folder, name), true)?.toString();
}
