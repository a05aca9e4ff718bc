const fs = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const vm = require("node:vm");

const bundleOf = (name) => path.join(__dirname, `../dist/${name}.cjs`);
const cacheOf = (bundle) => `${bundle}.${process.version}-${process.platform}-${process.arch}.cache`;

/** Runs a bundle from the code that V8 compiled at build time. Where that is for another Node, from its source. */
function start(name) {
  const bundle = bundleOf(name);
  let cachedData;
  try {
    cachedData = fs.readFileSync(cacheOf(bundle));
  } catch {
    Module.enableCompileCache?.();
    require(bundle);
    return;
  }
  run(bundle, cachedData);
}

function run(bundle, cachedData) {
  const script = new vm.Script(Module.wrap(fs.readFileSync(bundle, "utf8")), { filename: bundle, cachedData });
  // The parts that are loaded on demand require the bundle back.
  const own = Object.assign(new Module(bundle), { filename: bundle, loaded: true });
  require.cache[bundle] = own;
  script.runInThisContext()(own.exports, Module.createRequire(bundle), own, bundle, path.dirname(bundle));
  return script;
}

/** For the build: runs a bundle, and gives a function that keeps all the code that it has come to need. */
function record(name) {
  const script = run(bundleOf(name), undefined);
  return () => fs.writeFileSync(cacheOf(bundleOf(name)), script.createCachedData());
}

module.exports = { start, record };
