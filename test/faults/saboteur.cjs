// Preloaded into the CLI, to make something happen at a chosen one of its calls that change the disk.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");

const { calls, path = "", at = 1, times = 1, ...fault } = JSON.parse(process.env.SABOTAGE);
const CHANGING = ["mkdirSync", "writeFileSync", "fsyncSync", "renameSync", "unlinkSync"];
const { writeFileSync } = fs;
let count = 0;

function strike(name, values) {
  if (fault.signal) {
    if (fault.signal === "SIGKILL" && name === "writeFileSync") writeFileSync(values[0], values[1].slice(0, 5));
    process.kill(process.pid, fault.signal);
  }
  if (fault.save) writeFileSync(...fault.save);
  if (fault.run) execFileSync(process.execPath, [process.argv[1], ...fault.run], { env: {} });
  if (fault.delay) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, fault.delay);
  if (fault.code) throw Object.assign(new Error(`${fault.code}: sabotaged, ${name}`), { code: fault.code });
}

for (const name of calls ?? CHANGING) {
  const original = fs[name];
  fs[name] = (...values) => {
    const isMeant = path === "" || values.some((value) => typeof value === "string" && value.endsWith(path));
    if (isMeant && ++count >= at && count < at + times) strike(name, values);
    return original(...values);
  };
}
