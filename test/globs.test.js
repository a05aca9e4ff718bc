import { expect, test } from "vitest";
import { select, selects } from "../src/workspace/patterns.ts";
import { FileView, globMatcher } from "../src/workspace/view.ts";
import { project } from "./support/project.js";

const [cart, shop, admin] = ["app/(shop)/cart/page.ts", "app/(shop)/page.ts", "app/(admin)/page.ts"];
const [id, slug, lang] = ["app/[id]/page.ts", "app/[...slug]/page.ts", "app/[[lang]]/page.ts"];
const [nested, plain] = ["app/(shop)/[item]/page.ts", "app/shop/page.ts"];
const others = ["d/a.json", "d/b.json", "d/c.json", "d/[id].ts", "d/a (1).txt", "(top)/a.ts", "x/a/f.ts", "x/b/f.ts"];
const files = [cart, shop, admin, id, slug, lang, nested, plain, ...others];
const filled = () => project(Object.fromEntries(files.map((file) => [file, ""])));

test.each([
  [["app/(shop)/**/page.ts"], [cart, shop, nested]],
  [["app/(shop)/page.ts"], [shop]],
  [["app/[id]/*.ts"], [id]],
  [["app/[...slug]/*"], [slug]],
  [["app/[[lang]]/*"], [lang]],
  [["**/(shop)/[item]/*.ts"], [nested]],
  [["app/{(shop),(admin)}/*.ts"], [shop, admin]],
  [["(top)/*.ts"], ["(top)/a.ts"]],
  [["d/[id].ts"], ["d/[id].ts"]],
  [["d/a (1).txt"], ["d/a (1).txt"]],
  [
    ["app/**", "!app/(shop)/**", "!app/[id]/**"],
    [admin, slug, lang, plain],
  ],
  [
    ["app/**", "!app/(shop)", "!**/[...slug]/**", "!app/[[lang]]"],
    [admin, id, plain],
  ],
  [["*/a.*", "!(top)/**"], ["d/a.json"]],
  [
    ["d\\*.json", "!d\\b.json"],
    ["d/a.json", "d/c.json"],
  ],
  [["app\\(shop)\\**\\page.ts"], [cart, shop, nested]],
  [["app\\[id]\\page.ts"], [id]],
  [[".\\x\\a\\*.ts"], ["x/a/f.ts"]],
  [["d/[ab].json"], ["d/a.json", "d/b.json"]],
  [["d/[!a].json"], ["d/b.json", "d/c.json"]],
  [["x/[a-b]/f.ts"], ["x/a/f.ts", "x/b/f.ts"]],
  [["d/(a|c).json"], ["d/a.json", "d/c.json"]],
  [["d/!(a).json"], ["d/b.json", "d/c.json"]],
  [["app/\\(shop\\)/*.ts"], [shop]],
  [["app/\\[id\\]/*.ts"], [id]],
  [["app/[[]id]/*.ts"], [id]],
])("%j lists the same files on disk, before they are written, and for the watcher", (patterns, expected) => {
  const sorted = expected.toSorted();
  const folder = filled();
  expect(new FileView().glob({ folder: folder.dir, patterns })).toEqual(sorted);
  const matches = globMatcher({ folder: folder.dir, patterns });
  expect(files.filter((file) => matches(folder.path(file))).sort()).toEqual(sorted);

  const [empty, view] = [project(), new FileView()];
  for (const file of files) view.changes.set(empty.path(file), Buffer.alloc(0));
  expect(view.glob({ folder: empty.dir, patterns })).toEqual(sorted);
});

test.each([
  ["**/(shop)/*.ts", [shop]],
  ["app/*/[item]", [nested]],
  ["app\\(shop)\\*.ts", [shop]],
  ["x\\a", ["x/a/f.ts"]],
  ["app/\\(shop\\)/*.ts", [shop]],
  ["d/[ab].json", ["d/a.json", "d/b.json"]],
])("%s selects files in the config and on the command line", (text, expected) => {
  const folder = filled();
  const selection = select({ base: folder.dir, text });
  expect(files.filter((file) => selects(selection, folder.path(file)))).toEqual(expected);
});
