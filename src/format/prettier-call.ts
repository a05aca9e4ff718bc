import { createRequire } from "node:module";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { messageOf } from "../diagnostics/diagnostic.js";
import type { Rejection, Request, Verdict } from "./tool.js";

type Prettier = typeof import("prettier");

let lastFingerprint: string | undefined;

export async function callPrettier({ installation, fingerprint, file, text }: Request): Promise<Verdict> {
  const prettier = createRequire(path.join(installation, "package.json"))(installation) as Prettier;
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
