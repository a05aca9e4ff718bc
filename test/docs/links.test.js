import fs from "node:fs";
import path from "node:path";
import GithubSlugger from "github-slugger";
import { marked } from "marked";
import { expect, test } from "vitest";
import { packageRoot } from "../support/project.js";
import { readPage } from "./pages.js";

const docs = fs.readdirSync(path.join(packageRoot, "docs")).filter((name) => name.endsWith(".md"));

function tokensOf(page, type) {
  const found = [];
  marked.walkTokens(marked.lexer(readPage(page)), (token) => void (token.type === type && found.push(token)));
  return found;
}

function leadsSomewhere(page, href) {
  const [file, anchor] = href.split("#").map(decodeURIComponent);
  const target = file ? path.join(path.dirname(page), file) : page;
  if (!fs.existsSync(path.join(packageRoot, target))) return false;
  const slugger = new GithubSlugger();
  return !anchor || tokensOf(target, "heading").some(({ text }) => slugger.slug(text) === anchor);
}

const linksOf = (page) => tokensOf(page, "link").map(({ href }) => href);

test.each(["README.md", "CONTRIBUTING.md", ...docs.map((name) => `docs/${name}`)])("the links of %s", (page) => {
  expect(linksOf(page).filter((href) => !/^\w+:/.test(href) && !leadsSomewhere(page, href))).toEqual([]);
});

test("the README links to every page", () => {
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(docs.map((name) => `docs/${name}`)));
});
