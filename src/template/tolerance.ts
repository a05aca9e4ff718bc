import { isProblem, type Problem } from "../diagnostics/diagnostic.js";

/** Takes a fault that would stop a run, so that an editor can go on with a template that is half written. */
export type Tolerate = (problem: Problem) => void;

/** Gives `undefined` where `body` throws a problem that is tolerated. */
export function tolerating<Result>(tolerate: Tolerate | undefined, body: () => Result): Result | undefined {
  try {
    return body();
  } catch (thrown) {
    if (!tolerate || !isProblem(thrown)) throw thrown;
    return void tolerate(thrown);
  }
}
