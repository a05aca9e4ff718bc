import type { RunOptions } from "../config/config.js";

/** As for `run`. `cwd` starts from the bundler's root, and is that root by default. */
export type PluginOptions = Omit<RunOptions, "check" | "clean">;
