import { load, packageRoot } from "../load.js";
import { mayNestDeeply } from "./nesting.js";

/** An error as oxc reports it. */
export interface ParseError {
  message: string;
  helpMessage: string | null;
  labels: { start: number }[];
}

export interface Parsed {
  commentStarts: number[];
  firstError: ParseError | undefined;
}

const PARSE_INPUT = `
  const code = require("node:fs").readFileSync(0, "utf8");
  const { comments, errors } = require("./dist/vendor/oxc-parser.cjs").parseSync("code", code, { lang: process.argv[1] });
  process.stdout.write(JSON.stringify({ commentStarts: comments.map(({ start }) => start), firstError: errors[0] }));`;
const PATIENCE_MS = 30_000;

/** Gives `undefined` for code that the parser cannot survive. What may be such code is tried in another process. */
export function parse(code: string, lang: "ts" | "tsx" | "jsx"): Parsed | undefined {
  if (!mayNestDeeply(code)) {
    const { comments, errors } = load<typeof import("oxc-parser")>("oxc-parser").parseSync("code", code, { lang });
    return { commentStarts: comments.map(({ start }) => start), firstError: errors[0] };
  }
  const { spawnSync } = load<typeof import("node:child_process")>("node:child_process");
  const { status, stdout } = spawnSync(process.execPath, ["--input-type=commonjs", "--eval", PARSE_INPUT, lang], {
    cwd: packageRoot,
    input: code,
    encoding: "utf8",
    maxBuffer: Infinity,
    timeout: PATIENCE_MS,
  });
  return status === 0 ? (JSON.parse(stdout) as Parsed) : undefined;
}
