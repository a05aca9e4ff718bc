import { currentHost } from "../../engine/api/host.js";
import { finish } from "../finish.js";
import { readSource } from "../input.js";
import type { Model } from "../model.js";
import { badSource, checkOptions, type ModelOptions } from "../options.js";
import { isWanted } from "../select.js";
import { withCompiler } from "./compiler.js";
import { exportedTypes, Reflection } from "./reflect.js";
import { checkParsed, checkResolved, isSound } from "./unresolved.js";

/** Reads the exported interfaces, classes, aliases and enums of a TypeScript file, as the checker sees them. */
export async function loadTypes(source: string, options: ModelOptions = {}): Promise<Model> {
  checkOptions("loadTypes", options);
  if (typeof source !== "string" || !/\.([cm]?[jt]s|[jt]sx)$/.test(source)) {
    throw badSource(`loadTypes takes the path of a TypeScript file with its extension, such as "./shapes.ts".`);
  }
  const draft = await withCompiler(readSource(source).file, "types", (compiler, evidence) => {
    const exports = exportedTypes(compiler);
    if (!isSound(compiler, exports)) {
      // Whether a fault counts depends on the options, and on which file is running.
      evidence.isComplete = false;
      const running = currentHost()?.file;
      checkParsed(compiler, running);
      checkResolved(compiler, exports.filter(isWanted(options)), running);
    }
    return new Reflection(compiler, exports).draft();
  });
  return finish(draft, options);
}
