import fs from "node:fs";
import path from "node:path";
import type { Steps } from "../modules/steps.js";
import { interceptCalls } from "./intercept.js";
import { Snapshot, type Change, type Property } from "./snapshot.js";

// Taken before a job can replace them.
const { apply, defineProperty, deleteProperty, set } = Reflect;
const { create, hasOwn } = Object;
const { env: environment } = process;
const { get: getFromMap } = Map.prototype;

/** What loading a package did to the global state, and how many packages had done something before it. */
interface PackageLoad {
  earlier: number;
  changes: Change[];
}

/**
 * Sees what a job changes of the globals, the built-in objects and the environment, and undoes it.
 *
 * A package stays loaded, so what it changed as it loaded, such as a polyfill, is done again for each job that imports
 * it. A package that was loaded after it may rely on that, and is given only to jobs that have those changes too.
 */
export class GlobalState {
  readonly #isOwnProcess: boolean;
  readonly #watched = new Map<unknown, Snapshot>();
  readonly #snapshots: Snapshot[] = [];
  readonly #packages = new Map<string, PackageLoad>();
  /** Globals that Node defines for good when its HTTP client is first used. They count as there from the start. */
  readonly #defaults: Record<PropertyKey, Property> = create(null);
  /** How many packages have made changes in this process, and how many of those the job has. */
  #changers = 0;
  #activeChangers = 0;
  #job = newJob();

  /** In a process that is not presharp's own, others change the state between jobs, and no new process can be had. */
  constructor(isOwnProcess: boolean) {
    this.#isOwnProcess = isOwnProcess;
    // As accessors, these could be replaced without a trace. Others are loaded only at first use.
    for (const name of ["process", "Buffer", "URL", "TextEncoder", "TextDecoder"]) {
      Object.defineProperty(globalThis, name, { value: Reflect.get(globalThis, name), writable: true });
    }
    for (const owner of [Object, Reflect]) interceptCalls(owner, "defineProperty", (values) => this.#define(values));
    interceptCalls(Object, "defineProperties", (values) => this.#redefine(values[0]));
    for (const name of ["__defineGetter__", "__defineSetter__"]) {
      interceptCalls(Object.prototype, name, (_values, _isNew, self) => this.#redefine(self));
    }
    // After Node 20, describing a global loads the code behind it, which changes `process`.
    Object.getOwnPropertyDescriptors(globalThis);
    for (const each of [process, process.env, process.argv, fs, path]) this.watch(each);
    const iterators = [[].keys(), new Map().keys(), new Set().keys(), ""[Symbol.iterator](), "".matchAll(/$/g)];
    for (const each of [globalThis, ...iterators.map(Object.getPrototypeOf)]) this.#watchWithMembers(each);
  }

  watch<Target extends object>(target: Target): Target {
    if (this.#watched.has(target)) return target;
    const snapshot = new Snapshot(target);
    this.#snapshots.push(snapshot);
    this.#watched.set(target, snapshot);
    return target;
  }

  /** `prepare` makes the changes that the job's settings ask for. */
  begin(prepare: () => void): void {
    if (!this.#isOwnProcess) this.#takeChanges();
    this.#job = newJob();
    this.#activeChangers = 0;
    prepare();
  }

  *loadPackage<Result>(file: string, loading: Steps<Result>): Steps<Result> {
    const job = this.#job;
    const known = this.#packages.get(file);
    job.usedPackages = true;
    if (this.#activeChangers < (known?.earlier ?? this.#changers) && this.#isOwnProcess) {
      job.needsNewProcess = true;
      throw new Error("This package is loaded in a new process.");
    }
    if (known && (known.changes.length === 0 || this.#activeChangers > known.earlier)) return yield* loading;

    this.#noteOwnChanges();
    const earlier = known?.earlier ?? this.#changers;
    for (const { target, key, after } of known?.changes ?? []) this.#set(target, key, after);
    job.packagesLoading++;
    try {
      return yield* loading;
    } finally {
      job.packagesLoading--;
      const changes = this.#takeChanges();
      if (!known) this.#packages.set(file, { earlier, changes });
      if (!known && changes.length > 0) this.#changers++;
      if ((known?.changes ?? changes).length > 0) this.#activeChangers = known ? earlier + 1 : this.#changers;
    }
  }

  /** Undoes the job's changes. Unless `isClean`, something of the job remains. */
  end(): { isClean: boolean; usedPackages: boolean; needsNewProcess: boolean } {
    const job = this.#job;
    this.#noteOwnChanges();
    const { changes } = job;
    for (let index = changes.length - 1; index >= 0; index--) {
      const { target, key, before } = changes[index] as Change;
      job.isClean &&= this.#set(target, key, before);
    }
    if (changes.length > 0) this.#takeChanges();
    if (process.cwd() !== job.cwd) process.chdir(job.cwd);
    // A package may have made the change when it was called, and remember that it did.
    const mayBeMissed = job.usedPackages && job.changedBuiltIns;
    return { ...job, isClean: job.isClean && !mayBeMissed && countTimers() <= job.timers };
  }

  /** False where the object does not allow it. */
  #set(target: object, key: PropertyKey, property: Property): boolean {
    this.#redefine(target);
    // Deno refuses to define a variable.
    if (property && target === environment) return set(target, key, property.value);
    return property ? defineProperty(target, key, property) : deleteProperty(target, key);
  }

  /** Sees the arguments of a `defineProperty` before it runs. */
  #define(values: unknown[]): void {
    const { 0: target, 1: key, 2: property } = values;
    this.#redefine(target);
    if (typeof key !== "symbol" || typeof property !== "object" || !property) return;
    if (target === globalThis && isDispatcherKey(key)) this.#defaults[key] ??= property;
    // Many packages keep a registry under a symbol. Were it there for good, each job that imports one would cost a process.
    else if (this.#job.packagesLoading > 0 && this.#snapshotOf(target) && !hasOwn(target as object, key)) {
      values[2] = create(property, { configurable: { value: true } });
    }
  }

  #snapshotOf(target: unknown): Snapshot | undefined {
    return apply(getFromMap, this.#watched, [target]) as Snapshot | undefined;
  }

  #redefine(target: unknown): void {
    const snapshot = this.#snapshotOf(target);
    if (snapshot) snapshot.isRedefined = true;
  }

  #noteOwnChanges(): void {
    const changes = this.#takeChanges();
    for (let index = 0; index < changes.length; index++) {
      this.#job.changedBuiltIns ||= (changes[index] as Change).target !== process.env;
    }
  }

  #takeChanges(): Change[] {
    const job = this.#job;
    const found: Change[] = [];
    const changes: Change[] = [];
    for (let index = 0; index < this.#snapshots.length; index++) {
      if (!(this.#snapshots[index] as Snapshot).update(found)) job.isClean = false;
    }
    for (let index = 0; index < found.length; index++) {
      const change = found[index] as Change;
      // Node's own bookkeeping.
      if (change.target === process && typeof change.key === "string" && change.key[0] === "_") continue;
      const usual = change.target === globalThis && !change.before ? this.#defaults[change.key] : undefined;
      if (usual && usual.value === change.after?.value) continue;
      change.before ??= usual;
      changes[changes.length] = job.changes[job.changes.length] = change;
    }
    return changes;
  }

  /** Watches an object, its prototypes, and the classes and namespaces in it. */
  #watchWithMembers(target: object | null): void {
    if (target === null || this.#watched.has(target)) return;
    this.watch(target);
    this.#watchWithMembers(Object.getPrototypeOf(target));
    for (const key of Object.getOwnPropertyNames(target)) {
      const value: unknown = Object.getOwnPropertyDescriptor(target, key)?.value;
      const isHolder =
        typeof value === "function" ? /^[A-Z]/.test(key) || key === "prototype" : typeof value === "object";
      if (isHolder) this.#watchWithMembers(value as object | null);
    }
  }
}

/** undici, behind `fetch`, `Request` and `Headers`, keeps its agent under such a key, and sets a default as it loads. */
function isDispatcherKey(key: symbol): boolean {
  return key.description?.startsWith("undici.globalDispatcher.") === true;
}

function newJob() {
  return {
    changes: [] as Change[],
    isClean: true,
    usedPackages: false,
    packagesLoading: 0,
    changedBuiltIns: false,
    needsNewProcess: false,
    cwd: process.cwd(),
    timers: countTimers(),
  };
}

/** A timer that a job leaves would fire under the next. */
function countTimers(): number {
  return process.getActiveResourcesInfo().filter((resource) => resource === "Timeout").length;
}
