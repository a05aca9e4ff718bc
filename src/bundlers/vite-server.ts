import type { ViteDevServer } from "vite";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { leadsToFile } from "../workspace/disk.js";
import { isInside } from "../workspace/paths.js";
import { Generation, type Bundler } from "./generation.js";
import { logOf, plainMessage } from "./messages.js";
import type { PluginOptions } from "./options.js";

/** Keeps generated files current under a dev server, and its overlay in step with their errors. */
export class DevServer {
  readonly generation: Generation;
  readonly #server: ViteDevServer;
  readonly #registered = new Set<string>();
  #logged = new Set<string>();
  #errors: Diagnostic[] = [];
  #started: Promise<void> | undefined;

  constructor(server: ViteDevServer, options: PluginOptions, bundler: Bundler) {
    this.#server = server;
    this.generation = new Generation(options, { ...bundler, onChange: (written) => this.#announce(written) });
    server.ws.on("connection", () => this.#showErrors());
  }

  start(): Promise<void> {
    return (this.#started ??= this.generation.build().then(({ written }) => this.#announce(written)));
  }

  #announce(written: string[]): void {
    const { config, moduleGraph, watcher, ws } = this.#server;
    // Vite's watcher drops a change that closely follows another, and would go on serving the earlier text.
    for (const file of written) moduleGraph.onFileChange(file.replaceAll("\\", "/"));

    const { cwd, diagnostics, dependencies } = this.generation;
    // Vite watches its root already, and may be set to poll where the system tells presharp nothing.
    const outside = dependencies.inputs.filter((file) => !isInside(config.root, file) && !this.#registered.has(file));
    for (const file of outside.filter(leadsToFile)) {
      this.#registered.add(file);
      watcher.add(file);
    }

    const texts = new Map(diagnostics.map((each) => [plainMessage(each, cwd), each.severity]));
    for (const [text, severity] of texts) {
      if (!this.#logged.has(text)) config.logger[severity === "error" ? "error" : "warn"](`[presharp] ${text}`);
    }
    this.#logged = new Set(texts.keys());

    const hadErrors = this.#errors.length > 0;
    this.#errors = diagnostics.filter(({ severity }) => severity === "error");
    this.#showErrors();
    // Any update takes the overlay away.
    if (hadErrors && this.#errors.length === 0) ws.send({ type: "update", updates: [] });
  }

  #showErrors(): void {
    const { ws } = this.#server;
    const [first, ...others] = this.#errors;
    // With no page open, Vite would keep the error for the next one, even once it is mended.
    if (!first || ws.clients.size === 0) return;
    ws.send({ type: "error", err: { ...logOf(first, others, this.generation.cwd), stack: "" } });
  }
}
