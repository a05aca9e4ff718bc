import path from "node:path";
import { isProblem, Problem, startOf } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import { parseXml, type XmlElement } from "./xml.js";

export interface Relationship {
  id: string;
  /** Such as `worksheet` or `styles`. */
  kind: string;
  part: string;
}

const MAX_PART_SIZE = 200_000_000;

/** How .xls files and encrypted workbooks begin. */
const COMPOUND_FILE = "d0cf11e0";

/** The zip archive of XML parts that a workbook is. */
export class Package {
  readonly #file: string;
  readonly #bytes: Buffer;

  constructor(file: string, bytes: Buffer) {
    this.#file = file;
    this.#bytes = bytes;
    if (bytes.toString("hex", 0, 4) === COMPOUND_FILE) {
      throw this.problem("This workbook has a password or is in the old .xls format. Save it as plain .xlsx.");
    }
  }

  /** A cell's row and column stand for the line and column. */
  problem(message: string, line = 1, column = 1): Problem {
    return new Problem("badData", message, { ...startOf(this.#file), line, column, sourceLine: "" });
  }

  damaged(reason: string): Problem {
    return this.problem(`This file is not a valid xlsx workbook: ${reason}. Save it again as .xlsx.`);
  }

  part(name: string): XmlElement {
    const bytes = this.#unzip(name);
    if (!bytes) throw this.damaged(`it has no ${name}`);
    try {
      return parseXml(this.#file, Buffer.from(bytes));
    } catch (thrown) {
      throw isProblem(thrown) ? this.damaged(`its ${name} is not XML`) : thrown;
    }
  }

  /** What that part refers to. The archive itself is the part `""`. */
  relationships(name: string): Relationship[] {
    const { dir, base } = path.posix.parse(name);
    return this.part(path.posix.join(dir, "_rels", `${base}.rels`)).children.map(({ attributes }) => {
      const { Id = "", Type = "", Target = "" } = attributes;
      const part = path.posix.join("/", Target.startsWith("/") ? "" : dir, Target).slice(1);
      return { id: Id, kind: path.posix.basename(Type), part };
    });
  }

  #unzip(wanted: string): Uint8Array | undefined {
    const { unzipSync } = load<typeof import("fflate")>("fflate");
    const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
      if (name.replaceAll("\\", "/").toLowerCase() !== wanted.toLowerCase()) return false;
      if (originalSize > MAX_PART_SIZE) throw this.problem("This sheet is too large to read. Export it as CSV.");
      return true;
    };
    try {
      return Object.values(unzipSync(this.#bytes, { filter }))[0];
    } catch (thrown) {
      throw isProblem(thrown) ? thrown : this.damaged("it is not a whole zip archive");
    }
  }
}

/** The elements at that path below `parent`, whatever their namespace prefixes. */
export function select(parent: XmlElement | undefined, ...names: string[]): XmlElement[] {
  return names.reduce(
    (found, wanted) =>
      found.flatMap(({ children }) => children.filter(({ name }) => name.slice(name.indexOf(":") + 1) === wanted)),
    parent ? [parent] : [],
  );
}
