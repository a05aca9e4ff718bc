import type { Compilation, Compiler, WebpackError, WebpackPluginInstance } from "webpack";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { leadsToFile } from "../workspace/disk.js";
import { relativePath } from "../workspace/paths.js";
import { generateOnce, Generation, requireBundler, validated, type Bundler, type Generated } from "./generation.js";
import { plainMessage } from "./messages.js";
import type { PluginOptions } from "./options.js";

const NAME = "presharp";
const FIRST = { name: NAME, stage: -100 };

function apply(compiler: Compiler, options: PluginOptions): void {
  // webpack tells its version only from 5.1 on. Its hooks came with 4.
  if (!compiler.hooks) requireBundler("webpack", undefined, "4");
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
  // webpack 4 has no list of dependencies until its modules are built.
  compiler.hooks.afterCompile.tap(NAME, ({ compiler: own, fileDependencies }) => {
    if (own !== compiler) return;
    for (const file of generated?.dependencies.inputs.filter(leadsToFile) ?? []) fileDependencies.add(file);
  });
  compiler.hooks.watchClose.tap(NAME, () => {
    void watched?.close();
    watched = undefined;
  });
}

function reportTo(compilation: Compilation, { cwd, errors, warnings }: Generated): void {
  const { context, webpack } = compilation.compiler;
  const convert = (diagnostic: Diagnostic): WebpackError => {
    const error = new (webpack?.WebpackError ?? Error)(plainMessage(diagnostic, cwd)) as WebpackError;
    const { location } = diagnostic;
    error.name = "PreSharpError";
    if (!location) return error;
    error.file = relativePath(context, location.file);
    error.loc = { start: { line: location.line, column: location.column - 1 } };
    return error;
  };
  compilation.errors.push(...errors.map(convert));
  compilation.warnings.push(...warnings.map(convert));
}

/** Runs the project's templates before each compilation. */
function presharp(options?: PluginOptions): WebpackPluginInstance {
  const valid = validated(options);
  return { apply: (compiler) => apply(compiler, valid) };
}

export { presharp as default, presharp as "module.exports", type PluginOptions };
