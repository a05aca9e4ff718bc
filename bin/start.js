const fs = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const vm = require("node:vm");

const bundleOf = (name) => path.join(__dirname, `../dist/${name}.cjs`);
// Bun and Deno also give a version of Node.
const runtime = process.versions.bun || process.versions.deno ? "other" : process.version;
const cacheOf = (bundle) => `${bundle}.${runtime}-${process.platform}-${process.arch}.cache`;

/** Runs a bundle from the code that V8 compiled at build time. Where that is for another Node, from its source. */
function start(name) {
  const bundle = bundleOf(name);
  const [source, cachedData] = cached(bundle) ?? [];
  if (source) return void run(bundle, source, cachedData);
  Module.enableCompileCache?.();
  require(bundle);
}

/**
 * A cache begins with the bundle that it was made for, and a zero byte. V8 compares only the length of the source, so it
 * would run the old code of a patched bundle. The whole source is quicker to compare than a hash, which needs node:crypto.
 */
function cached(bundle) {
  try {
    const cache = fs.readFileSync(cacheOf(bundle));
    const source = fs.readFileSync(bundle);
    const end = cache.indexOf(0);
    return source.equals(cache.subarray(0, end)) ? [source, cache.subarray(end + 1)] : undefined;
  } catch {
    return undefined;
  }
}

/** The build leaves only ASCII in the source, which is quicker to decode than UTF-8. */
function run(bundle, source, cachedData) {
  const script = new vm.Script(Module.wrap(source.toString("latin1")), { filename: bundle, cachedData });
  // The parts that are loaded on demand require the bundle back.
  const own = Object.assign(new Module(bundle), { filename: bundle, loaded: true });
  require.cache[bundle] = own;
  script.runInThisContext()(own.exports, Module.createRequire(bundle), own, bundle, path.dirname(bundle));
  return script;
}

/** For the build: runs a bundle, and gives a function that adds to its cache the code that it has come to need. */
function record(name) {
  const bundle = bundleOf(name);
  const source = fs.readFileSync(bundle);
  const script = run(bundle, source, cached(bundle)?.[1]);
  return () => fs.writeFileSync(cacheOf(bundle), Buffer.concat([source, Buffer.alloc(1), script.createCachedData()]));
}

module.exports = { start, record };
if (require.main === module) start("child");
