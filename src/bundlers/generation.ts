import path from "node:path";
import { requireValid, RUN_RULES } from "../config/validate.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Report } from "../results/outcome.js";
import { Updater } from "../watch/updater.js";
import { Watcher } from "../watch/watcher.js";
import { isInside, realPath } from "../workspace/paths.js";
import { requireVersion } from "../workspace/versions.js";
import type { PluginOptions } from "./options.js";

const { check: _check, clean: _clean, ...PLUGIN_RULES } = RUN_RULES;

export interface Bundler {
  root: string;
  /** Where the bundle goes. It may hold copies of the comments of regions. */
  outputs: (string | undefined)[];
  /** With this, templates also run between builds. It is told when that changed files or diagnostics. */
  onChange?: ((written: string[]) => void) | undefined;
}

export interface Generated {
  cwd: string;
  errors: Diagnostic[];
  warnings: Diagnostic[];
  /** What was written or deleted since the last build. */
  written: string[];
  dependencies: Updater["dependencies"];
}

/** The generated files of one bundler's builds. */
export class Generation {
  readonly cwd: string;
  readonly #updater: Updater;
  readonly #watcher: Watcher | undefined;
  readonly #onChange: Bundler["onChange"];
  readonly #written = new Set<string>();
  readonly #warnings: Diagnostic[] = [];
  #lastDiagnostics = "[]";
  #builds = 0;

  constructor(options: PluginOptions, { root, outputs, onChange }: Bundler) {
    const cwd = (this.cwd = realPath(path.resolve(root, options.cwd ?? ".")));
    const bundles = outputs.flatMap((output) => (output ? realPath(path.resolve(root, output)) : []));
    const exclude = [...(options.exclude ?? []), ...bundles.filter((output) => !isInside(output, cwd))];
    const overrides = { ...options, cwd, exclude };
    const onRun = (report: Report): void => this.#note(report);
    this.#onChange = onChange;
    this.#watcher = onChange && new Watcher(overrides, { onRun, onWarning: (each) => this.#warnings.push(each) });
    this.#updater = this.#watcher?.updater ?? new Updater(overrides, { onRun });
  }

  get diagnostics(): Diagnostic[] {
    return [...this.#updater.diagnostics, ...this.#warnings];
  }

  get dependencies(): Updater["dependencies"] {
    return this.#updater.dependencies;
  }

  /** Brings everything up to date. It does not wait for events, which may reach the bundler first. */
  async build(): Promise<Generated> {
    this.#builds++;
    await this.#updater.update();
    this.#builds--;
    const { cwd, diagnostics, dependencies } = this;
    const written = [...this.#written];
    this.#written.clear();
    return {
      cwd,
      errors: diagnostics.filter(({ severity }) => severity === "error"),
      warnings: diagnostics.filter(({ severity }) => severity === "warning"),
      written,
      dependencies,
    };
  }

  /** For a change that the bundler has seen. */
  notice(file: string): Promise<void> {
    return this.#updater.update([path.join(realPath(path.dirname(file)), path.basename(file))]);
  }

  close(): Promise<void> {
    return (this.#watcher ?? this.#updater).close();
  }

  #note({ changes }: Report): void {
    const written = changes.map(({ file }) => file);
    for (const file of written) this.#written.add(file);
    const earlier = this.#lastDiagnostics;
    this.#lastDiagnostics = JSON.stringify(this.diagnostics);
    // A build that is waiting will see this run's result anyway.
    if (this.#builds === 0 && (written.length > 0 || earlier !== this.#lastDiagnostics)) this.#onChange?.(written);
  }
}

/** For a build that no other follows. */
export async function generateOnce(options: PluginOptions, bundler: Bundler): Promise<Generated> {
  const generation = new Generation(options, bundler);
  return generation.build().finally(() => generation.close());
}

export function requireBundler(name: string, version: string | undefined, oldest: string): void {
  requireVersion(name, version, oldest, "run presharp before the build in place of its plugin");
}

export function validated(options: PluginOptions = {}): PluginOptions {
  requireValid(options, PLUGIN_RULES, (key) => `The presharp plugin's option "${key}"`);
  return options;
}
