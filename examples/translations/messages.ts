// Generated from messages.csv. Do not edit.

export type Language = "en" | "sv" | "ja";

/** The values that each message needs. */
export interface Values {
  greeting: [values: { name: string | number }];
  "basket.empty": [];
  "basket.count": [values: { count: string | number; basket: string | number }];
}

const messages: Record<Language, Record<keyof Values, string>> = {
  en: {
    greeting: "Hello, {name}!",
    "basket.empty": "Your basket is empty.",
    "basket.count": '{count} items in "{basket}"',
  },
  sv: {
    greeting: "Hej, {name}!",
    "basket.empty": "Din varukorg är tom.",
    "basket.count": "{count} varor i ”{basket}”",
  },
  ja: {
    greeting: "こんにちは、{name}さん",
    "basket.empty": "カートは空です。",
    "basket.count": "「{basket}」に{count}点",
  },
};

export function translate<Key extends keyof Values>(language: Language, key: Key, ...given: Values[Key]): string {
  const values: Record<string, string | number> = given[0] ?? {};
  return messages[language][key].replace(/\{(\w+)\}/g, (_, name: string) => String(values[name]));
}
