import { Problem } from "../../diagnostics/diagnostic.js";

/** Work that yields each promise that it has to wait for, so that `import` and `require` can share one loader. */
export type Steps<Result> = Generator<Promise<unknown>, Result, unknown>;

export async function finish<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    let value: unknown;
    try {
      value = await step.value;
    } catch (thrown) {
      step = steps.throw(thrown);
      continue;
    }
    step = steps.next(value);
  }
  return step.value;
}

export function finishNow<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) {
    step.value.catch(() => {});
    const message = "require cannot load a module that uses await outside a function. Import it instead.";
    step = steps.throw(Object.assign(new Problem("unresolvedImport", message), { code: "ERR_REQUIRE_ASYNC_MODULE" }));
  }
  return step.value;
}
