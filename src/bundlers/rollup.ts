import type { Plugin, RollupOptions } from "rollup";
import { requireBundler, validated } from "./generation.js";
import type { PluginOptions } from "./options.js";
import { beforeOtherPlugins, RollupBuilds, suitRollup } from "./rollup-builds.js";

/** Runs the project's templates before each build. */
function presharp(options?: PluginOptions): Plugin {
  const builds = new RollupBuilds(validated(options));
  let outputs: (string | undefined)[] = [];
  const buildStart = beforeOtherPlugins((context) => builds.start(context, { root: process.cwd(), outputs }));
  const plugin: Plugin = {
    name: "presharp",
    options({ output = [], plugins }: RollupOptions) {
      const version = this?.meta?.rollupVersion;
      requireBundler("Rollup", version, "1.32");
      suitRollup(version, buildStart, [plugin, plugins]);
      outputs = [output].flat().map(({ dir, file }) => dir ?? file);
    },
    buildStart,
    closeWatcher: () => builds.close(),
  };
  return plugin;
}

export { presharp as default, presharp as "module.exports", type PluginOptions };
