// Preloaded, also into child processes, to report memory on standard error when the process gets SIGUSR2.
require("node:v8").setFlagsFromString("--expose-gc");
const collect = require("node:vm").runInNewContext("gc");
process.on("SIGUSR2", () => {
  collect();
  setImmediate(() => {
    collect();
    require("node:fs").writeSync(2, `memory ${process.pid} ${JSON.stringify(process.memoryUsage())}\n`);
  });
});
