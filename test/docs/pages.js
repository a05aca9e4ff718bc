import fs from "node:fs";
import path from "node:path";
import { marked } from "marked";
import { packageRoot } from "../support/project.js";

export const readPage = (page) => fs.readFileSync(path.join(packageRoot, page), "utf8");

/**
 * A page's code blocks. One that follows "`path`:" shows that `file`: as presharp leaves it where the sentence says
 * "writes" or "wrote" (`isResult`), and otherwise as the reader types it.
 */
export function codeBlocks(page) {
  const tokens = marked.lexer(readPage(page)).filter(({ type }) => type !== "space" && type !== "html");
  return tokens.flatMap((token, index) => {
    if (token.type !== "code") return [];
    const lead = tokens[index - 1].type === "paragraph" ? tokens[index - 1].text : "";
    const [, verb, file] = /(writes\s|wrote\sthis\sto\s)?`([^`]+)`:$/.exec(lead) ?? [];
    return [{ language: token.lang, text: `${token.text}\n`, file, isResult: verb !== undefined }];
  });
}

export const withoutOutput = (text) =>
  text.replace(/^.*\bregion PreSharp Generated.*\n[^]*?endregion PreSharp Generated.*\n/gm, "");
