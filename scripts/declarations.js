// Writes the types of the public entries, for `import` and for `require`.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const RELATIVE_IMPORT = /(?:from |import\()"(\.[^"]*)\.js"/g;
/** How a plugin makes `require` give the function itself. Before 5.6, TypeScript cannot parse it. */
const PLUGIN_EXPORTS = /^export \{ presharp as default, presharp as "module\.exports", type PluginOptions \};$/m;
const FOR_IMPORT = "export { presharp as default, type PluginOptions };";
const FOR_REQUIRE = "declare namespace presharp {\n  export type { PluginOptions };\n}\nexport = presharp;";

/** `sources` are the entries' files in src/. Only declarations that they lead to are kept. */
export function writeDeclarations(root, sources) {
  const tsc = path.join(root, "node_modules/typescript/bin/tsc");
  const all = path.join(root, "dist/all-types");
  execFileSync(process.execPath, [tsc, "--noCheck", "--outDir", all], { cwd: root, stdio: "inherit" });

  const needed = new Set(sources.map((file) => path.posix.relative("src", file).replace(/\.ts$/, "")));
  for (const name of needed) {
    const text = fs.readFileSync(path.join(all, `${name}.d.ts`), "utf8");
    for (const [, other] of text.matchAll(RELATIVE_IMPORT)) needed.add(path.posix.join(name, "..", other));
    write(path.join(root, "dist/types", `${name}.d.ts`), text.replace(PLUGIN_EXPORTS, FOR_IMPORT));
    write(path.join(root, "dist/require/types", `${name}.d.ts`), text.replace(PLUGIN_EXPORTS, FOR_REQUIRE));
  }
  fs.rmSync(all, { recursive: true });
}

/** Node can `require` an ES module, but TypeScript before 5.8 refuses to unless the entry looks like CommonJS. */
export function writeRequireEntries(root, names) {
  write(path.join(root, "dist/require/package.json"), '{ "type": "commonjs" }\n');
  for (const name of names) {
    write(path.join(root, `dist/require/${name}.js`), `module.exports = require("../${name}.js");\n`);
  }
}

function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}
