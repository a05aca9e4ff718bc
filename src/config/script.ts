import { Problem, startOf } from "../diagnostics/diagnostic.js";
import { consoleTo } from "../sandbox/globals.js";
import { Modules, newModule } from "../sandbox/modules.js";
import { Reader } from "../sandbox/reader.js";
import { Sandbox } from "../sandbox/sandbox.js";
import { Tracer } from "../sandbox/tracer.js";
import { writeTo } from "../terminal.js";
import { FileView } from "../workspace/view.js";

/** Runs a config module with the loader of templates' helpers, so that TypeScript works on every Node. */
export async function runConfigScript(
  file: string,
  cwd: string,
  encoding: string | undefined,
  view = new FileView(),
): Promise<{ value: unknown; inputs: string[] }> {
  const libraries = { specifiers: [], from: file };
  const sandbox = new Sandbox({ defines: {}, libraries, encoding, debugFolder: undefined, cwd }, view);
  const reader = new Reader(sandbox.view, sandbox.settings);
  const tracer = new Tracer(startOf(file));
  const modules = new Modules({
    sandbox,
    reader,
    tracer,
    api: undefined,
    console: () => consoleTo((text) => writeTo(2, text)),
    beforeImpure() {},
    runGenerator() {
      throw new Problem("badConfig", "A config cannot import a generator. Move what it needs to a plain module.");
    },
  });
  try {
    const exports = await modules.importFile(file, newModule(file), false);
    return { value: await exports["default"], inputs: reader.inputs.files };
  } catch (thrown) {
    throw Problem.from(tracer.diagnose(thrown));
  }
}
