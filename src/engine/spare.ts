// A program that calls `transform` for each of its files should not pay for a start of Node each time.
import { Engine } from "./client.js";
import { currentSurroundings } from "./surroundings.js";

const KEPT_MS = 1000;

let spare: { engine: Engine; surroundings: string; timer: NodeJS.Timeout } | undefined;

/** Like `withEngine`, but a call that soon follows another takes over its child. */
export async function withSpareEngine<Result>(body: (engine: Engine) => Promise<Result>): Promise<Result> {
  const surroundings = currentSurroundings();
  if (spare?.surroundings !== surroundings) take()?.close();
  const engine = take() ?? new Engine();
  let result: Result;
  try {
    result = await body(engine);
  } catch (thrown) {
    // Its jobs may still be running.
    engine.close();
    throw thrown;
  }
  take()?.close();
  spare = { engine, surroundings, timer: setTimeout(() => take()?.close(), KEPT_MS).unref() };
  return result;
}

function take(): Engine | undefined {
  const taken = spare;
  clearTimeout(taken?.timer);
  spare = undefined;
  return taken?.engine;
}
