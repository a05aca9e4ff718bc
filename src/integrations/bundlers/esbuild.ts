import type { PartialMessage, Plugin, PluginBuild } from "esbuild";
import { createEsbuildPlugin } from "unplugin";
import type { Diagnostic, Location } from "../../diagnostics/diagnostic.js";
import { relativePath } from "../../workspace/paths.js";
import { Generation, validated, type Generated } from "./generation.js";
import type { PluginOptions } from "./options.js";

/** esbuild takes paths to watch only with a module, so an empty one is injected to carry them. */
const CARRIER = "presharp:inputs";

const create = createEsbuildPlugin<PluginOptions, false>((options) => ({
  name: "presharp",
  esbuild: { setup: (build) => setUp(build, options) },
}));

function setUp(build: PluginBuild, options: PluginOptions): void {
  const { absWorkingDir: root = process.cwd(), outdir, outfile, inject = [] } = build.initialOptions;
  const generation = new Generation(options, { root, outputs: [outdir, outfile] });
  let dependencies: Generated["dependencies"] = { inputs: [], outputs: [], folders: [] };

  build.onStart(async () => {
    const generated = await generation.build();
    dependencies = generated.dependencies;
    const convert = (diagnostic: Diagnostic): PartialMessage => messageOf(diagnostic, root);
    return { errors: generated.errors.map(convert), warnings: generated.warnings.map(convert) };
  });
  build.initialOptions.inject = [...new Set([...inject, CARRIER])];
  build.onResolve({ filter: new RegExp(`^${CARRIER}$`) }, () => ({
    path: "inputs",
    namespace: "presharp",
    sideEffects: false,
    watchFiles: [...dependencies.inputs, ...dependencies.outputs],
    watchDirs: dependencies.folders,
  }));
  build.onLoad({ filter: /^inputs$/, namespace: "presharp" }, () => ({ contents: "", loader: "empty" }));
  build.onDispose(() => void generation.close());
}

function messageOf({ code, message, location, notes }: Diagnostic, root: string): PartialMessage {
  // esbuild counts columns in bytes, from 0.
  const place = ({ file, line, column, sourceLine: lineText = "" }: Location): PartialMessage["location"] => {
    const bytes = lineText ? Buffer.byteLength(lineText.slice(0, column - 1)) : column - 1;
    return { file: relativePath(root, file), line, column: bytes, lineText };
  };
  return {
    id: code,
    text: `${code}: ${message}`,
    location: location && place(location),
    notes: notes.map((note) => ({ text: note.message, location: place(note.location) })),
  };
}

/** Runs the project's templates before each build. */
function presharp(options?: PluginOptions): Plugin {
  return create(validated(options));
}

export { presharp as default, presharp as "module.exports", type PluginOptions };
