import path from "node:path";
import { isRecord } from "../data/values.js";
import type { WorkspacesOptions } from "../engine/api/preset-types.js";
import { load } from "../load.js";
import { foldersUp, gitRootOf, relativePath } from "../workspace/paths.js";
import { GLOBS, type Call } from "./call.js";
import { escapeText } from "./markdown.js";
import { naturally } from "./order.js";

export function workspaces(call: Call, options: WorkspacesOptions = {}): string {
  call.requireOptions(options, { include: GLOBS, exclude: GLOBS });
  const { root, patterns } = monorepoOf(call);
  const manifests = patterns.map((pattern) => {
    const sign = pattern.startsWith("!") ? "!" : "";
    return sign + path.posix.join(call.nameOf(root), pattern.slice(sign.length), "package.json");
  });
  const packages = call.api.glob(manifests).map((manifest) => {
    const folder = path.dirname(path.resolve(call.folder, manifest));
    const { name, description } = fieldsOf(call, path.join(folder, "package.json"));
    const place = relativePath(root, folder);
    return { folder, place, name: oneLine(name) || place, description: oneLine(description) };
  });

  const { include, exclude = [] } = options;
  return packages
    .filter(({ place }) => place !== "")
    .filter(({ name, place }) => (!include || matches(include, name, place)) && !matches(exclude, name, place))
    .sort((first, second) => naturally(first.place, second.place))
    .map(({ folder, name, description }) => {
      const link = `[${escapeText(name)}](${addressOf(call.nameOf(folder))})`;
      return `- ${link}${description && ` - ${escapeText(description)}`}`;
    })
    .join("\n");
}

/** The nearest folder that declares workspaces. pnpm heeds only its own file. */
function monorepoOf(call: Call): { root: string; patterns: string[] } {
  const top = gitRootOf(call.folder);
  for (const root of foldersUp(call.folder)) {
    const declared =
      fieldsOf(call, path.join(root, "pnpm-workspace.yaml"))["packages"] ??
      fieldsOf(call, path.join(root, "package.json"))["workspaces"];
    const patterns = isRecord(declared) ? declared["packages"] : declared;
    if (Array.isArray(patterns) && patterns.every((pattern) => typeof pattern === "string")) return { root, patterns };
    if (patterns !== undefined) throw call.wrong(`finds workspaces in ${root} that are not a list of folders.`);
    if (root === top) break;
  }
  throw call.wrong(
    'finds no pnpm-workspace.yaml with "packages", and no package.json with "workspaces", here or above.',
  );
}

function fieldsOf(call: Call, file: string): Record<string, unknown> {
  const data = call.readIfPresent(file)?.trim() ? call.api.readData(file) : undefined;
  return isRecord(data) ? data : {};
}

function matches(globs: string | readonly string[], ...names: string[]): boolean {
  const { isMatch } = load<typeof import("picomatch")>("picomatch");
  return names.some((name) => isMatch(name, [globs].flat(), { dot: true }));
}

function oneLine(value: unknown): string {
  return typeof value === "string" ? value.replace(/\s+/g, " ").trim() : "";
}

function addressOf(folder: string): string {
  const encoded = folder.replace(/[ %#?()<>&\\]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
  return /^\.\.(\/|$)/.test(folder) ? encoded : `./${encoded}`;
}
