import path from "node:path";
import type { Settings } from "../config/settings.js";
import { Problem } from "../diagnostics/diagnostic.js";
import type { Source } from "../results/outcome.js";
import { DEFAULT_NAME } from "../pipeline/single.js";
import { discover } from "../workspace/discover.js";
import { MAX_SIZE, readFile } from "../workspace/disk.js";
import { realPath } from "../workspace/paths.js";
import type { Invocation } from "./options.js";

/** What `--stdout` or `-` is to run. */
export async function singleSource({ stdin }: Invocation, settings: Settings): Promise<Pick<Source, "file" | "bytes">> {
  if (stdin)
    return { file: realPath(path.resolve(settings.cwd, stdin.name ?? DEFAULT_NAME)), bytes: await readStdin() };
  const { candidates, diagnostics } = discover(settings);
  if (diagnostics[0]) throw Problem.from(diagnostics[0]);
  const [file] = candidates.keys();
  const bytes = file !== undefined && candidates.size === 1 ? readFile(file, true) : undefined;
  if (file !== undefined && bytes) return { file, bytes };
  throw new Problem("usage", `--stdout prints one file, but ${candidates.size} match. Name exactly one.`);
}

/** Stops a little past the limit, which is enough to refuse it. */
async function readStdin(): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_SIZE) break;
  }
  return Buffer.concat(chunks);
}
