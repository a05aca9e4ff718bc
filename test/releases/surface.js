import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { parseSync } from "oxc-parser";

/** What the built checkout in `root` offers, as lists of names. A later release must offer them all. */
export function surfaceOf(root) {
  const read = (name) => fs.readFileSync(path.join(root, name), "utf8");
  const manifest = JSON.parse(read("package.json"));
  const presharp = (words, input) =>
    execFileSync(process.execPath, [path.join(root, manifest.bin.presharp), ...words], { input, encoding: "utf8" });
  const entries = Object.entries(manifest.exports).filter(([, entry]) => entry.types);

  const typesOf = ({ types }) => {
    const source = types.replace("./dist/types", "src").replace(/\.d\.ts$/, ".ts");
    const exported = parseSync(source, read(source)).module.staticExports.flatMap((each) => each.entries);
    return exported.filter(({ isType }) => isType).map(({ exportName }) => exportName.name);
  };
  const valuesOf = (entry) => {
    const exported = createRequire(import.meta.url)(path.join(root, entry.default));
    return typeof exported === "function" ? ["default"] : Object.keys(exported);
  };
  const flagsOf = (...command) =>
    [...presharp([...command, "--help"]).matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <)?/gm)].flatMap(
      ([, short, long, value]) =>
        [short, long].filter(Boolean).map((flag) => [...command, flag, ...(value ? ["<value>"] : [])].join(" ")),
    );
  const members = "<% for (const name in PreSharp) { %><%= name %>: <%= typeof PreSharp[name] %>\n<% } %>";

  return {
    values: entries.flatMap(([name, entry]) => valuesOf(entry).map((value) => `${name} ${value}`)),
    types: entries.flatMap(([name, entry]) => typesOf(entry).map((type) => `${name} ${type}`)),
    flags: [...flagsOf(), ...flagsOf("add"), ...flagsOf("init")],
    templateApi: presharp(["--stdin-filepath", "members.txt.presharp"], members).trim().split("\n"),
    codes: read("docs/diagnostics.md").match(/(?<=^\| )PS\d{4}/gm),
  };
}
