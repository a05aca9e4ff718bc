// The entry point of the child process that runs the project's Prettier or ESLint.
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { messageOf } from "../diagnostics/diagnostic.js";
import { callEslint } from "./eslint-call.js";
import { callPrettier } from "./prettier-call.js";
import type { Reply, Request, Verdict } from "./tool.js";

async function call(request: Request): Promise<Verdict> {
  // Plugins are looked for from the working directory.
  process.chdir(request.home);
  return request.tool === "eslint" ? callEslint(request) : callPrettier(request);
}

// A plugin may pass these on to a worker, which refuses an option that is for a whole process.
process.execArgv = [];
process.on("message", (request: Request) => {
  void call(request)
    .catch((thrown: unknown): Reply => ({ kind: "failed", message: stripVTControlCharacters(messageOf(thrown)) }))
    .then((reply) => {
      // On Windows, a folder that a process works in cannot be deleted.
      process.chdir(path.parse(request.home).root);
      process.send?.({ presharp: reply }, undefined, undefined, () => {});
    });
});
process.on("disconnect", () => process.exit());
