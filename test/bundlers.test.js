import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import * as esbuild from "esbuild";
import * as rollup from "rollup";
import * as vite from "vite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import webpack from "webpack";
import { block, lines, packageRoot, project, region } from "./support/project.js";
import { until } from "./support/until.js";

// Node loads the built plugins itself, as it does for a bundler's config.
const plugin = (name, options) => createRequire(import.meta.url)(`../dist/${name}.js`)(options);

const FILES = {
  "src/main.js.presharp": 'import { word, names } from "./word.js";\nconsole.log("entry", word, names);\n',
  "src/word.js": region(
    'export const word = "<%= PreSharp.readData("../data/word.json").word %>";',
    'export const names = "names:<%= PreSharp.glob("../**/*.name").join() %>";',
  ),
  "data/word.json": '{ "word": "alpha" }',
};
const BROKEN = lines("", '  "é"; <%= missing %>');

/** Each gives what a build reported: `{ errors, warnings }`, with places as "file:line:column", counted from 1. */
const fromLog = ({ message, loc }) => ({
  text: stripVTControlCharacters(message),
  place: loc && `${path.basename(loc.file)}:${loc.line}:${loc.column + 1}`,
});
const fromThrown = (thrown) => (thrown.errors ?? [thrown]).map(fromLog);

function followRollup(watcher, onBuild) {
  watcher.on("event", ({ code, error, result }) => {
    if (code === "BUNDLE_END" || code === "ERROR") onBuild({ errors: error ? fromThrown(error) : [] });
    return result?.close();
  });
  return () => watcher.close();
}

const rollupConfig = (folder, options) => ({
  input: folder.path("src/main.js"),
  output: { file: folder.path("dist/out.js") },
  plugins: [plugin("rollup", { cwd: folder.dir, ...options })],
});
const viteConfig = (folder, options, build) => ({
  root: folder.dir,
  configFile: false,
  logLevel: "silent",
  plugins: [plugin("vite", options)],
  build: { lib: { entry: "src/main.js", formats: ["es"], fileName: () => "out.js" }, minify: false, ...build },
});
const esbuildConfig = (folder, options) => ({
  absWorkingDir: folder.dir,
  entryPoints: ["src/main.js"],
  outfile: "dist/out.js",
  bundle: true,
  logLevel: "silent",
  plugins: [plugin("esbuild", options)],
});
const webpackConfig = (folder, options) => ({
  context: folder.dir,
  mode: "development",
  devtool: false,
  entry: "./src/main.js",
  output: { path: folder.path("dist"), filename: "out.js" },
  plugins: [plugin("webpack", options)],
});

function fromEsbuild(result) {
  const convert = ({ text, location }) => {
    const before = location && Buffer.from(location.lineText).toString("utf8", 0, location.column);
    return { text, place: location && `${path.basename(location.file)}:${location.line}:${before.length + 1}` };
  };
  return { errors: result.errors.map(convert), warnings: result.warnings.map(convert) };
}

function fromWebpack({ compilation }) {
  const convert = ({ message, file, loc }) => ({
    text: message,
    place: file && `${path.basename(file)}:${loc.start.line}:${loc.start.column + 1}`,
  });
  return { errors: compilation.errors.map(convert), warnings: compilation.warnings.map(convert) };
}

async function collecting(build) {
  const warnings = [];
  const errors = await build((log) => warnings.push(fromLog(log))).then(() => [], fromThrown);
  return { errors, warnings };
}

const BUNDLERS = {
  rollup: {
    build: (folder, options) =>
      collecting(async (onwarn) => {
        const config = rollupConfig(folder, options);
        await (await rollup.rollup({ ...config, onwarn })).write(config.output);
      }),
    watch: (folder, onBuild) => followRollup(rollup.watch(rollupConfig(folder)), onBuild),
  },
  vite: {
    build: (folder, options) =>
      collecting((onwarn) => vite.build(viteConfig(folder, options, { rollupOptions: { onwarn } }))),
    watch: async (folder, onBuild) => followRollup(await vite.build(viteConfig(folder, {}, { watch: {} })), onBuild),
  },
  esbuild: {
    build: (folder, options) => esbuild.build(esbuildConfig(folder, options)).then(fromEsbuild, fromEsbuild),
    async watch(folder, onBuild, isLast = true) {
      const config = esbuildConfig(folder);
      const other = { name: "test", setup: (build) => build.onEnd((result) => onBuild(fromEsbuild(result))) };
      config.plugins[isLast ? "unshift" : "push"](other);
      const context = await esbuild.context(config);
      await context.watch();
      return () => context.dispose();
    },
  },
  webpack: {
    build: (folder, options) =>
      new Promise((resolve, reject) =>
        webpack(webpackConfig(folder, options), (thrown, stats) =>
          thrown ? reject(thrown) : resolve(fromWebpack(stats)),
        ),
      ),
    watch(folder, onBuild) {
      const watching = webpack(webpackConfig(folder)).watch({}, (_thrown, stats) => onBuild(fromWebpack(stats)));
      return () => new Promise((resolve) => watching.close(resolve));
    },
  },
};

describe.each(Object.entries(BUNDLERS))("%s", (name, { build, watch }) => {
  test("the first build is right, from an entry that is itself generated", async () => {
    const folder = project(FILES);
    expect(await build(folder)).toEqual({ errors: [], warnings: [] });
    expect(folder.read("dist/out.js")).toContain('"alpha"');
    folder.exits(0, "--check", "src");
  });

  test("templates in the bundler's own output are left alone", async () => {
    const folder = project({ ...FILES, "dist/out.js": region("<%= missing %>") });
    expect((await build(folder)).errors).toEqual([]);
  });

  test("options reach the templates, and a wrong one is refused", async () => {
    const folder = project({
      "src/main.js": region('console.log("<%= PreSharp.defines.v %>");'),
      "other.presharp": BROKEN,
    });
    expect((await build(folder, { paths: ["src"], defines: { v: "given" } })).errors).toEqual([]);
    expect(folder.read("dist/out.js")).toContain('"given"');
    expect(() => plugin(name, { define: {} })).toThrow(/option "define" is not a known key.*defines/);
  });

  test("errors and warnings are the bundler's own, with their place", async () => {
    const folder = project({
      ...FILES,
      "a.txt.presharp": BROKEN,
      "b.txt.presharp": '<% PreSharp.fail("the second") %>',
      "c.txt.presharp": '\n\n<% PreSharp.warn("mind this") %>',
    });
    const { errors, warnings } = await build(folder);
    expect(errors).toContainEqual({
      text: expect.stringMatching(/PS3001.*missing is not defined/),
      place: "a.txt.presharp:2:12",
    });
    expect(errors.map(({ text }) => text).join()).toContain("the second");
    expect(warnings).toEqual([{ text: expect.stringMatching(/PS3005.*mind this/), place: "c.txt.presharp:3:13" }]);
  });

  test("watch mode follows data, globs, new templates and errors, and comes to rest", async () => {
    const folder = project({ ...FILES, "data/word.json": "{" });
    const builds = [];
    onTestFinished(await watch(folder, (result) => builds.push(result)));
    const bundles = (text) =>
      until(() =>
        expect([builds.at(-1)?.errors, folder.read("dist/out.js")]).toEqual([[], expect.stringContaining(text)]),
      );
    const fails = (code) => until(() => expect(builds.at(-1)?.errors[0]?.text).toContain(code));

    await fails("PS3010");
    folder.write({ "data/word.json": '{ "word": "beta" }' });
    await bundles('"beta"');
    folder.write({ "data/word.json": '{ "word": "gamma" }' });
    await bundles('"gamma"');
    folder.write({ "new/folder/x.name": "" });
    await bundles("names:../new/folder/x.name");
    folder.write({ "new/late.txt.presharp": BROKEN });
    await fails("PS3001");
    folder.write({ "new/late.txt.presharp": "mended", "src/main.js.presharp": 'console.log("edited");' });
    await bundles('"edited"');
    expect(folder.read("new/late.txt")).toBe("mended");

    // The glob covers the output folder, so a plugin that took builds for changes would never pause.
    await until(async () => {
      const count = builds.length;
      await new Promise((resolve) => setTimeout(resolve, 1500));
      expect(builds).toHaveLength(count);
    });
  });

  test("watch mode outlives a first build whose entry could not be generated", async () => {
    const folder = project({ "src/main.js.presharp": BROKEN });
    const builds = [];
    onTestFinished(await watch(folder, (result) => builds.push(result)));
    await until(() =>
      expect(builds.at(-1)?.errors).toContainEqual(expect.objectContaining({ place: "main.js.presharp:2:12" })),
    );
    folder.write({ "src/main.js.presharp": 'console.log("mended");' });
    await until(() => expect(folder.read("dist/out.js")).toContain("mended"));
  });

  test("its types need no other bundler", () => {
    const folder = project({
      "package.json": '{ "type": "module" }',
      "tsconfig.json":
        '{ "compilerOptions": { "strict": true, "module": "nodenext", "noEmit": true, "skipLibCheck": true } }',
      "config.ts": lines(
        `import presharp, { type PluginOptions } from "presharp/${name}";`,
        `import type { ${name === "webpack" ? "WebpackPluginInstance as " : ""}Plugin } from "${name}";`,
        'const options: PluginOptions = { defines: { a: "b" } };',
        "export const plugin: Plugin = presharp(options);",
        "// @ts-expect-error",
        "presharp({ clean: true });",
        "// @ts-expect-error",
        "export const wrong: string = presharp();",
      ),
    }).install(name, "presharp");
    const tsc = (...args) =>
      spawnSync(process.execPath, [path.join(packageRoot, "node_modules/typescript/bin/tsc"), ...args], {
        encoding: "utf8",
      });
    expect(tsc("-p", folder.dir)).toMatchObject({ status: 0, stdout: "" });
    const imports = folder.read(`node_modules/presharp/dist/types/bundlers/${name}.d.ts`).match(/(?<=from ")[^"]+/g);
    expect(imports).toEqual([name, "./options.js"]);
  });
});

test("Rollup lists the inputs among its watched files", async () => {
  const folder = project(FILES);
  const { watchFiles } = await rollup.rollup(rollupConfig(folder));
  expect(watchFiles).toEqual(
    expect.arrayContaining(["data/word.json", "src/main.js.presharp"].map((name) => folder.path(name))),
  );
});

test("Rollup's watch mode does not miss an edit during its first build", async () => {
  const folder = project(FILES);
  const config = rollupConfig(folder);
  config.plugins.push({
    name: "slow",
    async buildEnd() {
      if (folder.exists("dist")) return;
      folder.write({ "data/word.json": '{ "word": "beta" }' });
      await until(() => expect(folder.read("src/word.js")).toContain("beta"));
    },
  });
  onTestFinished(followRollup(rollup.watch(config), () => {}));
  await until(() => expect(folder.read("dist/out.js")).toContain("beta"));
});

test.each([{ format: "cjs" }, { format: "esm", bundle: false }, { format: "iife", sourcemap: "inline" }])(
  "esbuild's output is the same with the plugin as without: %o",
  async (options) => {
    const folder = project({ "src/main.js": "module.exports = this.x;" });
    const outputOf = async (more) =>
      (await esbuild.build({ ...esbuildConfig(folder), ...options, ...more, write: false })).outputFiles[0].text;
    expect(await outputOf()).toBe(await outputOf({ plugins: [] }));
  },
);

test("esbuild's watch mode also works where another plugin follows", async () => {
  const folder = project(FILES);
  onTestFinished(await BUNDLERS.esbuild.watch(folder, () => {}, false));
  await until(() => expect(folder.read("dist/out.js")).toContain("alpha"));
  folder.write({ "data/word.json": '{ "word": "beta" }' });
  await until(() => expect(folder.read("dist/out.js")).toContain("beta"));
});

test("esbuild's later plugins still load the entry", async () => {
  const folder = project(FILES);
  const config = esbuildConfig(folder);
  config.plugins.push({
    name: "later",
    setup: (build) => build.onLoad({ filter: /main/ }, () => ({ contents: "later()" })),
  });
  await esbuild.build(config);
  expect(folder.read("dist/out.js")).toContain("later()");
});

test("a build script ends by itself after a template that ran in another process", () => {
  const folder = project({
    "src/main.js.presharp": '<% import os from "node:os" %>console.log(<%= os.EOL.length %>);',
    "build.mjs": lines(
      'import { build } from "vite";',
      'import presharp from "presharp/vite";',
      'await build({ plugins: [presharp()], build: { lib: { entry: "src/main.js", formats: ["es"], fileName: "out" } } });',
    ),
  }).install("presharp", "vite");
  const { status, stderr } = spawnSync(process.execPath, ["build.mjs"], {
    cwd: folder.dir,
    encoding: "utf8",
    timeout: 60_000,
  });
  expect(status, stderr).toBe(0);
  expect(folder.read("dist/out.mjs")).toContain("console.log(");
});

describe("Vite's dev server", () => {
  async function serve(folder, options) {
    const customLogger = { ...vite.createLogger("silent"), error: vi.fn() };
    const server = await vite.createServer({
      ...viteConfig(folder),
      customLogger,
      server: { host: "127.0.0.1", port: 0, ...options },
    });
    onTestFinished(() => server.close());
    await server.listen();
    const address = () => `127.0.0.1:${server.httpServer.address().port}`;
    const get = async (name) => (await fetch(`http://${address()}/${name}`)).text();

    /** The messages that a page gets. */
    async function open() {
      const messages = [];
      const socket = new WebSocket(`ws://${address()}/?token=${server.config.webSocketToken}`, "vite-hmr");
      socket.addEventListener("message", ({ data }) => messages.push(JSON.parse(data)));
      onTestFinished(() => socket.close());
      await until(() => expect(messages[0]).toEqual({ type: "connected" }));
      return messages;
    }
    return { server, get, open, logged: customLogger.error };
  }

  test("serves generated code at once, and picks up a changed data file", async () => {
    const folder = project(FILES);
    const { get, open } = await serve(folder);
    expect(await get("src/main.js")).toContain('"entry"');
    expect(await get("src/word.js")).toContain('word = "alpha"');
    const messages = await open();
    for (const word of ["beta", "gamma", "delta"]) {
      folder.write({ "data/word.json": JSON.stringify({ word }) });
      await until(async () => expect(await get("src/word.js")).toContain(`word = "${word}"`));
    }
    await until(() => expect(messages.map(({ type }) => type)).toContain("full-reload"));
  });

  test("follows an input outside its root, and tells Vite's watcher of it", async () => {
    const outside = project({ "n.txt": "1" });
    const folder = project({
      "a.js.presharp": `n = <%= PreSharp.readText(${JSON.stringify(outside.path("n.txt"))}) %>;`,
    });
    const { server, get } = await serve(folder);
    await until(() => expect(server.watcher.getWatched()[outside.dir]).toEqual(["n.txt"]));
    outside.write({ "n.txt": "2" });
    await until(async () => expect(await get("a.js")).toContain("n = 2;"));
  });

  test("shows a template error, also to a page that opens later, and clears it", async () => {
    const folder = project({ ...FILES, "a.txt.presharp": "fine" });
    const { open, logged } = await serve(folder);
    const first = await open();
    folder.write({ "a.txt.presharp": BROKEN });
    const overlay = {
      type: "error",
      err: { plugin: "presharp", loc: { file: folder.path("a.txt.presharp"), line: 2, column: 11 } },
    };
    await until(() => expect(first.at(-1)).toMatchObject(overlay));
    expect(logged.mock.calls).toEqual([[expect.stringContaining("a.txt.presharp:2:12: error PS3001")]]);
    const second = await open();
    await until(() => expect(second.at(-1)).toMatchObject(overlay));
    folder.write({ "a.txt.presharp": "fine" });
    for (const messages of [first, second]) await until(() => expect(messages.at(-1).type).toBe("update"));
  });

  test("starts in spite of an error, and goes on after a restart", async () => {
    const folder = project({ "a.js": region("<%= missing %>") });
    const { server } = await serve(folder);
    await server.restart();
    folder.write({ "a.js": region("1;") });
    await until(() => expect(folder.read("a.js")).toBe(region("1;") + block("1;")));
  });

  test("fails on an error when it does not watch, as under a test runner", async () => {
    await expect(serve(project({ "a.txt.presharp": BROKEN }), { watch: null })).rejects.toThrow("PS3001");
  });
});
