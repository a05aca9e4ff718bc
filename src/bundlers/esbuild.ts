import type { PartialMessage, Plugin, PluginBuild } from "esbuild";
import type { Diagnostic, Location } from "../diagnostics/diagnostic.js";
import { relativePath } from "../workspace/paths.js";
import { isOlder } from "../workspace/versions.js";
import { generateOnce, Generation, requireBundler, validated } from "./generation.js";
import type { PluginOptions } from "./options.js";

const NAME = "presharp";
const EMPTY_MODULE = "presharp:inputs";

interface Watched {
  watchFiles: string[];
  watchDirs: string[];
  hasFailed: boolean;
}

function setUp(build: PluginBuild, options: PluginOptions): void {
  // Before 0.14.22, esbuild reads modules while `onStart` is still running.
  requireBundler("esbuild", build.esbuild?.version, "0.14.22");
  const { absWorkingDir: root = process.cwd(), outdir, outfile } = build.initialOptions;
  const bundler = { root, outputs: [outdir, outfile] };
  // Before 0.17 nothing tells a plugin that the last build is over, so nothing may be kept between builds.
  const generation = typeof build.onDispose === "function" ? new Generation(options, bundler) : undefined;
  if (generation) build.onDispose(() => void generation.close());
  let unregistered: Watched | undefined;

  build.onStart(async () => {
    const { errors, warnings, dependencies } = await (generation?.build() ?? generateOnce(options, bundler));
    const { inputs, outputs, folders } = dependencies;
    unregistered = { watchFiles: [...inputs, ...outputs], watchDirs: folders, hasFailed: errors.length > 0 };
    const convert = (diagnostic: Diagnostic): PartialMessage => ({
      ...messageOf(diagnostic, root),
      // An older esbuild refuses a message that has an id.
      ...(!isOlder(build.esbuild.version, "0.14.45") && { id: diagnostic.code }),
    });
    return { errors: errors.map(convert), warnings: warnings.map(convert) };
  });

  // esbuild takes paths to watch only in the answer about a module, and any answer hides that module from later
  // plugins. The last plugin can answer for the first module that comes; any other needs a module of its own.
  const { plugins, inject = [] } = build.initialOptions;
  const isLast = plugins?.at(-1)?.name === NAME;
  if (!isLast) build.initialOptions.inject = [...new Set([...inject, EMPTY_MODULE])];
  // After an error, the first module is replaced by an empty one: no bundle is written, and the entry may be missing.
  build.onResolve({ filter: isLast ? /^/ : new RegExp(`^${EMPTY_MODULE}$`) }, ({ path }) =>
    path === EMPTY_MODULE || unregistered?.hasFailed ? { path: "inputs", namespace: NAME } : undefined,
  );
  build.onLoad({ filter: /^/, ...(!isLast && { namespace: NAME }) }, ({ namespace }) => {
    const paths = unregistered && { watchFiles: unregistered.watchFiles, watchDirs: unregistered.watchDirs };
    unregistered = undefined;
    return namespace === NAME ? { ...paths, contents: "", loader: "js" } : paths;
  });
}

function messageOf({ code, message, location, notes }: Diagnostic, root: string): PartialMessage {
  // esbuild counts columns in bytes, from 0.
  const place = ({ file, line, column, sourceLine: lineText = "" }: Location): PartialMessage["location"] => {
    const bytes = lineText ? Buffer.byteLength(lineText.slice(0, column - 1)) : column - 1;
    return { file: relativePath(root, file), line, column: bytes, lineText };
  };
  return {
    text: `${code}: ${message}`,
    location: location && place(location),
    notes: notes.map((note) => ({ text: note.message, location: place(note.location) })),
  };
}

/** Runs the project's templates before each build. */
function presharp(options?: PluginOptions): Plugin {
  const valid = validated(options);
  return { name: NAME, setup: (build) => setUp(build, valid) };
}

export { presharp as default, presharp as "module.exports", type PluginOptions };
