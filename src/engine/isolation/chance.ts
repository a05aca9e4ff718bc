// Notes where a template first reads the clock and a random source, to explain output that is always stale.
import { load } from "../../load.js";
import { interceptCalls } from "./intercept.js";

const CLOCK = "the clock";
const RANDOM = "a random source";

let reads = new Map<string, Error>();
let pauses = 0;
let isCryptoObserved = false;

/** Starts a new record. For each kind of source, it comes to hold an error that was made at the first read. */
export function recordChance(): Map<string, Error> {
  pauses = 0;
  return (reads = new Map());
}

/** Until the result is called, reads are not the template's. */
export function pauseRecording(): () => void {
  const record = reads;
  pauses++;
  return () => void (record === reads && pauses--);
}

export async function unrecorded<Result>(body: () => Promise<Result>): Promise<Result> {
  const resume = pauseRecording();
  return body().finally(resume);
}

export function observeChance(): void {
  observe(Date, ["now"], CLOCK);
  interceptCalls(globalThis, "Date", (values, isNew) => (!isNew || values.length === 0) && note(CLOCK));
  observe(process.hrtime, ["bigint"], CLOCK);
  observe(process, ["hrtime", "uptime"], CLOCK);
  observe(Math, ["random"], RANDOM);
  const format = Object.getOwnPropertyDescriptor(Intl.DateTimeFormat.prototype, "format") as PropertyDescriptor;
  Object.defineProperty(Intl.DateTimeFormat.prototype, "format", {
    get() {
      const bound = format.get?.call(this) as (date: unknown) => string;
      return (date: unknown) => (date === undefined && note(CLOCK), bound(date));
    },
  });
  // These take milliseconds to load, so they are observed from their first use.
  whenFirstRead("performance", (performance) => observe(Object.getPrototypeOf(performance), ["now"], CLOCK));
  whenFirstRead("crypto", observeCrypto);
  // Where their classes are globals from the start, as in all but Node 20, a later change to one would pass for a job's.
  if (isLoaded("Crypto")) observeCrypto();
  if (isLoaded("Performance")) void globalThis.performance;
}

function isLoaded(global: string): boolean {
  return Object.getOwnPropertyDescriptor(globalThis, global)?.value !== undefined;
}

export function observeCrypto(): void {
  if (isCryptoObserved) return;
  isCryptoObserved = true;
  const crypto = load<typeof import("node:crypto")>("node:crypto");
  observe(crypto, ["randomBytes", "randomFill", "randomFillSync", "randomInt", "randomUUID"], RANDOM);
  observe(Object.getPrototypeOf(crypto.webcrypto), ["getRandomValues", "randomUUID"], RANDOM);
}

function whenFirstRead(name: string, prepare: (value: object) => void): void {
  const original = Object.getOwnPropertyDescriptor(globalThis, name);
  if (!original?.configurable) return;
  const define = (value: unknown): void => void Object.defineProperty(globalThis, name, { value, writable: true });
  let value: object | undefined;
  const get = (): object | undefined => {
    if (!value) prepare((value = original.get?.call(globalThis) ?? original.value));
    return value;
  };
  Object.defineProperty(globalThis, name, { get, set: define });
}

function observe(owner: object, names: string[], source: string): void {
  for (const name of names) interceptCalls(owner, name, () => note(source));
}

function note(source: string): void {
  if (pauses > 0 || reads.has(source)) return;
  const site = new Error();
  // Yarn's Plug'n'Play notes the time whenever it opens a package's archive.
  if (!process.versions["pnp"] || !/\.pnp\.c?js:/.test(String(site.stack).split("\n", 6).join()))
    reads.set(source, site);
}
