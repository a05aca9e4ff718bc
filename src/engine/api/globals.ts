import { load } from "../../load.js";

const VISIBLE = new Set(
  `AggregateError Array ArrayBuffer AsyncDisposableStack Atomics BigInt BigInt64Array BigUint64Array Boolean DataView
  Date DisposableStack Error EvalError FinalizationRegistry Float16Array Float32Array Float64Array Function Infinity
  Int16Array Int32Array Int8Array Intl Iterator JSON Map Math NaN Number Object Promise Proxy RangeError ReferenceError
  Reflect RegExp Set SharedArrayBuffer String SuppressedError Symbol SyntaxError Temporal TypeError URIError Uint16Array
  Uint32Array Uint8Array Uint8ClampedArray WeakMap WeakRef WeakSet decodeURI decodeURIComponent encodeURI
  encodeURIComponent escape eval isFinite isNaN parseFloat parseInt undefined unescape
  URL TextEncoder TextDecoder structuredClone`.split(/\s+/),
);
const CONSTANTS = new Set(["eval", "undefined", "NaN", "Infinity"]);
const RESERVED =
  /^(arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|export|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield|\d.*)$/;
const HIDDEN_GLOBAL_MENDS: Record<string, string> = {
  process: 'use -D and PreSharp.defines, or import process from "node:process"',
  Buffer: 'import { Buffer } from "node:buffer"',
  setTimeout: 'import { setTimeout } from "node:timers/promises"',
  require: "use an import declaration",
};
const realGlobals = globalThis as Record<string, unknown>;

export type Scope = Map<string, unknown>;

export function wordsIn(code: string): Set<string> {
  return new Set(code.match(/[\w$\u0080-\uffff]+/g));
}

/** A global of Node, or of whatever program presharp runs in, that templates do not see. */
export function isHiddenGlobal(name: string): boolean {
  return !VISIBLE.has(name) && name !== "console" && Object.hasOwn(realGlobals, name);
}

export function hiddenGlobalAdvice(name: string): string {
  return `Templates have no global ${name}: ${HIDDEN_GLOBAL_MENDS[name] ?? "import it, or use it in an imported helper"}.`;
}

/** Whether a word cannot name a variable, though it may name an export. */
export function isReserved(word: string): boolean {
  return RESERVED.test(word);
}

/**
 * Templates share a realm with the modules that they import, which is fast and keeps `instanceof` working. Each global that a template
 * mentions becomes one of its parameters instead: hidden ones are undefined, and assigning to any stays local.
 */
export function shadowGlobals(words: Set<string>, extras: () => Record<string, unknown>): Scope {
  const scope: Scope = new Map();
  for (const word of words) {
    if (CONSTANTS.has(word) || !Object.hasOwn(realGlobals, word)) continue;
    scope.set(word, VISIBLE.has(word) ? realGlobals[word] : undefined);
  }
  if (words.has("globalThis")) {
    const visible = [...VISIBLE].filter((name) => name in realGlobals).map((name) => [name, realGlobals[name]]);
    const standIn: Record<string, unknown> = { ...Object.fromEntries(visible), ...extras() };
    standIn["globalThis"] = standIn;
    scope.set("globalThis", Object.freeze(standIn));
  }
  return scope;
}

/** A console with both of its streams going to `log`. */
export function consoleTo(log: (text: string) => void): Console {
  const { Writable } = load<typeof import("node:stream")>("node:stream");
  const stream = new Writable({
    decodeStrings: false,
    write(chunk: string, _encoding, done) {
      log(chunk);
      done();
    },
  });
  return new console.Console({ stdout: stream, stderr: stream });
}
