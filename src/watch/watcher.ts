import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Overrides } from "../config/settings.js";
import { warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Report } from "../results/outcome.js";
import { errorCode, isMissing, reasonOf } from "../workspace/disk.js";
import { Updater } from "./updater.js";
import { statsOf } from "./snapshot.js";

/** A save is several events. A run starts after this much quiet, or after the longest wait if there is none. */
const QUIET_MS = 8;
const LONGEST_WAIT_MS = 40;
/** Editors empty a file, or move it away, before they write it. */
const HALF_SAVED_MS = 150;
/** Systems drop events silently when too many are waiting. */
const FLOOD = 2000;
const POLL_MS = 1000;

export interface WatcherListener {
  onRun(report: Report): void;
  onWarning(diagnostic: Diagnostic): void;
}

/** Updates an updater whenever something happens in the folders that it follows. */
export class Watcher {
  readonly updater: Updater;
  readonly #listener: WatcherListener;
  readonly #watches = new Map<string, fs.FSWatcher>();
  readonly #pending = new Set<string>();
  #events = 0;
  #isBusy = false;
  #poll: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(overrides: Overrides, listener: WatcherListener) {
    this.#listener = listener;
    const observer = { watch: this.#watch.bind(this), unwatch: this.#unwatch.bind(this) };
    this.updater = new Updater(overrides, { observer, onRun: listener.onRun });
  }

  close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#poll);
    for (const folder of this.#watches.keys()) this.#unwatch(folder);
    return this.updater.close();
  }

  #watch(folder: string): void {
    this.#unwatch(folder);
    if (this.#isClosed) return;
    try {
      const watch = fs.watch(folder, (event, name) => this.#note(folder, event, name));
      watch.on("error", () => this.#note(folder, "rename", null));
      this.#watches.set(folder, watch);
    } catch (thrown) {
      if (!isMissing(thrown) && !/^(EACCES|EPERM)$/.test(errorCode(thrown) ?? "")) this.#startPolling(thrown);
    }
  }

  #unwatch(folder: string): void {
    this.#watches.get(folder)?.close();
    this.#watches.delete(folder);
  }

  #note(folder: string, event: string, name: string | null): void {
    // A folder that is itself moved or deleted reports its own name.
    if (name === null || name === path.basename(folder) || path.isAbsolute(name)) this.#pending.add(folder);
    const file = name === null ? undefined : path.join(folder, name);
    // Windows reports a folder as changed whenever a file in it is.
    if (file !== undefined && (event === "rename" || !this.#watches.has(file))) this.#pending.add(file);
    this.#events++;
    if (!this.#isBusy) void this.#drain();
  }

  async #drain(): Promise<void> {
    this.#isBusy = true;
    while (this.#pending.size > 0 && !this.#isClosed) {
      await this.#saveEnded();
      const files = [...this.#pending];
      const wasFlooded = this.#events > FLOOD;
      this.#pending.clear();
      this.#events = 0;
      await this.updater.update(wasFlooded ? [...new Set([...files, ...this.#topFolders()])] : files);
    }
    this.#isBusy = false;
  }

  async #saveEnded(): Promise<void> {
    const isHalfSaved = (file: string): boolean => !statsOf(file)?.size && this.updater.reliesOn(file);
    for (const started = performance.now(); ;) {
      const events = this.#events;
      await sleep(QUIET_MS);
      const waited = performance.now() - started;
      if (waited > HALF_SAVED_MS) return;
      if ((events === this.#events || waited > LONGEST_WAIT_MS) && ![...this.#pending].some(isHalfSaved)) return;
    }
  }

  #topFolders(): string[] {
    return [...this.#watches.keys()].filter(
      (folder) => folder === path.dirname(folder) || !this.#watches.has(path.dirname(folder)),
    );
  }

  #startPolling(thrown: unknown): void {
    if (this.#poll) return;
    const limit = { ENOSPC: "watches", EMFILE: "instances" }[errorCode(thrown) ?? ""];
    const cause = limit ? "the system's limit on watched folders is reached" : reasonOf(thrown);
    const raise = limit && process.platform === "linux" ? `raise fs.inotify.max_user_${limit} with sysctl, or ` : "";
    const message = `Not every folder can be watched: ${cause}. presharp looks for changes once a second instead. For quicker runs, ${raise}list large folders under "exclude" in the config.`;
    this.#listener.onWarning(warning("cannotWatch", message));
    this.#poll = setTimeout(async () => {
      await this.updater.update();
      if (!this.#isClosed) this.#poll?.refresh();
    }, POLL_MS);
  }
}
