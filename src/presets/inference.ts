import { withCompiler } from "../models/typescript/compiler.js";
import type { Script } from "./syntax.js";

interface Question {
  script: Script;
  /** Of a declared name. */
  offset: number;
  /** Whether it asks for what that function returns. */
  isResult: boolean;
}

/** Types that the source leaves unwritten. They are asked for first, so that the compiler starts once, or never. */
export class Inference {
  readonly #questions = new Map<string, Question>();
  #answers = new Map<string, string>();

  /** Gives `undefined` until `infer` has run, and where the compiler cannot tell. */
  typeAt(script: Script, offset: number, isResult = false): string | undefined {
    const key = `${offset} ${isResult} ${script.file}`;
    this.#questions.set(key, { script, offset, isResult });
    return this.#answers.get(key);
  }

  /** `entry` is a module that imports all that was asked about. */
  async infer(entry: string): Promise<void> {
    if (this.#questions.size === 0) return;
    const purpose = ["inference", ...this.#questions.keys()];
    this.#answers = await withCompiler(entry, purpose, ({ ts, program, checker }) => {
      const answers = new Map<string, string>();
      for (const [key, { script, offset, isResult }] of this.#questions) {
        const source = program.getSourceFile(script.file);
        let type = source && checker.getTypeAtPosition(script.file, offsetIn(source.text, script.text, offset));
        if (type && isResult) {
          const [signature] = checker.getSignaturesOfType(
            checker.getNonNullableType(type) ?? type,
            ts.SignatureKind.Call,
          );
          type = signature && checker.getReturnTypeOfSignature(signature);
        }
        const printed = type && checker.typeToString(type);
        // `any` is mostly a type that did not resolve, and `import()` holds a path. Both differ between machines.
        if (printed && printed !== "any" && !printed.includes("import(")) answers.set(key, printed);
      }
      return answers;
    });
  }
}

/** The compiler sees the file's own line ends, where `text` has only `\n`. */
function offsetIn(original: string, text: string, offset: number): number {
  if (original.length === text.length) return offset;
  let position = 0;
  for (let count = 0; count < offset; count++) position += original.startsWith("\r\n", position) ? 2 : 1;
  return position;
}
