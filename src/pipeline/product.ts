import fs from "node:fs";
import path from "node:path";
import type { Settings } from "../config/settings.js";
import { Problem, type Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { lineEndOf } from "../regions/line.js";
import type { Output } from "../engine/protocol.js";
import { sourceKind } from "../workspace/source-kind.js";
import { exceedsAnyOutput, exists, leadsToFile, readFile } from "../workspace/disk.js";
import { decode, firstUnencodable, UNKNOWN, withLineEnd } from "../workspace/encoding.js";
import { isInside, LOCK_NAME, realPath, relativePath, reservedNameIn, TEMPORARY_NAME } from "../workspace/paths.js";
import type { Spellings } from "../workspace/spelling.js";
import type { Product } from "../results/outcome.js";

/** An output as the bytes of its file. `template` is the file that wrote it. */
export function productOf(
  { file: named, text, location, trace }: Output,
  template: string,
  isOwnFile: boolean,
  settings: Settings,
  spellings: Spellings,
): Product {
  const file = spellings.onDisk(realPath(named), path.dirname(template));
  const refuse = (reason: string): Problem =>
    new Problem("forbiddenOutput", `The output ${relativePath(settings.cwd, named)} ${reason}`, location);
  const reason = file === template ? "is the template's own file. Choose another path." : whyOffLimits(file, settings);
  if (reason !== undefined) throw refuse(reason);

  if (exceedsAnyOutput(file)) throw refuse("would replace a file larger than any output. Move that file away.");

  const existing = readFile(file);
  // Another run may have made the file just now.
  if (!existing && exists(file) && !leadsToFile(file))
    throw refuse("is a folder or another thing that is no file. Choose another path.");
  requireEncodable(text, "utf8", location);
  const content = Buffer.from(withLineEnd(text, existing ? lineEndOf(decode(existing).text) : "\n"));
  const becomesExecutable = isOwnFile && isExecutable(template) && !isExecutable(file);
  const spelling = spellings.asNamed(file, named, settings.root);
  return { file, spelling, content, existing, becomesExecutable, location, trace };
}

function isExecutable(file: string): boolean {
  return leadsToFile(file) && (fs.statSync(file).mode & 0o100) !== 0;
}

/** Why presharp may neither make nor delete the file at a real path, if there is a reason. */
export function whyOffLimits(file: string, { root, configInputs }: Settings): string | undefined {
  if (!isInside(root, file)) {
    return `leads outside the root, ${root}. Choose another path, or widen "root" in the config.`;
  }
  const reserved = reservedNameIn(root, file);
  if (reserved !== undefined) return `has the name "${reserved}", which Windows does not allow. Choose another.`;
  const name = path.basename(file).toLowerCase();
  const kind = sourceKind(file);
  if (/(^|\/)\.git(\/|$)/i.test(relativePath(root, file))) return "belongs to git. Choose another path.";
  if (name === LOCK_NAME || TEMPORARY_NAME.test(name) || file === configInputs[0]) {
    return "is one of presharp's own files. Choose another path.";
  }
  return kind === "templateFile" || kind === "generator" ? "would be a template. Choose another name." : undefined;
}

/** A zero byte would make the file binary, and the next walk would pass over it. */
export function requireEncodable(text: string, encoding: string, location: Location): void {
  const zero = text.indexOf("\0");
  const offset = zero >= 0 ? zero : firstUnencodable(text, encoding);
  if (offset < 0) return;
  const code = text.codePointAt(offset) ?? 0;
  const character = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  const reason =
    code === 0 || (code >= 0xd800 && code <= 0xdfff)
      ? "which is not text. Write it as an escape sequence"
      : encoding === UNKNOWN
        ? "but this file is neither UTF-8 nor UTF-16. Save it as UTF-8, or name its encoding with --encoding"
        : `which ${encoding} cannot hold. Save this file as UTF-8, or write an escape sequence`;
  const { line } = new LineIndex(text.slice(0, offset)).position(offset);
  throw new Problem("encoding", `Line ${line} of the output has the character ${character}, ${reason}.`, location);
}
