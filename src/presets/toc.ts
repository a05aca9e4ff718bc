import type { TocOptions } from "../engine/api/preset-types.js";
import { isMarkdownFile } from "../regions/context.js";
import { DEPTH, type Call } from "./call.js";
import { headingsOf } from "./headings.js";

export function toc(call: Call, options: TocOptions = {}): string {
  call.requireOptions(options, { minDepth: DEPTH, maxDepth: DEPTH });
  const { minDepth = 1, maxDepth = 6 } = options;
  if (minDepth > maxDepth) throw call.wrong(`got a minDepth of ${minDepth}, above its maxDepth of ${maxDepth}.`);
  const { output } = call;
  if (!isMarkdownFile(output)) throw call.wrong(`works in a Markdown file, which ${call.nameOf(output)} is not.`);

  // The file is its own input, so the run comes back here once its regions have generated their headings.
  const headings = headingsOf(call.readIfPresent(output) ?? "", /\.mdx$/i.test(output));
  if (options.minDepth === undefined && headings[0]?.depth === 1) headings.shift();

  const lines: string[] = [];
  let parents: number[] = [];
  for (const { depth, label, anchor } of headings) {
    parents = parents.filter((parent) => parent < depth);
    if (depth < minDepth || depth > maxDepth || label === "") continue;
    lines.push(`${"  ".repeat(parents.length)}- [${label}](#${anchor})`);
    parents.push(depth);
  }
  return lines.join("\n");
}
