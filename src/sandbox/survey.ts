import { mayAlterProcess } from "./alterations.js";
import { wordsIn } from "./globals.js";
import { isPure } from "./purity.js";

/** What can be told of a template's or a helper's code without running it. */
export interface Survey {
  code: string;
  words: Set<string>;
  /** May run in presharp's own process. */
  pure: boolean;
  altersProcess: boolean;
}

/** `seesNode` is true for a helper, from which Node's globals are not hidden. */
export function survey(code: string, seesNode: boolean): Survey {
  const words = wordsIn(code);
  const altersProcess = mayAlterProcess(code);
  return { code, words, pure: !altersProcess && isPure(code, words, seesNode), altersProcess };
}
