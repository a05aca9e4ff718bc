import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { SourceMapConsumer } from "source-map";
import { onTestFinished } from "vitest";
import { cli } from "./project.js";

/**
 * Runs the CLI under `node --inspect-brk`, as a debugger does. Breakpoints are given as "file:line": those in `mapped`
 * are set through each script's source map as it loads, and those in `byUrl` on the user's file before anything runs.
 * Gives each stop as "file:line", followed by the value of `watch` there.
 */
export async function debug(app, { args = [], mapped = [], byUrl = [], watch, onStop } = {}) {
  const child = spawn(process.execPath, ["--inspect-brk=127.0.0.1:0", cli, ...args], {
    cwd: app.dir,
    env: { ...process.env, NO_COLOR: "1" },
    stdio: ["ignore", "ignore", "pipe"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const closed = once(child, "close");
  let stderr = "";
  const address = await new Promise((resolve) => {
    child.stderr.setEncoding("utf8").on("data", (text) => {
      const [found] = /ws:\S+(?=\s)/.exec((stderr += text)) ?? [];
      if (found) resolve(found);
    });
  });

  const scripts = new Map();
  const stops = [];
  const parse = (place) => ({
    url: pathToFileURL(app.path(place.split(":")[0])).href,
    line: Number(place.split(":")[1]),
  });
  const mapOf = (scriptId) => {
    const [, data] = /^data:.*base64,(.*)/.exec(scripts.get(scriptId).sourceMapURL) ?? [];
    return data && new SourceMapConsumer(JSON.parse(Buffer.from(data, "base64").toString()));
  };

  async function setMapped(scriptId) {
    const map = await mapOf(scriptId);
    for (const { url, line } of map ? mapped.map(parse) : []) {
      const found = [];
      map.eachMapping((mapping) => mapping.source === url && mapping.originalLine === line && found.push(mapping));
      if (found.length === 0) continue;
      const location = { scriptId, lineNumber: found[0].generatedLine - 1, columnNumber: found[0].generatedColumn };
      await send("Debugger.setBreakpoint", { location });
    }
  }

  async function noteStop({ callFrameId, location: { scriptId, lineNumber, columnNumber } }) {
    const map = await mapOf(scriptId);
    if (!map) return;
    const { source, line } = map.originalPositionFor({ line: lineNumber + 1, column: columnNumber });
    const place = source && `${path.relative(app.dir, fileURLToPath(source)).replaceAll(path.sep, "/")}:${line}`;
    const seen = watch && (await send("Debugger.evaluateOnCallFrame", { callFrameId, expression: watch }));
    stops.push(seen?.result.value === undefined ? place : `${place} ${seen.result.value}`);
    await onStop?.();
  }

  const { send, close } = await connect(address, {
    "Debugger.scriptParsed": (script) => scripts.set(script.scriptId, script),
    async "Debugger.paused"({ reason, data, callFrames }) {
      await (reason === "instrumentation" ? setMapped(data.scriptId) : noteStop(callFrames[0]));
      await send("Debugger.resume");
    },
    "NodeRuntime.waitingForDisconnect": () => close(),
  });
  await send("NodeRuntime.notifyWhenWaitingForDisconnect", { enabled: true });
  await send("Debugger.enable");
  if (mapped.length > 0) {
    await send("Debugger.setInstrumentationBreakpoint", { instrumentation: "beforeScriptWithSourceMapExecution" });
  }
  for (const { url, line } of byUrl.map(parse))
    await send("Debugger.setBreakpointByUrl", { url, lineNumber: line - 1 });
  await send("Runtime.runIfWaitingForDebugger");
  const [status] = await closed;
  return { status, stderr, stops };
}

async function connect(address, handlers) {
  const socket = new WebSocket(address);
  const waiting = [];
  socket.addEventListener("message", ({ data }) => {
    const { id, method, params, result, error } = JSON.parse(data);
    if (method) handlers[method]?.(params);
    else if (error) waiting[id].reject(new Error(error.message));
    else waiting[id].resolve(result);
  });
  await once(socket, "open");
  const send = (method, params) =>
    new Promise((resolve, reject) =>
      socket.send(JSON.stringify({ id: waiting.push({ resolve, reject }) - 1, method, params })),
    );
  return { send, close: () => socket.close() };
}
