import { createRequire } from "node:module";
import path from "node:path";
import type { ESLint } from "eslint";
import type { Request, Verdict } from "./tool.js";

/** `loadESLint` came with 8.57. Before it, the one class reads eslintrc files. */
type Package = Pick<typeof import("eslint"), "ESLint"> & Partial<Pick<typeof import("eslint"), "loadESLint">>;

const linters = new Map<string, ESLint>();

export async function callEslint({ installation, config, home, fingerprint, file, text }: Request): Promise<Verdict> {
  const isFlat = config === undefined ? undefined : path.basename(config).startsWith("eslint.config.");
  // Under an eslintrc, ESLint takes any file that it is given for a script.
  if (isFlat === false && !/\.(?:[cm]?[jt]sx?|vue|svelte|astro)$/.test(file)) return { kind: "skipped" };
  let eslint = linters.get(fingerprint);
  if (!eslint) {
    const exported = createRequire(path.join(installation, "package.json"))(installation) as Package;
    const Linter = (await exported.loadESLint?.({ useFlatConfig: isFlat })) ?? exported.ESLint;
    linters.set(fingerprint, (eslint = new Linter({ cwd: home, fix: true }) as ESLint));
  }
  if (await eslint.isPathIgnored(file)) return { kind: "skipped" };
  const [result] = await eslint.lintText(text, { filePath: file });
  const fatal = result?.messages.find((message) => message.fatal);
  if (result && !fatal) return { kind: "formatted", text: result.output ?? text };
  // With no line, the parser refuses the file and not its text, as when no tsconfig lists it yet.
  if (!fatal?.line) return { kind: "skipped" };
  const message = fatal.message.replace(/^Parsing error: |\n[^]*/g, "");
  return { kind: "rejected", message, position: { line: fatal.line, column: Math.max(fatal.column, 1) } };
}
