// Bundles the dependencies that are ES modules as CommonJS. Node could `require` them as they are, but starting its
// loader takes a sixth of a one-file run, and under Yarn's Plug'n'Play it cannot follow their imports.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const readJson = (file) => JSON.parse(fs.readFileSync(file, "utf8"));

export async function bundleDependencies(root) {
  const { dependencies } = readJson(path.join(root, "package.json"));
  const notices = [];
  for (const name of readJson(path.join(root, "src/vendored.json"))) {
    const folder = path.join(root, "node_modules", name);
    const { version, license, author } = readJson(path.join(folder, "package.json"));
    // These stay dependencies for their compiled part, which their code looks for from its own place.
    if (name in dependencies && dependencies[name] !== version) throw new Error(`Pin ${name} to ${version}.`);
    const home = `require("node:url").pathToFileURL(require.resolve("${name}")).href`;
    await build({
      cwd: root,
      input: fileURLToPath(import.meta.resolve(name)),
      platform: "node",
      transform: { define: { "import.meta.url": "__home" } },
      output: {
        file: `dist/vendor/${name}.cjs`,
        format: "cjs",
        exports: "named",
        comments: false,
        ...(name in dependencies && { intro: `const __home = ${home};` }),
      },
    });
    const notice = fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    const text = notice ? fs.readFileSync(path.join(folder, notice), "utf8") : `Copyright ${author.name}`;
    notices.push(`${name} ${version} (${license})\n\n${text.trim()}\n`);
  }
  fs.writeFileSync(path.join(root, "dist/vendor/LICENSES.txt"), notices.join(`\n${"-".repeat(80)}\n\n`));
}
