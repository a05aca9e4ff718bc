import { createWebpackPlugin } from "unplugin";
import type { Compilation, Compiler, WebpackError, WebpackPluginInstance } from "webpack";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { leadsToFile } from "../../workspace/disk.js";
import { relativePath } from "../../workspace/paths.js";
import { generateOnce, Generation, validated, type Bundler, type Generated } from "./generation.js";
import { textOf } from "./messages.js";
import type { PluginOptions } from "./options.js";

const NAME = "presharp";
const FIRST = { name: NAME, stage: -100 };

// unplugin's `buildStart` would run side by side with webpack's reading of the entries.
const create = createWebpackPlugin<PluginOptions, false>((options) => ({
  name: NAME,
  webpack: (compiler) => apply(compiler, options),
}));

function apply(compiler: Compiler, options: PluginOptions): void {
  const bundler = (): Bundler => ({ root: compiler.context, outputs: [compiler.outputPath] });
  let watched: Generation | undefined;
  let generated: Generated | undefined;

  const take = (result: Generated): void => {
    generated = result;
    // webpack noted the times of these files before they were written.
    compiler.inputFileSystem?.purge?.(result.written);
    for (const file of result.written) compiler.fileTimestamps?.delete(file);
  };
  compiler.hooks.beforeRun.tapPromise(FIRST, async () => take(await generateOnce(options, bundler())));
  compiler.hooks.watchRun.tapPromise(FIRST, async () => {
    // webpack watches a folder with all that is below it, its own output included, so presharp watches the folders.
    watched ??= new Generation(options, { ...bundler(), onChange: () => compiler.watching?.invalidate() });
    take(await watched.build());
  });
  compiler.hooks.thisCompilation.tap(NAME, (compilation) => generated && reportTo(compilation, generated));
  compiler.hooks.watchClose.tap(NAME, () => {
    void watched?.close();
    watched = undefined;
  });
}

function reportTo(compilation: Compilation, { cwd, errors, warnings, dependencies }: Generated): void {
  const { context, webpack } = compilation.compiler;
  const convert = (diagnostic: Diagnostic): WebpackError => {
    const error = new webpack.WebpackError(textOf(diagnostic, cwd));
    const { location } = diagnostic;
    error.name = "PreSharpError";
    if (!location) return error;
    error.file = relativePath(context, location.file);
    error.loc = { start: { line: location.line, column: location.column - 1 } };
    return error;
  };
  compilation.errors.push(...errors.map(convert));
  compilation.warnings.push(...warnings.map(convert));
  compilation.fileDependencies.addAll(dependencies.inputs.filter(leadsToFile));
}

/** Runs the project's templates before each compilation. */
function presharp(options?: PluginOptions): WebpackPluginInstance {
  return create(validated(options));
}

export { presharp as default, presharp as "module.exports", type PluginOptions };
