import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import { patiently } from "../workspace/disk.js";
import { isInstalled, readManifest } from "../workspace/packages.js";
import { isOlder } from "../workspace/versions.js";
import { Mirror } from "./biome-mirror.js";
import { packageFilesFor } from "./biome-packages.js";
import { resolveFrom } from "./installation.js";
import { failure, PATIENCE_MS, type Setup, type Verdict } from "./tool.js";

/** Windows allows a command line of 32,767 characters. */
const LONGEST_ARGUMENTS = 24_000;
const FLAGS = ["--verbose", "--colors=off", "--no-errors-on-unmatched", "--files-ignore-unknown=true"];
const PARSE_ERROR = /^(.+):(\d+):(\d+) parse\b.*\n\s*[×✖x] (.+)/gm;
const PROCESSED = /^ *\S Files processed:\s*\n((?: *- .*\n)*)/m;
const COUNTED = /^(?:Checked|Formatted) (\d+) files? in /m;

/** `check` also sorts imports and exports, where the config has that on. Only `lint` applies the linter's fixes. */
export type Task = "check" | "format" | "lint";

interface Call {
  task: Task;
  setup: Setup;
  file: string;
  text: string;
  resolve: (verdict: Verdict) => void;
  reject: (reason: unknown) => void;
}

/** Starting Biome costs far more than formatting a file, so calls that are made together share one process. */
export class Biome {
  #waiting: Call[] = [];
  #isBusy = false;

  run(task: Task, setup: Setup, file: string, text: string): Promise<Verdict> {
    if (isInstalled(file)) return Promise.resolve({ kind: "skipped" });
    return new Promise((resolve, reject) => {
      this.#waiting.push({ task, setup, file, text, resolve, reject });
      if (!this.#isBusy) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    this.#isBusy = true;
    for (let first; await new Promise(setImmediate), (first = this.#waiting[0]);) {
      const calls = this.#takeLike(first);
      try {
        await formatAll(first, calls);
      } catch (thrown) {
        for (const { reject } of calls) reject(failure(first.setup, messageOf(thrown)));
      }
    }
    this.#isBusy = false;
  }

  #takeLike({ task, setup: { home, installation } }: Call): Call[] {
    const taken = new Map<string, Call>();
    const most = isEarly(installation) ? 1 : Infinity;
    let length = 0;
    this.#waiting = this.#waiting.filter((call) => {
      const { setup, file } = call;
      // Biome may be about to format one of its own config files, which must then be alone.
      const clashes = taken.has(file) || (taken.size > 0 && setup.files.has(file));
      if (
        call.task !== task ||
        setup.home !== home ||
        setup.installation !== installation ||
        clashes ||
        taken.size >= most ||
        length > LONGEST_ARGUMENTS
      )
        return true;
      length += setup.files.has(file) ? Infinity : file.length;
      taken.set(file, call);
      return false;
    });
    return [...taken.values()];
  }
}

/** Before 1.8, Biome has other flags, and counts the files that it takes without naming them, so each must go alone. */
function isEarly(installation: string): boolean {
  return isOlder(String(readManifest(path.join(installation, "package.json"))["version"]), "1.8");
}

async function formatAll({ task, setup: { home, installation } }: Call, calls: Call[]): Promise<void> {
  const mirror = new Mirror();
  try {
    const cwd = mirror.pathOf(home);
    fs.mkdirSync(cwd, { recursive: true });
    const configs = new Map([...new Set(calls.map(({ setup }) => setup))].flatMap(({ files }) => [...files]));
    for (const [file, text] of new Map([...packageFilesFor(configs, home), ...configs])) mirror.write(file, text);
    for (const { file, text } of calls) mirror.write(file, text);
    const names = calls.map(({ file }) => `.${path.sep}${path.relative(home, file)}`);
    const command = task === "check" ? [task, "--linter-enabled=false"] : [task];
    const early = isEarly(installation);
    command.push(early && task !== "format" ? "--apply" : "--write", `--max-diagnostics=${early ? 1000 : "none"}`);
    const { succeeded, report } = await execute(installation, [...command, ...FLAGS, ...names], cwd);

    const rejections = new Map<string, Verdict>();
    for (const [, name = "", line, column, message = ""] of [...report.matchAll(PARSE_ERROR)].reverse()) {
      const position = { line: Number(line), column: Number(column) };
      rejections.set(path.resolve(cwd, name), { kind: "rejected", message, position });
    }
    const listed = processedIn(report, early ? names : undefined);
    // The other tasks also fail for what they find and cannot fix.
    if (!succeeded && (listed === undefined || (rejections.size === 0 && task === "format")))
      throw new Error(gistOf(mirror.translate(report, home)));
    const processed = new Set(listed?.map((name) => path.resolve(cwd, name)));

    for (const { file, text, resolve } of calls) {
      const copy = mirror.pathOf(file);
      const result = patiently(() => fs.readFileSync(copy, "utf8"));
      const isHandled = result !== text || processed.has(copy);
      resolve(rejections.get(copy) ?? (isHandled ? { kind: "formatted", text: result } : { kind: "skipped" }));
    }
  } finally {
    mirror.remove();
  }
}

/** Undefined where Biome never got to the files. `counted` is what was given to a Biome that only counts. */
function processedIn(report: string, counted: string[] | undefined): string[] | undefined {
  const found = (counted ? COUNTED : PROCESSED).exec(report)?.[1];
  if (found === undefined) return undefined;
  return counted?.slice(0, Number(found)) ?? found.split("\n").map((row) => row.replace(/^ *- /, ""));
}

function execute(installation: string, words: string[], cwd: string): Promise<{ succeeded: boolean; report: string }> {
  const { execFile } = load<typeof import("node:child_process")>("node:child_process");
  const [command = "", ...leading] = commandOf(installation);
  // The variable would lead Biome away from the copies, and GitHub Actions would change its report.
  const env = { ...process.env, BIOME_CONFIG_PATH: undefined, GITHUB_ACTIONS: undefined };
  const options = { cwd, env, timeout: PATIENCE_MS, maxBuffer: Infinity, windowsHide: true };
  return new Promise((resolve) => {
    execFile(command, [...leading, ...words], options, (failed, stdout, stderr) => {
      const report = `${stderr}\n${stdout}`.replaceAll("\r\n", "\n");
      resolve({
        succeeded: !failed,
        report: report.trim() ? report : `It ended with ${failed?.signal ?? failed?.code}.`,
      });
    });
  });
}

/** The native program where it is plain which one, since the package's own launcher starts two more processes. */
function commandOf(installation: string): string[] {
  const { platform, arch, env, execPath } = process;
  const programs = (env["BIOME_BINARY"] ? [] : ["", "-musl"]).flatMap((variant) => {
    try {
      return resolveFrom(
        installation,
        `@biomejs/cli-${platform}-${arch}${variant}/biome${platform === "win32" ? ".exe" : ""}`,
      );
    } catch {
      return [];
    }
  });
  return programs.length === 1 ? programs : [execPath, path.join(installation, "bin", "biome")];
}

/** Headings and messages, without code frames and advice. */
function gistOf(report: string): string {
  const rows = report.split("\n").filter((row) => /^\S|^ *[×✖x] /.test(row));
  return rows
    .slice(0, 8)
    .map((row) => row.replace(/ [━-]{3,}$/, "").trim())
    .join("\n");
}
