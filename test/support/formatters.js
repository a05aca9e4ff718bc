import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect } from "vitest";
import { packageRoot, project } from "./project.js";

const tool = (name, packageName, program, config, check, write) => ({
  name,
  packageName,
  config,
  /** A project that installs and configures this formatter. */
  project: (files) => project({ [config]: "{}\n", ...files }).install(packageName),
  run(folder, ...args) {
    const script = path.join(packageRoot, "node_modules", packageName, program);
    const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
      cwd: folder.dir,
      encoding: "utf8",
    });
    expect(status, stdout + stderr).toBe(0);
  },
  check(folder, ...files) {
    this.run(folder, check, ...files);
  },
  write(folder, ...files) {
    this.run(folder, ...write, ...files);
  },
});

export const prettier = tool("Prettier", "prettier", "bin/prettier.cjs", ".prettierrc", "--check", ["--write"]);
export const biome = tool("Biome", "@biomejs/biome", "bin/biome", "biome.json", "format", ["format", "--write"]);

/** A text without its generated blocks, and without the blank lines above them. */
export const handWritten = (text) =>
  text.replace(/(\r?\n)+.*region PreSharp Generated[^]*?endregion PreSharp Generated.*/g, "");
