import path from "node:path";
import { jsonText, withValue } from "../data/json-edit.js";
import { parseData } from "../data/parse-data.js";
import { isRecord } from "../data/values.js";
import { Problem, startOf } from "../diagnostics/diagnostic.js";
import { writeTo } from "../terminal.js";
import { readFile } from "../workspace/disk.js";
import { decode } from "../workspace/encoding.js";
import { runsPreScripts } from "../workspace/package-manager.js";
import { realPath } from "../workspace/paths.js";
import { rewrite } from "../workspace/rewrite.js";
import { writeAll } from "../workspace/write.js";

const CHECK_SCRIPT = "presharp:check";
const NO_BUILD =
  'There is no "build" script here, so nothing runs "prebuild" yet. Add one, or run init in each package that has one.\n';
const RUNS_PRESHARP = /(?:^|[\s;&|(])presharp(?=$|[\s;&|)])([^;&|]*)/g;

/** Adds the scripts that package.json lacks, and changes no other byte of it. */
export function init(cwd: string): void {
  const file = realPath(path.join(cwd, "package.json"));
  const before = readFile(file);
  if (!before) throw new Problem("usage", "There is no package.json in this folder. Run npm init first.");
  const manifest = parseData(file, before);
  const scripts = isRecord(manifest) ? (manifest["scripts"] === undefined ? {} : manifest["scripts"]) : undefined;
  if (!isRecord(scripts) || !Object.values(scripts).every((script) => typeof script === "string")) {
    const message = 'package.json must hold an object, and its "scripts" an object of strings. Mend it first.';
    throw new Problem("badConfig", message, startOf(file));
  }

  const wanted = missingScripts(scripts as Record<string, string>, runsPreScripts(cwd));
  if (wanted.length === 0) return writeTo(1, "package.json already runs presharp. Nothing changed.\n");
  const decoded = decode(before);
  const { text } = wanted.reduce(
    (result, [name, script]) => withValue(result, ["scripts", name], jsonText(JSON.stringify(script))),
    jsonText(decoded.text),
  );
  const after = rewrite(before, decoded, [{ start: 0, end: decoded.text.length, text }]);
  writeAll([{ file, before, after, isSource: true }], { makeWritable: undefined, cwd });
  for (const [name, script] of wanted) writeTo(1, `package.json: "${name}": ${JSON.stringify(script)}\n`);
  if (scripts["build"] === undefined && wanted.some(([name]) => name === "prebuild")) writeTo(1, NO_BUILD);
}

function missingScripts(scripts: Record<string, string>, hasPrebuild: boolean): [name: string, script: string][] {
  const runs = (name: string, isCheck: boolean): boolean =>
    [...(scripts[name] ?? "").matchAll(RUNS_PRESHARP)].some(([, words = ""]) => words.includes("--check") === isCheck);
  const after = (name: string, command: string): [string, string] => [
    name,
    scripts[name]?.trim() ? `${scripts[name]} && ${command}` : command,
  ];
  const isHooked = runs("build", false) || (hasPrebuild && runs("prebuild", false));
  // What is in prebuild runs first: it may fetch or clean what the templates work on.
  const hook: [string, string] = hasPrebuild
    ? after("prebuild", "presharp")
    : ["build", afterPresharp(scripts["build"])];
  return [
    ...(isHooked ? [] : [hook]),
    ...(Object.keys(scripts).some((name) => runs(name, true)) ? [] : [after(CHECK_SCRIPT, "presharp --check")]),
  ];
}

function afterPresharp(script = ""): string {
  if (!script.trim()) return "presharp";
  // Without brackets, what follows a `;`, `&` or `||` would run even when presharp fails.
  return /[;&]|\|\|/.test(script.replaceAll("&&", "")) ? `presharp && (${script})` : `presharp && ${script}`;
}
