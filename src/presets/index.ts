import { currentHost } from "../engine/api/host.js";
import type { Presets } from "../engine/api/preset-types.js";
import { api } from "./api.js";
import { barrel } from "./barrel.js";
import { Call } from "./call.js";
import { embed } from "./embed.js";
import { exec } from "./exec.js";
import { table } from "./table.js";
import { toc } from "./toc.js";
import { workspaces } from "./workspaces.js";

/** `PreSharp.presets`. Each template gets its own, so that nothing it puts on them reaches the next. */
export function createPresets(): Presets {
  return Object.freeze({
    barrel: preset("barrel", barrel, 1),
    toc: preset("toc", toc, 1),
    embed: preset("embed", embed, 2),
    exec: preset("exec", exec, 3),
    table: preset("table", table, 2),
    api: preset("api", api, 2),
    workspaces: preset("workspaces", workspaces, 1),
  });
}

function preset<Values extends unknown[], Result>(
  name: keyof Presets,
  body: (call: Call, ...values: Values) => Result,
  mostArguments: number,
): (...values: Values) => Result {
  return (...values) => {
    const host = currentHost();
    if (!host) throw new Error("PreSharp works only while presharp is running a template.");
    const call = new Call(name, host);
    if (values.length > mostArguments)
      throw call.wrong(`got ${values.length} arguments, but takes at most ${mostArguments}.`);
    const result = body(call, ...values);
    // A command may be run for its status alone.
    if (name !== "exec" && result !== "") {
      const message = `PreSharp.presets.${name} returns text, but this template writes none. Use <%= %> to write it.`;
      host.warnOfPreset(message, { ifSilent: true });
    }
    return result;
  };
}
