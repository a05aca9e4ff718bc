import { currentHost } from "../../engine/api/host.js";
import { specifierOf as relativeSpecifier } from "../../template/rewrites.js";
import type { Draft } from "../draft.js";
import type { Evidence } from "../evidence.js";
import { finish } from "../finish.js";
import { baseFolder, readSource } from "../input.js";
import type { Model } from "../model.js";
import { badSource, checkOptions, listOf, type ModelOptions } from "../options.js";
import { isWanted } from "../select.js";
import { type Compiler, withCompiler } from "./compiler.js";
import { type Export, exportedTypes } from "./exports.js";
import { Reflection } from "./reflect.js";
import { OverBudget, Shapes } from "./shapes.js";
import { checkParsed, checkResolved, isSound } from "./unresolved.js";

/** Up to this many members, reading all of a file once costs less than starting the compiler for each selection. */
const MEMBERS_READ_WHOLE = 5000;

/** Reads the exported interfaces, classes, aliases and enums of a TypeScript file, as the checker sees them. */
export async function loadTypes(source: string, options: ModelOptions = {}): Promise<Model> {
  checkOptions("loadTypes", options);
  if (typeof source !== "string" || !/\.([cm]?[jt]s|[jt]sx)$/.test(source)) {
    throw badSource(`loadTypes takes the path of a TypeScript file with its extension, such as "./shapes.ts".`);
  }
  const { file } = readSource(source);
  const draft = (await readWhole(file, options)) ?? (await readSelection(file, options));
  for (const { origin } of draft.entities) if (origin) origin.module = specifierOf(file);
  return finish(draft, options);
}

/** All selections from a small file share this. Gives nothing for a selection from a large one. */
async function readWhole(file: string, options: ModelOptions): Promise<Draft | undefined> {
  const budget = options.include === undefined && options.exclude === undefined ? Infinity : MEMBERS_READ_WHOLE;
  const whole = await withCompiler(file, "types", (compiler, evidence) => {
    const [exports, shapes] = [exportedTypes(compiler), new Shapes(compiler, budget)];
    try {
      const draft = new Reflection(compiler, shapes, exports).draft();
      check(compiler, exports, options, evidence);
      return { draft, members: shapes.count };
    } catch (thrown) {
      if (thrown instanceof OverBudget) return undefined;
      throw thrown;
    }
  });
  // A call with no selection may have filled the cache, which must not change what this one gives.
  return whole && whole.members <= budget ? whole.draft : undefined;
}

function readSelection(file: string, options: ModelOptions): Promise<Draft> {
  const { include, exclude } = options;
  return withCompiler(file, ["types", include, exclude], (compiler, evidence) => {
    const all = exportedTypes(compiler);
    // A name that is no export may be that of a type which any export uses.
    const namesExports = listOf(include).every((pattern) => all.some(isWanted({ include: pattern })));
    const exports = namesExports ? all.filter(isWanted(options)) : all;
    check(compiler, exports, options, evidence);
    return new Reflection(compiler, new Shapes(compiler, Infinity), exports).draft();
  });
}

function check(compiler: Compiler, exports: Export[], options: ModelOptions, evidence: Evidence): void {
  if (isSound(compiler, exports)) return;
  // Whether a fault counts depends on the options, and on which file is running.
  evidence.isComplete = false;
  const running = currentHost()?.file;
  checkParsed(compiler, running);
  checkResolved(compiler, exports.filter(isWanted(options)), running);
}

/** How a module beside the running template imports the file. */
function specifierOf(file: string): string {
  return relativeSpecifier(file, baseFolder()).replace(/(?:\.d)?\.([cm]?)[jt]sx?$/, ".$1js");
}
