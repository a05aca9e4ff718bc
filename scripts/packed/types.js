// The package's entries, as TypeScript and the usual checkers see them.
import fs from "node:fs";
import path from "node:path";
import { installed, pathWith, read, root, scratch, shell, tarball, write } from "./support.js";

const BUNDLERS = ["vite", "rollup", "esbuild", "webpack"];
const RESOLUTIONS = {
  node10: { module: "commonjs", files: ["uses.ts"] },
  node16: { module: "node16", files: ["uses.mts", "uses.cts"] },
  bundler: { module: "esnext", files: ["uses.ts"] },
};
/** TypeScript 7 no longer has node10. */
const COMPILERS = {
  "5.0": ["node10", "node16", "bundler"],
  5.9: ["node10", "node16", "bundler"],
  7: ["node16", "bundler"],
};

/** For each entry, an import and a use that is right. Taking its result for a number must be an error. */
const USES = {
  ".": ["{ defineConfig }", "defineConfig({ seal: true })"],
  "./template": ["{ PreSharp }", "PreSharp.presets.toc({ maxDepth: 2 })"],
  "./text": ["{ pascalCase }", 'pascalCase("a")'],
  "./models": ["{ loadDatabase }", 'loadDatabase("a.sql")'],
  ...Object.fromEntries(BUNDLERS.map((name) => [`./${name}`, [name, `${name}({ seal: true })`]])),
};

function usesOfEntries() {
  const entries = Object.keys(JSON.parse(read(root, "package.json")).exports).filter((key) => key !== "./package.json");
  const rows = entries.map((entry, index) => {
    const [names, use] = USES[entry];
    const wrong = `// @ts-expect-error\nexport const wrong${index}: number = ${use};`;
    return `import ${names} from "${entry.replace(".", "presharp")}";\n${use};\n${wrong}\n`;
  });
  return `${rows.join("")}import type { PluginOptions } from "presharp/vite";\nexport type Options = PluginOptions;\n`;
}

/** The bundlers' own declarations need later compilers, and Node's types. test/bundlers.test.js uses the real ones. */
function standIn(name) {
  const type = name === "webpack" ? "WebpackPluginInstance" : "Plugin";
  return [
    [`node_modules/${name}/package.json`, { types: "index.d.ts" }],
    [`node_modules/${name}/index.d.ts`, `export interface ${type} { name?: string }`],
  ];
}

/** Without `skipLibCheck`, so that the declarations are checked too. */
function compile(version, resolution) {
  const { module, files } = RESOLUTIONS[resolution];
  const folder = fs.mkdtempSync(path.join(scratch, "types-"));
  const copy = (name) => [path.join(installed(tarball), name), path.join(folder, name), { recursive: true }];
  fs.cpSync(...copy("node_modules/presharp"));
  const options = { module, moduleResolution: resolution, target: "es2022", strict: true, esModuleInterop: true };
  write(folder, {
    ...Object.fromEntries(files.map((file) => [file, usesOfEntries()])),
    ...Object.fromEntries(BUNDLERS.flatMap(standIn)),
    "tsconfig.json": { compilerOptions: { ...options, lib: ["es2022"], types: [], noEmit: true }, files },
  });
  shell(folder, "tsc", { PATH: pathWith(`typescript@${version}`) });
}

function loadEntries() {
  const folder = write(installed(tarball), {
    "entries.cjs": `const assert = require("node:assert");
      for (const entry of ${JSON.stringify(Object.keys(USES))}) {
        const name = entry.replace(".", "presharp");
        import(name).then((module) => assert.deepEqual(require(name), module.default ?? module));
      }`,
  });
  shell(folder, "node entries.cjs");
}

export const types = [
  ...Object.entries(COMPILERS).flatMap(([version, resolutions]) =>
    resolutions.map((each) => [`types under TypeScript ${version} with ${each}`, () => compile(version, each)]),
  ),
  ["require gives what import does, as its types say", loadEntries],
  [
    "publint on the types",
    () => void shell(scratch, `publint --strict "${tarball}"`, { PATH: pathWith("publint@0.3") }),
  ],
  [
    "Are the types wrong",
    () => void shell(scratch, `attw "${tarball}"`, { PATH: pathWith("@arethetypeswrong/cli@0.18") }),
  ],
];
