import { project } from "../support/project.js";

export const inScript = (call) => `// PRESHARP_TEMPLATE <%= PreSharp.presets.${call} %>\n`;
export const inMarkdown = (call) => `<!-- PRESHARP_TEMPLATE <%= await PreSharp.presets.${call} %> -->\n`;

/** The lines from a file's first start marker to its last end marker. */
export function generated(folder, name) {
  const all = folder.read(name).split(/\r?\n/);
  const first = all.findIndex((line) => line.includes("#region PreSharp Generated"));
  const last = all.findLastIndex((line) => line.includes("#endregion PreSharp Generated"));
  return all
    .slice(first + 1, last)
    .join("\n")
    .trim()
    .split("\n");
}

/** What each call gives in a Markdown file beside those files. */
export function outputsOf(files, ...calls) {
  const folder = project({
    ...files,
    ...Object.fromEntries(calls.map((call, index) => [`${index}.md`, inMarkdown(call)])),
  });
  folder.generate();
  return calls.map((_call, index) => generated(folder, `${index}.md`).join("\n"));
}
