// Bundles src/ into dist/. `--no-types` skips the declaration files.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build } from "rolldown";

const root = path.dirname(import.meta.dirname);

/** What package.json exports. */
const publicEntries = {
  index: "src/index.ts",
  template: "src/template-api.ts",
  text: "src/text/index.ts",
  models: "src/models/index.ts",
  vite: "src/integrations/bundlers/vite.ts",
  rollup: "src/integrations/bundlers/rollup.ts",
  esbuild: "src/integrations/bundlers/esbuild.ts",
  webpack: "src/integrations/bundlers/webpack.ts",
};

/** What presharp starts or loads by itself. CommonJS starts faster and loads synchronously. */
const internalEntries = {
  cli: "src/cli/main.ts",
  runner: "src/sandbox/runner.ts",
  prettier: "src/integrations/format/prettier-process.ts",
  text: "src/text/index.ts",
};

function bundle(entries, format, extension) {
  const input = Object.fromEntries(Object.entries(entries).filter(([, file]) => fs.existsSync(path.join(root, file))));
  if (Object.keys(input).length === 0) return undefined;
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

if (!process.argv.includes("--no-types")) {
  const tsc = path.join(root, "node_modules/typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--noCheck"], { cwd: root, stdio: "inherit" });
}
