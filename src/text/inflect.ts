import { load } from "../load.js";
import { textOf, type Text } from "./text-of.js";
import { words } from "./words.js";

type Form = "singular" | "plural";

/** The English singular of a name's last word: `OrderItems` becomes `OrderItem`. */
export function singular(text: Text): string {
  return inflect("singular", text);
}

/** The English plural of a name's last word: `SalesPerson` becomes `SalesPeople`. */
export function plural(text: Text): string {
  return inflect("plural", text);
}

function inflect(form: Form, text: Text): string {
  const name = textOf(text, form);
  const word = words(name).at(-1);
  if (word === undefined) return name;
  const start = name.lastIndexOf(word);
  return name.slice(0, start) + inflectWord(form, word, name) + name.slice(start + word.length);
}

function inflectWord(form: Form, word: string, name: string): string {
  // An abbreviation or a letter in a name of mixed case: `userID`, `userIDs`, `PlanB`.
  const abbreviation = /\p{Ll}/u.test(name) ? /^([A-Z]{2,}(?=s?$)|[A-Z]$)/.exec(word)?.[0] : undefined;
  if (abbreviation !== undefined) return form === "plural" ? `${abbreviation}s` : abbreviation;
  return load<typeof import("pluralize")>("pluralize")[form](word);
}
