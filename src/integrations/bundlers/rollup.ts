import type { Plugin, RollupOptions } from "rollup";
import { createRollupPlugin } from "unplugin";
import { validated } from "./generation.js";
import type { PluginOptions } from "./options.js";
import { RollupBuilds } from "./rollup-builds.js";

const create = createRollupPlugin<PluginOptions, false>((options) => {
  const builds = new RollupBuilds(options);
  let outputs: (string | undefined)[] = [];
  return {
    name: "presharp",
    rollup: {
      options({ output = [] }: RollupOptions) {
        outputs = [output].flat().map(({ dir, file }) => dir ?? file);
      },
      buildStart: {
        order: "pre",
        sequential: true,
        handler() {
          return builds.start(this, { root: process.cwd(), outputs });
        },
      },
      closeWatcher: () => builds.close(),
    },
  };
});

/** Runs the project's templates before each build. */
function presharp(options?: PluginOptions): Plugin {
  return create(validated(options)) as Plugin;
}

export { presharp as default, presharp as "module.exports", type PluginOptions };
