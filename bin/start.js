const fs = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const vm = require("node:vm");

const bundleOf = (name) => path.join(__dirname, `../dist/${name}.cjs`);
const sourceOf = (bundle) => Module.wrap(fs.readFileSync(bundle, "utf8"));
// Bun and Deno also give a version of Node.
const runtime = process.versions.bun || process.versions.deno ? "other" : process.version;
const cacheOf = (bundle) => `${bundle}.${runtime}-${process.platform}-${process.arch}.cache`;

/** Runs a bundle from the code that V8 compiled at build time. Where that is for another Node, from its source. */
function start(name) {
  const bundle = bundleOf(name);
  let cache;
  try {
    cache = fs.readFileSync(cacheOf(bundle));
  } catch {
    Module.enableCompileCache?.();
    require(bundle);
    return;
  }
  const source = sourceOf(bundle);
  const stamp = stampOf(source);
  run(bundle, source, stamp.equals(cache.subarray(0, stamp.length)) ? cache.subarray(stamp.length) : undefined);
}

/**
 * What a cache begins with. V8 compares only the length of the source, so it would run the old code of a patched
 * bundle. The whole source is quicker to compare than a hash, which needs node:crypto.
 */
function stampOf(source) {
  return Buffer.from(`${source.length}:${source}`);
}

function run(bundle, source, cachedData) {
  const script = new vm.Script(source, { filename: bundle, cachedData });
  // The parts that are loaded on demand require the bundle back.
  const own = Object.assign(new Module(bundle), { filename: bundle, loaded: true });
  require.cache[bundle] = own;
  script.runInThisContext()(own.exports, Module.createRequire(bundle), own, bundle, path.dirname(bundle));
  return script;
}

/** For the build: runs a bundle, and gives a function that keeps all the code that it has come to need. */
function record(name) {
  const bundle = bundleOf(name);
  const source = sourceOf(bundle);
  const script = run(bundle, source, undefined);
  return () => fs.writeFileSync(cacheOf(bundle), Buffer.concat([stampOf(source), script.createCachedData()]));
}

module.exports = { start, record };
