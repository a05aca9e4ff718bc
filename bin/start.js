const fs = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const vm = require("node:vm");

const bundle = path.join(__dirname, "../dist/cli.cjs");
const cacheFile = `${bundle}.${process.version}-${process.platform}-${process.arch}.cache`;

/** Runs the CLI from the code that V8 compiled at build time. Where that is for another Node, from its source. */
function start() {
  let cachedData;
  try {
    cachedData = fs.readFileSync(cacheFile);
  } catch {
    Module.enableCompileCache?.();
    require(bundle);
    return;
  }
  run(cachedData);
}

function run(cachedData) {
  const script = new vm.Script(Module.wrap(fs.readFileSync(bundle, "utf8")), { filename: bundle, cachedData });
  // The parts that are loaded on demand require the bundle back.
  const cli = Object.assign(new Module(bundle), { filename: bundle, loaded: true });
  require.cache[bundle] = cli;
  script.runInThisContext()(cli.exports, Module.createRequire(bundle), cli, bundle, path.dirname(bundle));
  return script;
}

/** For the build: runs the CLI, and keeps all the code that it came to need. */
function record() {
  const script = run(undefined);
  process.on("exit", () => fs.writeFileSync(cacheFile, script.createCachedData()));
}

module.exports = { start, record };
