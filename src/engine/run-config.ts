import { Problem } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import type { JobContext } from "./job-context.js";
import { Loader } from "./modules/loader.js";
import { Module } from "./modules/module.js";
import { finish } from "./modules/steps.js";
import { failedResult, type JobResult } from "./protocol.js";

/** Runs a config module as a helper is run, so that TypeScript works on every Node. */
export async function runConfig(context: JobContext): Promise<() => JobResult> {
  const { file } = context.job.location;
  const loader = new Loader(context, undefined, () => {
    throw new Problem("badConfig", "A config cannot import a generator. Move what it needs to a plain module.");
  });
  const before = { ...process.env };
  let value: unknown;
  const failure = await context.guard(async () => {
    const { exports } = await finish(loader.import(file, new Module(file), false));
    value = plain(await exports["default"], 0);
  });
  const names = Object.keys({ ...before, ...process.env }).filter((name) => before[name] !== process.env[name]);
  const environment = Object.fromEntries(names.map((name) => [name, process.env[name] ?? null]));

  return () => {
    const thrown = loader.missingExport() ?? failure?.thrown;
    if (failure || thrown) return failedResult([context.tracer.diagnose(thrown)], context.reader.inputs);
    // JSON would lose `undefined`, `Infinity` and errors, which validation must see.
    const serialized = load<typeof import("node:v8")>("node:v8").serialize(value).toString("base64");
    return { ...failedResult([], context.reader.inputs), config: { value: serialized, environment } };
  };
}

/** A copy that can be sent to another process. In place of what cannot, it has an error, which validation refuses. */
function plain(value: unknown, depth: number): unknown {
  if (typeof value === "function" || typeof value === "symbol") return new Error(`a ${typeof value}`);
  if (typeof value !== "object" || value === null) return value;
  if (depth > 2) return new Error("an object");
  if (Array.isArray(value)) return value.map((item) => plain(item, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item, depth + 1)]));
}
