import { load } from "../load.js";
import { requireText, type Text } from "./require-text.js";
import { words } from "./words.js";

type Style = "camelCase" | "pascalCase" | "snakeCase" | "kebabCase" | "constantCase";

/** `order item` becomes `orderItem`. */
export function camelCase(text: Text): string {
  return changeCase("camelCase", text, wordsWithNumbersApart);
}

/** `order item` becomes `OrderItem`. */
export function pascalCase(text: Text): string {
  return changeCase("pascalCase", text, wordsWithNumbersApart);
}

/** `order item` becomes `order_item`. */
export function snakeCase(text: Text): string {
  return changeCase("snakeCase", text, words);
}

/** `order item` becomes `order-item`. */
export function kebabCase(text: Text): string {
  return changeCase("kebabCase", text, words);
}

/** `order item` becomes `ORDER_ITEM`. */
export function constantCase(text: Text): string {
  return changeCase("constantCase", text, words);
}

function changeCase(style: Style, text: Text, split: (text: string) => string[]): string {
  const withoutApostrophes = requireText(text, style).replace(/(?<=\p{L})['’](?=\p{L})/gu, "");
  // No locale, so that a Turkish machine generates the same code as any other.
  const options = { split, locale: false, mergeAmbiguousCharacters: true } as const;
  return load<typeof import("change-case")>("change-case")[style](withoutApostrophes, options);
}

/** With no delimiter between words, `v1.2` would be the same as `v12`. */
function wordsWithNumbersApart(text: string): string[] {
  return words(text).map((word, index, all) =>
    /^\d/.test(word) && /\d$/.test(all[index - 1] ?? "") ? `_${word}` : word,
  );
}
