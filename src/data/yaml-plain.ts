import type { AliasEvent, Event, MappingEvent, ScalarEvent, SequenceEvent } from "js-yaml";
import { load } from "../load.js";
import { MAX_DEPTH, MAX_EXPANSION, VALUE_COST } from "./source.js";
import { copyOf, exactInteger, isRecord, setOwn } from "./values.js";

type JsYaml = typeof import("js-yaml");
type Content = ScalarEvent | SequenceEvent | MappingEvent;

interface Anchor {
  /** `undefined` until the end of the value. */
  value: unknown;
  size: number;
  height: number;
}

/** In a scalar: one after a backslash, or one with spaces at the very end. */
const DISPUTED_BLANK_LINE = /\\\n[ \t]*\n|(?:^|\n)[ \t]+\n*$/;

class NotPlain extends Error {}

/**
 * Reads one valid list or mapping with no tags or directives. Gives `undefined` for anything else, and for the corners
 * in which the two libraries disagree, so that what a file means never depends on which of them read it.
 */
export function parsePlainYaml(text: string): unknown {
  if (text.includes("\uFEFF")) return undefined;
  const yaml = load<JsYaml>("js-yaml");
  try {
    return new Builder(yaml, text).document();
  } catch (thrown) {
    if (thrown instanceof NotPlain || thrown instanceof yaml.YAMLException) return undefined;
    throw thrown;
  }
}

function expect(condition: unknown): asserts condition {
  if (!condition) throw new NotPlain();
}

class Builder {
  readonly #yaml: JsYaml;
  readonly #text: string;
  /** Last first, so that each is freed as it is used. */
  readonly #events: Event[];
  readonly #anchors = new Map<string, Anchor>();
  #size = 0;
  #expansion = 0;
  #deepest = 0;

  constructor(yaml: JsYaml, text: string) {
    this.#yaml = yaml;
    this.#text = text;
    this.#events = yaml.parseEvents(text, {}).reverse();
  }

  document(): unknown {
    const start = this.#events.pop();
    expect(start?.type === this.#yaml.EVENT_ID.DOCUMENT && start.directives.length === 0);
    const data = this.#value(0);
    expect(data && typeof data === "object" && this.#ends() && this.#events.length === 0);
    return data;
  }

  #ends(): boolean {
    return this.#events.at(-1)?.type === this.#yaml.EVENT_ID.POP && this.#events.pop() !== undefined;
  }

  #value(depth: number): unknown {
    const event = this.#events.pop() as Content | AliasEvent;
    if (event.type === this.#yaml.EVENT_ID.ALIAS) return this.#alias(event, depth);
    expect(event.tagStart === -1);
    if (event.anchorStart === -1) return this.#content(event, depth);

    const anchor: Anchor = { value: undefined, size: 0, height: 0 };
    this.#anchors.set(this.#text.slice(event.anchorStart, event.anchorEnd), anchor);
    const [size, deepest] = [this.#size, this.#deepest];
    this.#deepest = depth;
    anchor.value = this.#content(event, depth);
    [anchor.size, anchor.height] = [this.#size - size, this.#deepest - depth];
    this.#deepest = Math.max(this.#deepest, deepest);
    return anchor.value;
  }

  #alias({ anchorStart, anchorEnd }: AliasEvent, depth: number): unknown {
    const anchor = this.#anchors.get(this.#text.slice(anchorStart, anchorEnd));
    expect(anchor?.value !== undefined);
    this.#size += anchor.size;
    this.#expansion += anchor.size;
    this.#deepest = Math.max(this.#deepest, depth + anchor.height);
    expect(this.#expansion <= MAX_EXPANSION && this.#deepest <= MAX_DEPTH);
    return copyOf(anchor.value);
  }

  #content(event: Content, depth: number): unknown {
    const { EVENT_ID, SCALAR_STYLE } = this.#yaml;
    if (event.type === EVENT_ID.SCALAR) {
      const text = this.#textOf(event);
      return event.style === SCALAR_STYLE.PLAIN ? coreValue(text) : text;
    }
    this.#size += VALUE_COST;
    this.#deepest = Math.max(this.#deepest, depth + 1);
    if (event.type === EVENT_ID.MAPPING) return this.#mapping(depth + 1);
    const items: unknown[] = [];
    while (!this.#ends()) items.push(this.#value(depth + 1));
    // A list that has grown keeps room for 16 more items. Its copy does not.
    return items.slice();
  }

  #mapping(depth: number): Record<string, unknown> {
    const { EVENT_ID, SCALAR_STYLE } = this.#yaml;
    const result: Record<string, unknown> = {};
    let merged: Set<string> | undefined;
    while (!this.#ends()) {
      const key = this.#events.pop();
      expect(key?.type === EVENT_ID.SCALAR && key.tagStart === -1 && key.anchorStart === -1);
      const name = this.#textOf(key);
      expect(name !== "" || key.style !== SCALAR_STYLE.PLAIN);
      const value = this.#value(depth);
      if (name === "<<" && key.style === SCALAR_STYLE.PLAIN) merge(result, value, (merged ??= new Set()));
      else {
        expect(!Object.hasOwn(result, name) || merged?.delete(name));
        setOwn(result, name, value);
      }
    }
    return result;
  }

  #textOf(event: ScalarEvent): string {
    expect(event.fast || !DISPUTED_BLANK_LINE.test(this.#text.slice(event.valueStart, event.valueEnd)));
    const text = this.#yaml.getScalarValue(this.#text, event);
    this.#size += VALUE_COST + text.length;
    return text;
  }
}

/** Notes in `added` the keys that it sets, which the mapping may yet give itself. */
function merge(result: Record<string, unknown>, value: unknown, added: Set<string>): void {
  for (const mapping of [value].flat()) {
    expect(isRecord(mapping));
    for (const name of Object.keys(mapping).filter((each) => !Object.hasOwn(result, each))) {
      setOwn(result, name, mapping[name]);
      added.add(name);
    }
  }
}

const WORDS = new Map<string, unknown>(
  Object.entries({
    " ~ null Null NULL": null,
    "true True TRUE": true,
    "false False FALSE": false,
    ".inf .Inf .INF +.inf +.Inf +.INF": Infinity,
    "-.inf -.Inf -.INF": -Infinity,
    ".nan .NaN .NAN": NaN,
  }).flatMap(([words, value]) => words.split(" ").map((word) => [word, value] as const)),
);

/** What unquoted text means in YAML 1.2's core schema. js-yaml's own rules round long integers. */
function coreValue(text: string): unknown {
  if (text.length <= 5 && WORDS.has(text)) return WORDS.get(text);
  if (/^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/.test(text)) return exactInteger(BigInt(text));
  return /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/.test(text) ? Number(text) : text;
}
