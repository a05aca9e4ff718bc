import type { Report } from "../results/outcome.js";
import { decode } from "../workspace/encoding.js";
import { gitRootOf, realPath, relativePath } from "../workspace/paths.js";
import type { Change } from "../workspace/write.js";
import type { Presentation } from "./pretty.js";

/** Workflow commands for GitHub Actions, which takes paths from the root of the repository. */
export function githubAnnotations({ diagnostics, changes }: Report, { cwd, check, mend }: Presentation): string {
  const workspace = process.env["GITHUB_WORKSPACE"];
  const top = gitRootOf(cwd) ?? (workspace ? realPath(workspace) : cwd);
  const found = diagnostics.map(({ severity, code, message, location, notes }) => {
    const place = location && { file: relativePath(top, location.file), line: location.line, col: location.column };
    const more = notes.map(
      ({ message: text, location: at }) => `${relativePath(top, at.file)}:${at.line}:${at.column}: ${text}`,
    );
    return command(severity, { ...place, title: code }, [message, ...more].join("\n"));
  });
  const stale = (check ? changes : []).map((change) => {
    const properties = {
      file: relativePath(top, change.renamedFrom ?? change.file),
      line: firstChangedLine(change),
      title: "Stale generated code",
    };
    const staleness = !change.before ? "is missing" : change.after ? "is out of date" : "is no longer generated";
    const state = change.renamedFrom ? `is now spelled ${relativePath(top, change.file)}` : staleness;
    return command("error", properties, `This file ${state}.${mend ? ` To update, run: ${mend}` : ""}`);
  });
  return [...found, ...stale].join("");
}

function command(name: string, properties: Record<string, string | number | undefined>, message: string): string {
  const pairs = Object.entries(properties).map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g)}`);
  return `::${name} ${pairs.join(",")}::${escape(message, /[%\r\n]/g)}\n`;
}

function escape(text: string, special: RegExp): string {
  return text.replace(
    special,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

function firstChangedLine({ before, after }: Change): number {
  if (!before || !after) return 1;
  const [old, fresh] = [before, after].map((bytes) => decode(bytes).text.split("\n")) as [string[], string[]];
  return old.findIndex((line, index) => line !== fresh[index]) + 1 || old.length;
}
