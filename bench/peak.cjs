// Preloaded to report, on descriptor 3, the peak memory of presharp and of the children that it ends, in kilobytes.
// A child's is read from /proc, so this needs Linux.
const { ChildProcess } = require("node:child_process");
const fs = require("node:fs");

let children = 0;
const { kill } = ChildProcess.prototype;
ChildProcess.prototype.kill = function (signal) {
  children += Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${this.pid}/status`, "utf8"))[1]);
  return kill.call(this, signal);
};
process.on("exit", () => fs.writeSync(3, String(process.resourceUsage().maxRSS + children)));
