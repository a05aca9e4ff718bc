import { loadOwnCopy } from "../load.js";
import { requireText, type Text } from "./require-text.js";
import { words } from "./words.js";

type Form = "singular" | "plural";

/** Words common in models that pluralize gets wrong, or gives a form that no one would name a table. */
const CORRECTIONS = [
  ...["cache", "calorie", "cookie", "niche", "schema", "sku", "specimen", "taxi"].map((word) => ({
    singular: word,
    plural: `${word}s`,
  })),
  ...["canvas", "focus", "lens"].map((word) => ({ singular: word, plural: `${word}es` })),
  ...["data", "metadata", "us"].map((word) => ({ singular: word, plural: word })),
];

/** Words and acronyms whose last `s` makes no plural. No rule tells `sms` from `pdfs`, so most are listed. */
const ONLY_LOOKS_PLURAL = new Set(
  `axis bias chaos cosmos ethos pancreas thermos
  economics electronics ethics genetics linguistics logistics mathematics physics politics
  centos devops ios ipados jenkins js k8s kubernetes macos nodejs postgres redis tvos watchos whois
  apns aws cms cors ddos dns ecs efs eks fps gcs gis gps hls hsts https iaas iis irs jwks jws kms ldaps lms mms mtls nfs
  nhs nps ntfs os paas pos qos rds rls saas ses sms sns sos sqs sts tls tos tts usps vcs vps wms zfs`.split(/\s+/),
);
/** These also end words that are run together, such as `timeseries`. */
const SINGULAR_ENDING = /(sis|(?<!mi|nur)series|species|(?<!re|si)news)$/i;

let pluralize: typeof import("pluralize") | undefined;

/** The English singular of a name's last word: `OrderItems` becomes `OrderItem`. */
export function singular(text: Text): string {
  return inflect("singular", text);
}

/** The English plural of a name's last word: `SalesPerson` becomes `SalesPeople`. */
export function plural(text: Text): string {
  return inflect("plural", text);
}

function inflect(form: Form, text: Text): string {
  const name = requireText(text, form);
  const word = words(name).at(-1);
  if (word === undefined) return name;
  const start = name.lastIndexOf(word);
  return name.slice(0, start) + inflectWord(form, word, name) + name.slice(start + word.length);
}

function inflectWord(form: Form, word: string, name: string): string {
  if (/^[a-z]$/i.test(word)) return form === "plural" ? `${word}s` : word;
  // An abbreviation in a name of mixed case: `userID`, `userIDs`.
  const abbreviation = /\p{Ll}/u.test(name) ? /^[A-Z]{2,}(?=s?$)/.exec(word)?.[0] : undefined;
  if (abbreviation !== undefined) return form === "plural" ? `${abbreviation}s` : abbreviation;
  if (form === "singular" && (ONLY_LOOKS_PLURAL.has(word.toLowerCase()) || SINGULAR_ENDING.test(word))) return word;
  const corrected = CORRECTIONS.find((forms) => Object.values(forms).includes(word.toLowerCase()))?.[form];
  if (corrected === undefined) return (pluralize ??= loadOwnCopy<typeof import("pluralize")>("pluralize"))[form](word);
  return word === word.toUpperCase() ? corrected.toUpperCase() : word.charAt(0) + corrected.slice(1);
}
