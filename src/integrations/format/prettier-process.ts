// The entry point of the child process that runs the project's Prettier.
import { createRequire } from "node:module";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { messageOf } from "../../diagnostics/diagnostic.js";
import type { Rejection, Verdict } from "./tool.js";

type Prettier = typeof import("prettier");

export interface Request {
  installation: string;
  home: string;
  fingerprint: string;
  file: string;
  text: string;
}

export type Reply = Verdict | { kind: "failed"; message: string };

let lastFingerprint: string | undefined;

async function format({ installation, home, fingerprint, file, text }: Request): Promise<Verdict> {
  const prettier = createRequire(path.join(installation, "package.json"))(installation) as Prettier;
  // Prettier looks for plugins from the working directory.
  process.chdir(home);
  if (fingerprint !== lastFingerprint) await prettier.clearConfigCache();
  lastFingerprint = fingerprint;

  const options = { ...(await prettier.resolveConfig(file, { editorconfig: true })), filepath: file };
  const plugins = (options.plugins ?? []) as string[];
  const parser = options.parser ?? (await prettier.getFileInfo(file, { plugins, resolveConfig: false })).inferredParser;
  if (!parser) return { kind: "skipped" };
  try {
    return { kind: "formatted", text: await prettier.format(text, options) };
  } catch (thrown) {
    const rejection = rejectionOf(thrown);
    // Where the options are at fault and not the text, no text passes.
    if (!rejection.position) await prettier.format("", options);
    return rejection;
  }
}

function rejectionOf(thrown: unknown): Rejection {
  const { loc } = Object(thrown) as { loc?: { start?: { line?: number; column?: number } } };
  // Prettier's own position and code frame count lines in a text that the user never sees.
  const [first = ""] = stripVTControlCharacters(messageOf(thrown)).split("\n");
  const message = first.replace(/ \(\d+:\d+\)$/, "");
  const { line, column = 1 } = loc?.start ?? {};
  return { kind: "rejected", message, ...(line !== undefined && { position: { line, column: Math.max(column, 1) } }) };
}

process.on("message", (request: Request) => {
  void format(request)
    .catch((thrown: unknown): Reply => ({ kind: "failed", message: stripVTControlCharacters(messageOf(thrown)) }))
    .then((reply) => {
      // On Windows, a folder that a process works in cannot be deleted.
      process.chdir(path.parse(request.home).root);
      process.send?.({ presharp: reply }, undefined, undefined, () => {});
    });
});
process.on("disconnect", () => process.exit());
