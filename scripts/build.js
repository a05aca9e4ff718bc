// Bundles src/ into dist/. `--no-types` skips the declaration files.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { build } from "rolldown";
import { writeDeclarations, writeRequireEntries } from "./declarations.js";
import { bundleDependencies } from "./vendor.js";

const root = path.dirname(import.meta.dirname);

/** What package.json exports. */
const publicEntries = {
  index: "src/index.ts",
  template: "src/template-api.ts",
  text: "src/text/index.ts",
  models: "src/models/index.ts",
  vite: "src/bundlers/vite.ts",
  rollup: "src/bundlers/rollup.ts",
  esbuild: "src/bundlers/esbuild.ts",
  webpack: "src/bundlers/webpack.ts",
};

/** What presharp starts or loads by itself. CommonJS starts faster and loads synchronously. */
const internalEntries = {
  cli: "src/cli/main.ts",
  child: "src/engine/child.ts",
  server: "src/engine/server.ts",
  models: "src/models/index.ts",
  "tool-host": "src/format/tool-host.ts",
  text: "src/text/index.ts",
  lsp: "src/lsp/server.ts",
  presets: "src/presets/index.ts",
};

function bundle(input, format, extension) {
  return build({
    cwd: root,
    input,
    platform: "node",
    external: (id) => !id.startsWith(".") && !id.startsWith("src/") && !path.isAbsolute(id),
    output: {
      dir: "dist",
      format,
      entryFileNames: `[name].${extension}`,
      chunkFileNames: `[name]-[hash].${extension}`,
      comments: false,
    },
  });
}

// The child is killed at the end of a run, so it saves its cache before each reply.
const RECORD = `
  const { record } = require(process.env.START);
  if (process.send) {
    const send = process.send.bind(process);
    let save;
    process.send = (...values) => (save?.(), send(...values));
    save = record("child");
  } else {
    const processes = require("node:child_process");
    const { fork } = processes;
    processes.fork = (_file, options) => fork(__filename, options);
    process.on("exit", record("cli"));
  }`;

/** Runs the CLI on a small project, so that V8's cache holds the functions of an ordinary run. */
function recordCodeCache() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "presharp-build-"));
  const region = (code) => `// PRESHARP_TEMPLATE\n// <% ${code} %>\n// <%= n %>\n`;
  const block = "// #region PreSharp Generated\n// #endregion PreSharp Generated\n";
  try {
    fs.writeFileSync(path.join(folder, "a.ts"), `/* */\n${region("const n: number = 1")}${block}`);
    fs.writeFileSync(
      path.join(folder, "b.txt.presharp"),
      '<% import { range } from "presharp/text" %><%= range(1)[0] %>',
    );
    fs.writeFileSync(path.join(folder, "presharp.config.json"), '{ "format": "none" }');
    fs.writeFileSync(path.join(folder, "record.cjs"), RECORD);
    // V8 refuses a cache that was made under other flags, and most runs have none.
    const env = { ...process.env, NODE_OPTIONS: "", START: path.join(root, "bin/start.js") };
    execFileSync(process.execPath, ["record.cjs"], { cwd: folder, env, stdio: ["ignore", "ignore", "inherit"] });
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
await bundle(publicEntries, "esm", "js");
// One bundle each, so that a start reads one file.
for (const [name, file] of Object.entries(internalEntries)) await bundle({ [name]: file }, "cjs", "cjs");
await bundleDependencies(root);
recordCodeCache();
writeRequireEntries(root, Object.keys(publicEntries));
if (!process.argv.includes("--no-types")) writeDeclarations(root, Object.values(publicEntries));
