// Bundles src/ into dist/. `--no-types` skips the declaration files.
import fs from "node:fs";
import path from "node:path";
import { build } from "rolldown";
import { recordCodeCache } from "./code-cache.js";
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
  spawn: "src/engine/spawn.ts",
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

fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
await bundle(publicEntries, "esm", "js");
// One bundle each, so that a start reads one file.
for (const [name, file] of Object.entries(internalEntries)) await bundle({ [name]: file }, "cjs", "cjs");
await bundleDependencies(root);
recordCodeCache(root);
writeRequireEntries(root, Object.keys(publicEntries));
if (!process.argv.includes("--no-types")) writeDeclarations(root, Object.values(publicEntries));
