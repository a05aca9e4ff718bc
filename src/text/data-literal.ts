import { propertyKey } from "./identifier.js";
import { quote } from "./literal.js";

/** A value's code, and the type that TypeScript gives it. */
interface Written {
  code: Code;
  type(): string;
}

type Code = string | Group;

/** Items in brackets, on one line if they fit. */
interface Group {
  open: string;
  items: Code[];
  close: string;
  /** The length on one line. */
  length: number;
}

interface Walk {
  /** The path of each object that holds the current value. */
  parents: Map<object, string>;
  /** Objects that have a key such as `constructor`, which others in their list lack. */
  shadowing: Set<object>;
}

const WIDTH = 80;

/** Data as a TypeScript expression. */
export function literal(value: unknown): string {
  return print(write(value, "value", { parents: new Map(), shadowing: new Set() }).code, "");
}

function write(value: unknown, path: string, walk: Walk): Written {
  const { parents } = walk;
  const atom = (code: string, type: string = typeof value): Written => ({ code, type: () => type });
  if (value === null) return atom("null", "null");
  if (typeof value === "string") return atom(quote(value));
  if (typeof value === "bigint") return atom(`${value}n`);
  if (typeof value === "function" || typeof value === "symbol") throw unwritable(path, `is a ${typeof value}`);
  if (typeof value !== "object") return atom(Object.is(value, -0) ? "-0" : String(value));
  if (isExactly(value, Date)) {
    return atom(`new Date(${Number.isNaN(value.getTime()) ? "NaN" : quote(value.toISOString())})`, "Date");
  }
  if (isExactly(value, RegExp)) {
    // Between slashes, the compiler refuses many patterns that are valid, or that its target does not know.
    return atom(`new RegExp(${quote(value.source)}${value.flags && `, ${quote(value.flags)}`})`, "RegExp");
  }
  if (value instanceof Uint8Array) {
    return { code: group("new Uint8Array([", Array.from(value, String), "])"), type: () => "Uint8Array" };
  }
  if (parents.has(value)) throw unwritable(path, `is ${parents.get(value)} again, so the data has no end`);
  parents.set(value, path);
  const written = writeContainer(value, path, walk);
  parents.delete(value);
  return written;
}

function writeContainer(value: object, path: string, walk: Walk): Written {
  const child = (inner: unknown, step: string): Written => write(inner, path + step, walk);
  const codes = (items: Written[]): Code[] => items.map(({ code }) => code);
  if (Array.isArray(value)) {
    findShadowing(value, walk.shadowing);
    const items = Array.from(value, (item, index) => child(item, `[${index}]`));
    return { code: group("[", codes(items), "]"), type: () => `Array<${union(items) || "never"}>` };
  }
  if (isExactly(value, Set)) {
    const items = [...value].map((item, index) => child(item, `.values()[${index}]`));
    if (items.length === 0) return { code: "new Set()", type: () => "Set<unknown>" };
    const type = `Set<${union(items)}>`;
    // Among unlike objects, the compiler may infer a type that not all of them fit.
    const isMixed = typesOf(items).length > 1 && /[{]|object/.test(type);
    return { code: group(`new ${isMixed ? type : "Set"}([`, codes(items), "])"), type: () => type };
  }
  if (isExactly(value, Map)) {
    if (value.size === 0) return { code: "new Map()", type: () => "Map<unknown, unknown>" };
    const keys = [...value.keys()].map((key, index) => child(key, `.keys()[${index}]`));
    const values = [...value.values()].map((item, index) => {
      const key = keys[index]?.code;
      return child(item, typeof key === "string" ? `.get(${key})` : `.values()[${index}]`);
    });
    const type = `Map<${union(keys)}, ${union(values)}>`;
    // The compiler infers no union for a map's keys or values.
    const isMixed = typesOf(keys).length > 1 || typesOf(values).length > 1;
    const entries = keys.map((key, index) => group("[", codes([key, values[index] as Written]), "]"));
    return { code: group(`new ${isMixed ? type : "Map"}([`, entries, "])"), type: () => type };
  }
  if (!isPlain(value)) {
    throw unwritable(
      path,
      `is an instance of ${(Object.getPrototypeOf(value) as object).constructor?.name || "a class"}`,
    );
  }
  if (Object.getOwnPropertySymbols(value).some((key) => Object.prototype.propertyIsEnumerable.call(value, key))) {
    throw unwritable(path, "has a symbol as a key");
  }
  const members = Object.entries(value).map(([name, item]) => {
    // Only a class needs this key in brackets.
    const key = name === "constructor" ? name : propertyKey(name);
    return { name, key, ...child(item, key === name ? `.${name}` : `[${quote(name)}]`) };
  });
  const items = members.map(({ name, key, code }) => {
    const item = typeof code === "string" ? `${key}: ${code}` : group(`${key}: ${code.open}`, code.items, code.close);
    return name in Object.prototype && walk.shadowing.has(value) ? group("...{", [item], "}") : item;
  });
  const type = (): string => `{ ${members.map((member) => `${member.key}: ${member.type()}`).join("; ")} }`;
  return { code: group("{", items, "}"), type: members.length === 0 ? () => "object" : type };
}

/**
 * The compiler types the second object of `[{ constructor: 1 }, {}]` as `{ constructor?: undefined }`, and then refuses
 * it for the `constructor` that it inherits. It leaves the others alone where the first has a spread.
 */
function findShadowing(siblings: unknown[], found: Set<object>, above: Set<object> = new Set()): void {
  const objects = siblings.filter(isPlain).filter((object) => !above.has(object));
  if (objects.length < 2) return;
  const owners = new Map<string, Record<string, unknown>[]>();
  for (const object of objects) {
    for (const name of Object.keys(object)) (owners.get(name) ?? owners.set(name, []).get(name))?.push(object);
  }
  // `above` stops the search in a cycle, which is reported when it is written.
  for (const object of objects) above.add(object);
  for (const [name, list] of owners) {
    if (name in Object.prototype && list.length < objects.length) for (const object of list) found.add(object);
    findShadowing(
      list.map((object) => object[name]),
      found,
      above,
    );
  }
  for (const object of objects) above.delete(object);
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && [null, Object.prototype].includes(Object.getPrototypeOf(value));
}

/** An instance of a subclass would lose its class. */
function isExactly<Instance>(value: unknown, kind: { prototype: Instance }): value is Instance {
  return Object.getPrototypeOf(value) === kind.prototype;
}

function typesOf(items: Written[]): string[] {
  return [...new Set(items.map((item) => item.type()))];
}

function union(items: Written[]): string {
  return typesOf(items).join(" | ");
}

function unwritable(path: string, complaint: string): TypeError {
  return new TypeError(`literal() cannot write ${path}, which ${complaint}. Leave it out, or turn it into plain data.`);
}

function group(open: string, items: Code[], close: string): Code {
  if (items.length === 0) return open + close;
  const length = items.reduce((sum, item) => sum + item.length + 2, open.length + close.length);
  return { open, items, close, length };
}

function print(code: Code, indent: string): string {
  if (typeof code === "string") return code;
  const { open, items, close, length } = code;
  if (indent.length + length <= WIDTH) {
    const space = close === "}" ? " " : "";
    return open + space + items.map((item) => print(item, "")).join(", ") + space + close;
  }
  const inner = `${indent}  `;
  const texts = items.map((item) => `${print(item, inner)},`);
  const lines = texts.every((text) => /^-?\d[^,]*,$/.test(text)) ? filled(texts, WIDTH - inner.length) : texts;
  return [open, ...lines.map((line) => inner + line), indent + close].join("\n");
}

/** As many to a line as fit. */
function filled(texts: string[], width: number): string[] {
  const lines: string[] = [];
  for (const text of texts) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + text.length < width) lines[lines.length - 1] = `${last} ${text}`;
    else lines.push(text);
  }
  return lines;
}
