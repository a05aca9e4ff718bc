import { wholeFile } from "../../regions/template-text.js";
import { Program } from "../../template/program.js";
import type { Reader } from "../../workspace/reader.js";

interface Source {
  program: Program;
  realFile: string;
  /** What the view had in place of the disk. */
  pending: Buffer | null | undefined;
}

/** Reads each of the project's modules once a run, and again where a template has since generated it. */
export class ModuleSources {
  readonly #sources = new Map<string, Source>();

  programOf(file: string, reader: Reader): Program {
    const { changes } = reader.view;
    const key = `${reader.encoding}\0${file}`;
    const known = this.#sources.get(key);
    if (known && changes.get(reader.recordReal(known.realFile)) === known.pending) return known.program;

    const { file: realFile, text } = reader.source(file);
    const program = new Program(file);
    program.copy(text.replace(/^#!/, "//"), wholeFile(file, text), 0);
    this.#sources.set(key, { program, realFile, pending: changes.get(realFile) });
    return program;
  }
}
