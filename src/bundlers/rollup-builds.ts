import fs from "node:fs";
import path from "node:path";
import { isRecord } from "../data/values.js";
import { leadsToFile } from "../workspace/disk.js";
import { makeScratchFolder } from "../workspace/scratch.js";
import { isOlder } from "../workspace/versions.js";
import { generateOnce, Generation, type Bundler, type Generated } from "./generation.js";
import { logOf, type Log } from "./messages.js";
import type { PluginOptions } from "./options.js";

const REMIND_MS = 500;

/** What the plugin contexts of Rollup and of Vite's builds have in common. */
interface RollupPluginContext {
  meta: { watchMode: boolean };
  addWatchFile(file: string): void;
  warn(log: Log): void;
  error(log: Log): never;
}

interface OrderedHook {
  order: "pre";
  sequential: true;
  handler(this: RollupPluginContext): Promise<void>;
}

/** Generates before each build of Rollup, or of Vite. */
export class RollupBuilds {
  readonly #options: PluginOptions;
  #watched: { generation: Generation; signal: string } | undefined;
  #reminder: NodeJS.Timeout | undefined;

  constructor(options: PluginOptions) {
    this.#options = options;
  }

  async start(context: RollupPluginContext, bundler: Bundler): Promise<void> {
    clearTimeout(this.#reminder);
    const generated = await (context.meta.watchMode
      ? this.#watch(context, bundler).build()
      : generateOnce(this.#options, bundler));
    for (const file of generated.dependencies.inputs.filter(leadsToFile)) context.addWatchFile(file);
    reportTo(context, generated);
  }

  async close(): Promise<void> {
    const watched = this.#watched;
    this.#watched = undefined;
    clearTimeout(this.#reminder);
    await watched?.generation.close();
    if (watched) fs.rmSync(path.dirname(watched.signal), { recursive: true, force: true });
  }

  /**
   * Rollup watches a folder with all that is below it, its own output included, and would never come to rest. So
   * presharp watches the folders, and asks for a build by changing a file that Rollup watches.
   */
  #watch(context: RollupPluginContext, bundler: Bundler): Generation {
    if (!this.#watched) {
      const signal = path.join(makeScratchFolder("rollup"), "generated");
      fs.writeFileSync(signal, "");
      const onChange = (): void => this.#askForBuild(signal, REMIND_MS);
      this.#watched = { generation: new Generation(this.#options, { ...bundler, onChange }), signal };
    }
    context.addWatchFile(this.#watched.signal);
    return this.#watched.generation;
  }

  /** Asks until a build starts, because Rollup begins to watch only once its first build has ended. */
  #askForBuild(signal: string, wait: number): void {
    fs.mkdirSync(path.dirname(signal), { recursive: true });
    fs.writeFileSync(signal, String(Date.now()));
    clearTimeout(this.#reminder);
    this.#reminder = setTimeout(() => this.#askForBuild(signal, Math.min(wait * 2, 60_000)), wait).unref();
  }
}

/** A hook that ends before those of other plugins start. */
export function beforeOtherPlugins(hook: (context: RollupPluginContext) => Promise<void>): OrderedHook {
  return {
    order: "pre",
    sequential: true,
    handler() {
      return hook(this);
    },
  };
}

/** Before 2.78 a hook can only be a function. `plugins` may hold the bundler's own copies of presharp's. */
export function suitRollup(version: string | undefined, hook: OrderedHook, plugins: unknown[]): void {
  if (version === undefined || !isOlder(version, "2.78")) return;
  for (const plugin of plugins.flat()) {
    if (isRecord(plugin) && plugin["buildStart"] === hook) plugin["buildStart"] = hook.handler;
  }
}

export function reportTo(
  context: Pick<RollupPluginContext, "warn" | "error">,
  { cwd, errors, warnings }: Generated,
): void {
  for (const warning of warnings) context.warn(logOf(warning, [], cwd));
  const [first, ...others] = errors;
  if (first) context.error(logOf(first, others, cwd));
}
