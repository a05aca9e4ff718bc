import type { Plugin } from "vite";
import { requireBundler, validated, generateOnce, type Bundler } from "./generation.js";
import type { PluginOptions } from "./options.js";
import { beforeOtherPlugins, reportTo, RollupBuilds, suitRollup } from "./rollup-builds.js";
import { DevServer } from "./vite-server.js";

function create(options: PluginOptions): Plugin {
  const builds = new RollupBuilds(options);
  let bundler: Bundler = { root: process.cwd(), outputs: [] };
  let isBuild = true;
  /** During a restart there are two dev servers: the new one is made before the old one is closed. */
  const servers = new Set<DevServer>();

  const buildStart = beforeOtherPlugins(async (context) => {
    if (isBuild) await builds.start(context, bundler);
    // A server that does not watch, as under `vitest run`, cannot wait for an error to be mended.
    else if (servers.size === 0) reportTo(context, await generateOnce(options, bundler));
  });

  const plugin: Plugin = {
    name: "presharp",
    enforce: "pre",
    configResolved({ root, build, cacheDir, command }) {
      bundler = { root, outputs: [build.outDir, cacheDir] };
      isBuild = command === "build";
    },
    async configureServer(server) {
      if (server.config.server.watch === null) return;
      // Vite does not tell plugins its version. `ws.clients` came with 2.9.
      if (!server.ws.clients) requireBundler("Vite", undefined, "2.9");
      const dev = new DevServer(server, options, bundler);
      servers.add(dev);
      // No hook tells which server is closing, but each closes its own watcher.
      const closeWatcher = server.watcher.close.bind(server.watcher);
      server.watcher.close = async () => {
        servers.delete(dev);
        await Promise.all([dev.generation.close(), closeWatcher()]);
      };
      await dev.start();
    },
    options({ plugins }) {
      suitRollup(this.meta?.rollupVersion, buildStart, [plugin, plugins]);
    },
    buildStart,
    // Vite waits for this before it reloads the file, and it also works where only polling sees changes.
    async watchChange(file) {
      for (const { generation } of servers) await generation.notice(file);
    },
    closeWatcher: () => builds.close(),
  };
  return plugin;
}

/** Runs the project's templates before a build, and whenever their inputs change under the dev server. */
function presharp(options?: PluginOptions): Plugin {
  return create(validated(options));
}

export { presharp as default, presharp as "module.exports", type PluginOptions };
