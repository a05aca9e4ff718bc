import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { block, lines, project, region } from "./support/project.js";
import { until } from "./support/until.js";

const reading = (file) => `<%= PreSharp.readText(${JSON.stringify(file)}) %>`;
const isAlive = (id) => {
  try {
    // Where nothing reaps orphans, an ended process stays listed.
    const stat = `/proc/${id}/stat`;
    return process.kill(id, 0) && !(fs.existsSync(stat) && /\) Z /.test(fs.readFileSync(stat, "utf8")));
  } catch {
    return false;
  }
};

/** A template that has read `file` and then waits, until the test lets it go on by making the file "go". */
const gated = (file) =>
  lines(
    '<% import fs from "node:fs"; import { setTimeout } from "node:timers/promises"; %>',
    `<% const text = PreSharp.readText(${JSON.stringify(file)}); %>`,
    '<% fs.writeFileSync("waiting", ""); while (!fs.existsSync("go")) await setTimeout(5); %>',
  ) + "<%= text %>";

class Watch {
  stdout = "";
  stderr = "";
  #barriers = 0;

  constructor(folder, ...args) {
    this.folder = folder;
    this.child = folder.start("--watch", ...args);
    for (const name of ["stdout", "stderr"])
      this.child[name].setEncoding("utf8").on("data", (text) => (this[name] += text));
  }

  /** Under `--reporter json`. */
  get runs() {
    return this.stdout
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  }

  holds(name, content) {
    return until(() => expect(this.folder.read(name), this.stderr).toBe(content));
  }

  lacks(name) {
    return until(() => expect(this.folder.exists(name)).toBe(false));
  }

  reports(...codes) {
    return until(() => expect(this.runs.at(-1)?.diagnostics.map(({ code }) => code)).toEqual(codes));
  }

  /** The files whose templates ran because of `change`. A later edit elsewhere shows that nothing more is to come. */
  async ranAfter(change) {
    await this.#barrier();
    const start = this.runs.length;
    // A file that is seen half written rightly runs twice.
    this.child.kill("SIGSTOP");
    const changing = change();
    this.child.kill("SIGCONT");
    await changing;
    await this.#barrier();
    const files = this.runs.slice(start).flatMap(({ templates }) => templates.map(({ location }) => location.file));
    return files.filter((file) => file !== "barrier.txt.presharp");
  }

  async #barrier() {
    for (let round = 0; round < 2; round++) {
      const name = `barrier-${++this.#barriers}.txt`;
      this.folder.write({ "barrier.txt.presharp": `<% PreSharp.setOutput("${name}") %>.` });
      await until(() => expect(this.stdout).toMatch(new RegExp(`"${name}".*\n`)));
    }
    // After a run that makes a file, folders are walked. A source that comes just then is seen both there and by its event.
    const [name, runs] = [`barrier-${this.#barriers}.txt`, this.runs.length];
    this.folder.write({ "barrier.txt.presharp": `<% PreSharp.setOutput("${name}") %>!` });
    await this.holds(name, "!");
    await until(() => expect(this.runs.length).toBeGreaterThan(runs));
  }
}

async function watching(files, ...args) {
  const folder = project(files);
  const watch = new Watch(folder, "--reporter", "json", ...args);
  await until(() => expect(watch.runs.length, watch.stderr).toBeGreaterThan(0));
  return [folder, watch];
}

describe("what is followed", () => {
  test("a region's own file, and no other template runs", async () => {
    const [folder, watch] = await watching({ "a.ts": region("one"), "b.ts": region("other") });
    expect(await watch.ranAfter(() => folder.write({ "a.ts": region("two") }))).toEqual(["a.ts"]);
    expect(folder.read("a.ts")).toBe(region("two") + block("two"));
  });

  test("includes, helpers and what they import, and data", async () => {
    const [folder, watch] = await watching({
      "a.txt.presharp": `<%@ Include Path="_part.presharp" %><% import { h } from "./lib/h" %><%= h %>${reading("d.txt")}`,
      "b.txt.presharp": "other",
      "_part.presharp": "p",
      "lib/h.ts": 'export { h } from "./deep/inner.js";',
      "lib/deep/inner.ts": 'export const h: string = "h";',
      "d.txt": "d",
    });
    for (const [change, output] of [
      [{ "_part.presharp": "P" }, "Phd"],
      [{ "lib/deep/inner.ts": 'export const h = "H";' }, "PHd"],
      [{ "d.txt": "D" }, "PHD"],
    ]) {
      expect(await watch.ranAfter(() => folder.write(change))).toEqual(["a.txt.presharp"]);
      expect(folder.read("a.txt")).toBe(output);
    }
  });

  test("the config of a package, as it appears, changes and goes", async () => {
    const template = '<%= PreSharp.defines.who ?? "nobody" %>';
    const [folder, watch] = await watching({ "p/a.txt.presharp": template });
    folder.write({ "p/presharp.config.json": '{ "defines": { "who": "one" } }' });
    await watch.holds("p/a.txt", "one");
    folder.write({ "p/presharp.config.json": '{ "defines": { "who": "two" } }' });
    await watch.holds("p/a.txt", "two");
    fs.rmSync(folder.path("p/presharp.config.json"));
    await watch.holds("p/a.txt", "nobody");
  });

  test("an unrelated file, or a save that changes nothing, runs nothing", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": reading("d.txt"), "d.txt": "d", "other.ts": "" });
    const change = () => folder.write({ "other.ts": "1", "new/file.ts": "PRESHARP_TEMPLATE in prose", "d.txt": "d" });
    expect(await watch.ranAfter(change)).toEqual([]);
  });

  test("files that come to match a glob, or cease to, also in new and ignored folders", async () => {
    const [folder, watch] = await watching({
      ".gitignore": "data\n",
      "list.txt.presharp": '<%= PreSharp.glob("data/**/*.json").join() %>.',
    });
    folder.write({ "data/deep/er/a.json": "1" });
    await watch.holds("list.txt", "data/deep/er/a.json.");
    folder.write({ "data/deep/er/b.json": "1" });
    await watch.holds("list.txt", "data/deep/er/a.json,data/deep/er/b.json.");
    expect(await watch.ranAfter(() => folder.write({ "data/deep/er/b.json": "2", "data/x/c.txt": "" }))).toEqual([]);
    fs.renameSync(folder.path("data/deep"), folder.path("data/moved"));
    await watch.holds("list.txt", "data/moved/er/a.json,data/moved/er/b.json.");
    fs.rmSync(folder.path("data"), { recursive: true });
    await watch.holds("list.txt", ".");
  });

  test("a glob with braces that starts above the template", async () => {
    const [folder, watch] = await watching(
      { "src/l.txt.presharp": '<%= PreSharp.glob("../{a,b/c}/*/x").join() %>.' },
      "src",
    );
    folder.write({ "b/c/d/x": "" });
    await watch.holds("src/l.txt", "../b/c/d/x.");
  });

  test("an input outside the tree, whose folders come, move and are replaced", async () => {
    const outside = project();
    const [folder, watch] = await watching({ "a.txt.presharp": reading(outside.path("x/y/d.txt")) });
    await watch.reports("PS4001");
    outside.write({ "x/y/d.txt": "1" });
    await watch.holds("a.txt", "1");
    fs.renameSync(outside.path("x"), outside.path("old"));
    await watch.reports("PS4001");
    for (const text of ["2", "3", "4"]) {
      fs.rmSync(outside.path("x"), { recursive: true, force: true });
      outside.write({ "x/y/d.txt": text });
      await watch.holds("a.txt", text);
      outside.write({ "x/y/d.txt": text + text });
      await watch.holds("a.txt", text + text);
    }
    folder.exits(0, "--check");
  });

  test("a module that is yet to be written", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": '<% import { v } from "./lib/v.js" %><%= v %>' });
    await watch.reports("PS3008");
    folder.write({ "lib/v.ts": "export const v = 1;" });
    await watch.holds("a.txt", "1");
  });

  test("an installed package", async () => {
    const [folder, watch] = await watching({
      "a.txt.presharp": '<% import { v } from "pkg" %><%= v %>',
      "node_modules/pkg/index.js": "exports.v = 1;",
    });
    folder.write({ "node_modules/pkg/index.js": "exports.v = 2;" });
    await watch.holds("a.txt", "2");
  });

  test("a link that comes to lead elsewhere", async () => {
    const folder = project({ "a.txt.presharp": reading("now/d.txt"), "v1/d.txt": "1", "v2/d.txt": "2" });
    fs.symlinkSync("v1", folder.path("now"));
    const watch = new Watch(folder);
    await watch.holds("a.txt", "1");
    fs.symlinkSync("v2", folder.path("next"));
    fs.renameSync(folder.path("next"), folder.path("now"));
    await watch.holds("a.txt", "2");
  });

  test("saves by rename, either way round", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": "0" });
    const template = folder.path("a.txt.presharp");
    for (const text of ["1", "2"]) {
      folder.write({ "a.tmp": text });
      fs.renameSync(folder.path("a.tmp"), template);
      await watch.holds("a.txt", text);
      fs.renameSync(template, `${template}~`);
      folder.write({ "a.txt.presharp": text + text });
      fs.rmSync(`${template}~`);
      await watch.holds("a.txt", text + text);
    }
  });

  test("templates that are added, moved and deleted", async () => {
    const [folder, watch] = await watching({ "plain.ts": "" });
    folder.write({ "plain.ts": region("x"), "new/deep/a.txt.presharp": '<% PreSharp.setOutput("../../out.txt") %>1' });
    await watch.holds("plain.ts", region("x") + block("x"));
    await watch.holds("out.txt", "1");
    folder.write({ "new/b.txt.presharp": "b" });
    fs.rmSync(folder.path("new/deep/a.txt.presharp"));
    await watch.lacks("out.txt");
    await watch.holds("new/b.txt", "b");
    fs.renameSync(folder.path("new"), folder.path("renamed"));
    folder.write({ "renamed/b.txt.presharp": "c" });
    await watch.holds("renamed/b.txt", "c");
    await until(() => folder.exits(0, "--check"));
  });

  test("only what was named", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": "1", "b.txt.presharp": "1" }, "a.txt.presharp", "later");
    await watch.reports("PS5002");
    folder.write({ "b.txt.presharp": "2", "a.txt.presharp": "2", "later/c.txt.presharp": "2" });
    await watch.holds("a.txt", "2");
    await watch.holds("later/c.txt", "2");
    await watch.reports();
    expect(folder.exists("b.txt")).toBe(false);
  });

  test(".gitignore", async () => {
    const [folder, watch] = await watching({
      ".gitignore": "hidden\nb.txt.presharp\n",
      "hidden/a.txt.presharp": "a",
      "b.txt.presharp": "b",
      "c.txt.presharp": "c",
    });
    const ran = await watch.ranAfter(() => folder.write({ ".gitignore": "c.txt.presharp\n" }));
    expect(ran.filter((file) => file !== "c.txt.presharp")).toEqual(["b.txt.presharp", "hidden/a.txt.presharp"]);
    expect(await watch.ranAfter(() => folder.write({ "c.txt.presharp": "new" }))).toEqual([]);
    expect(folder.read("c.txt")).toBe("c");
  });

  test("outputs and the lock, which come back when deleted or edited", async () => {
    const [folder, watch] = await watching({
      "a.txt.presharp": '<% PreSharp.setOutput("out/a.txt") %>a',
      ".gitignore": "out",
    });
    const lock = folder.read("presharp.lock");
    fs.rmSync(folder.path("out"), { recursive: true });
    await watch.holds("out/a.txt", "a");
    folder.write({ "out/a.txt": "edited" });
    await watch.holds("out/a.txt", "a");
    await watch.reports("PS4010");
    fs.rmSync(folder.path("presharp.lock"));
    await watch.holds("presharp.lock", lock);
  });

  test("more changes at once than the system reports", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": reading("d/d.txt"), "d/d.txt": "1", "many/0": "" });
    watch.child.kill("SIGSTOP");
    for (let index = 0; index < 9000; index++) fs.writeFileSync(folder.path(`many/${index}`), "x");
    folder.write({ "d/d.txt": "2" });
    watch.child.kill("SIGCONT");
    await watch.holds("a.txt", "2");
  });
});

describe("the config", () => {
  const template = { "a.txt.presharp": "<%= PreSharp.defines.v ?? 'none' %>" };

  test("is followed when it appears, changes, imports and goes", async () => {
    const [folder, watch] = await watching(template);
    folder.write({
      "presharp.config.ts": 'import { v } from "./c/v"; export default { defines: { v } };',
      "c/v.ts": 'export const v = "1";',
    });
    await watch.holds("a.txt", "1");
    folder.write({ "c/v.ts": 'export const v = "2";' });
    await watch.holds("a.txt", "2");
    fs.rmSync(folder.path("presharp.config.ts"));
    await watch.holds("a.txt", "none");
  });

  test("of a formatter is followed when it appears and changes", async () => {
    const [folder, watch] = await watching({ "a.ts.presharp": "let a  = 1\n" });
    folder.install("prettier").write({ ".prettierrc": "{}" });
    await watch.holds("a.ts", "let a = 1;\n");
    folder.write({ ".prettierrc": '{ "semi": false }' });
    await watch.holds("a.ts", "let a = 1\n");
  });

  test.each([
    [".editorconfig", "[*]\nindent_size = 4\n", "if (a) {\n    b;\n}\n"],
    ["package.json", '{ "prettier": { "semi": false } }', "if (a) {\n  b\n}\n"],
  ])("of a formatter is followed when %s appears in a folder below it", async (name, content, expected) => {
    const [folder, watch] = await watching({ "sub/a.ts.presharp": "if (a) { b }\n" });
    folder.install("prettier").write({ ".prettierrc": "{}" });
    await watch.holds("sub/a.ts", "if (a) {\n  b;\n}\n");
    folder.write({ [`sub/${name}`]: content });
    await watch.holds("sub/a.ts", expected);
  });

  test("is outlived when broken, from the start or later", async () => {
    const [folder, watch] = await watching({
      ...template,
      "presharp.config.ts": 'export { default } from "./c/real";',
    });
    await watch.reports("PS3008");
    folder.write({ "c/real.ts": 'export default { defines: { v: "1" } };' });
    await watch.holds("a.txt", "1");
    folder.write({ "c/real.ts": "export default { nonsense: 1 };" });
    await watch.reports("PS5003");
    folder.write({
      "a.txt.presharp": "<%= PreSharp.defines.v %>!",
      "c/real.ts": 'export default { defines: { v: "2" } };',
    });
    await watch.holds("a.txt", "2!");
  });
});

test("a connection that a template left open, and that broke between runs, does not fail the next", async () => {
  const server = net.createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const connected = once(server, "connection");
  const [folder, watch] = await watching({
    "a.txt.presharp": `<% import net from "node:net"; import { once } from "node:events" -%>
<% await once(net.connect(${server.address().port}, "127.0.0.1").resume(), "connect") %>a`,
  });
  const [socket] = await connected;
  await watch.holds("a.txt", "a");
  await once(socket.resetAndDestroy(), "close");
  folder.write({ "b.txt.presharp": "b" });
  await watch.holds("b.txt", "b");
  expect(watch.runs.flatMap(({ diagnostics }) => diagnostics)).toEqual([]);
});

describe("its own writes", () => {
  test("never run the same template again, even one that always writes something new", async () => {
    const [folder, watch] = await watching({ "a.ts": region("0"), "b.txt.presharp": "0" });
    const change = () =>
      folder.write({ "a.ts": region("<%= Math.random() %>"), "b.txt.presharp": "<%= Math.random() %>" });
    expect(await watch.ranAfter(change)).toEqual(["a.ts", "b.txt.presharp"]);
  });

  test.each([
    ["a new folder", {}],
    ["an ignored folder", { ".gitignore": "out\n", "out/deep/old.txt": "" }],
    ["a new folder in an ignored one", { ".gitignore": "out\n", "out/old.txt": "" }],
  ])("in %s that a template lists start no other run", async (_, files) => {
    const [folder, watch] = await watching(files);
    const writing = (name) => `<% PreSharp.glob("out/**"); PreSharp.setOutput("${name}") %><%= Math.random() %>`;
    for (const change of [
      () => folder.write({ "a.presharp": writing("out/deep/a.txt") }),
      () => folder.write({ "a.presharp": writing("out/other/a.txt") }),
    ]) {
      expect(await watch.ranAfter(change)).toEqual(["a.presharp"]);
    }
    folder.write({ "a.presharp": '<% PreSharp.setOutput("out/other/a.txt") %>a' });
    await watch.holds("out/other/a.txt", "a");
    const removal = () => fs.renameSync(folder.path("out"), project().path("out"));
    expect(await watch.ranAfter(removal)).toEqual(["a.presharp"]);
  });

  test("run the templates that read them", async () => {
    const [folder, watch] = await watching({
      "a.txt.presharp": reading("b.txt"),
      "b.txt.presharp": reading("c.txt"),
      "c.txt.presharp": "1",
    });
    const ran = await watch.ranAfter(() => folder.write({ "c.txt.presharp": "2" }));
    expect(ran).toEqual(["c.txt.presharp", "b.txt.presharp", "a.txt.presharp"]);
    expect(folder.read("a.txt")).toBe("2");
  });

  test("end in an error where templates feed each other without end", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": "a", "b.txt.presharp": reading("a.txt") });
    folder.write({ "a.txt.presharp": `${reading("b.txt")}+` });
    await watch.reports("PS3011", "PS3011");
    expect(await watch.ranAfter(() => {})).toEqual([]);
    folder.write({ "a.txt.presharp": "calm" });
    await watch.holds("b.txt", "calm");
    await watch.reports();
  });

  test("come to rest where a template rewrites its own input", async () => {
    const [folder, watch] = await watching({ "d.txt": "d" });
    const template = `<% import fs from "node:fs"; fs.writeFileSync("d.txt", "d") %>${reading("d.txt")}`;
    await watch.ranAfter(() => folder.write({ "a.txt.presharp": template }));
    await until(async () => expect(await watch.ranAfter(() => {})).toEqual([]));
  });
});

describe("errors", () => {
  test("are outlived, and stand in each report until mended", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": "<%= nope %>", "b.txt.presharp": "1" });
    expect(await watch.ranAfter(() => folder.write({ "b.txt.presharp": "2" }))).toEqual(["b.txt.presharp"]);
    expect(watch.runs.at(-1)).toMatchObject({ exitCode: 2, diagnostics: [{ location: { file: "a.txt.presharp" } }] });
    fs.rmSync(folder.path("a.txt.presharp"));
    await watch.reports();
  });

  test.each([
    ["loops", "for (;;);", "PS3003"],
    ["ends its process", "process.exit(1);", "PS3007"],
  ])("a helper that %s is followed, though its template never told of it", async (_name, code, diagnostic) => {
    const files = { "a.txt.presharp": '<% import { v } from "./h" %><%= v %>', "h.ts": `${code} export const v = 0;` };
    const [folder, watch] = await watching(files, "--timeout", "2");
    await watch.reports(diagnostic);
    folder.write({ "h.ts": "export const v = 1;" });
    await watch.holds("a.txt", "1");
  });

  test("a template waits for the file that is in its way", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": "generated", "a.txt": "mine" });
    await watch.reports("PS4007");
    fs.renameSync(folder.path("a.txt"), folder.path("kept.txt"));
    await watch.holds("a.txt", "generated");
  });

  test("a template waits for another to give up its output", async () => {
    const to = (file, text) => `<% PreSharp.setOutput("${file}") %>${text}`;
    const [folder, watch] = await watching({ "x/a.presharp": to("../out.txt", "a") });
    folder.write({ "y/b.presharp": to("../out.txt", "b") });
    await watch.reports("PS4008");
    folder.write({ "x/a.presharp": to("../other.txt", "a") });
    await watch.holds("out.txt", "b");
    await watch.reports();
  });

  test("a read-only file waits to be made writable", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": "1" });
    fs.chmodSync(folder.path("a.txt"), 0o444);
    folder.write({ "a.txt.presharp": "2" });
    await watch.reports("PS4003");
    fs.chmodSync(folder.path("a.txt"), 0o644);
    await watch.holds("a.txt", "2");
  });
});

describe("an edit during a run", () => {
  const inTheMiddle = async (folder, change) => {
    await until(() => expect(folder.exists("waiting")).toBe(true));
    change();
    folder.write({ go: "" });
  };

  test.each(["inside", "outside"])("is not missed in the first run, %s the tree", async (where) => {
    const folder = project();
    const home = (where === "inside" ? folder : project()).write({ "d/d.txt": "old" });
    const watch = new Watch(folder.write({ "a.txt.presharp": gated(home.path("d/d.txt")) }));
    await inTheMiddle(folder, () => home.write({ "d/d.txt": "new" }));
    await watch.holds("a.txt", "new");
  });

  test("is not missed when it deletes an input that was not yet known", async () => {
    const outside = project({ "d.txt": "old" });
    const [folder, watch] = await watching({});
    folder.write({ "a.txt.presharp": gated(outside.path("d.txt")) });
    await inTheMiddle(folder, () => fs.rmSync(outside.path("d.txt")));
    await watch.reports("PS4001");
  });

  test("is not missed when it is to a package that was not yet known", async () => {
    const [folder] = await watching({ "d.txt": "", "node_modules/pkg/index.js": "exports.v = 1;" });
    folder.write({ "a.txt.presharp": `<% import { v } from "pkg" %><%= v %>${gated("d.txt")}` });
    await inTheMiddle(folder, () => folder.write({ "node_modules/pkg/index.js": "exports.v = 2;" }));
    await until(() => expect(folder.read("a.txt").trim()).toBe("2"));
  });

  test("is kept when it is to the file being generated", async () => {
    const source = region(...gated("d.txt").split("\n"));
    const [folder, watch] = await watching({ "d.txt": "d" });
    folder.write({ "a.ts": source });
    await inTheMiddle(folder, () => folder.write({ "a.ts": `// mine\n${source}` }));
    await watch.holds("a.ts", `// mine\n${source}${block("d")}`);
    await watch.reports();
  });

  test("the last of a burst wins", async () => {
    const [folder, watch] = await watching({ "a.txt.presharp": reading("d.txt"), "d.txt": "" });
    for (let count = 100; count <= 300; count++) {
      folder.write({ "d.txt": String(count) });
      await new Promise((resolve) => setTimeout(resolve, count % 13));
    }
    await watch.holds("a.txt", "300");
  });
});

describe("the command", () => {
  test("with --check reports what is stale, down the line, and writes nothing", async () => {
    const folder = project({
      "a.txt.presharp": reading("d.txt"),
      "b.txt.presharp": reading("a.txt"),
      "d.txt": "1",
    }).generate();
    const watch = new Watch(folder, "--check", "--reporter", "json");
    const stale = (...files) => until(() => expect(watch.runs.at(-1)?.changes.map(({ file }) => file)).toEqual(files));
    await stale();
    folder.write({ "d.txt": "2" });
    await stale("a.txt", "b.txt", "presharp.lock");
    expect([folder.read("a.txt"), watch.runs.at(-1).exitCode]).toEqual(["1", 1]);
    folder.exits(0);
    await stale();
  });

  test("tells people what it does, and what is still wrong elsewhere", async () => {
    const folder = project({ "a.txt.presharp": "<%= nope %>", "b.txt.presharp": "1" });
    const watch = new Watch(folder);
    await until(() => expect(watch.stdout).toContain("Watching for changes."));
    expect(watch.stderr).toContain("a.txt.presharp:1:5: error PS3001");
    folder.write({ "b.txt.presharp": "2" });
    await until(() =>
      expect(watch.stdout).toMatch(/updated b\.txt\n[^]*Still to mend: 1 error in a\.txt\.presharp\.\n$/),
    );
  });

  test("says so and polls when the system has no watches left", async () => {
    const preload = project({
      "full.cjs": 'require("fs").watch = () => { throw Object.assign(new Error("no space"), { code: "ENOSPC" }); };',
    });
    const folder = project({ "a.txt.presharp": "1", "x/y": "" });
    const watch = new Watch(folder, { env: { NODE_OPTIONS: `--require ${JSON.stringify(preload.path("full.cjs"))}` } });
    await watch.holds("a.txt", "1");
    folder.write({ "a.txt.presharp": "2", "x/new/b.txt.presharp": "b" });
    await watch.holds("a.txt", "2");
    await watch.holds("x/new/b.txt", "b");
    expect(watch.stderr.match(/warning PS5004: .*limit on watched folders/g)).toHaveLength(1);
  });

  test.each([
    ["SIGINT", "while idle", "", 130],
    ["SIGINT", "while a template loops", "for (;;);", 130],
    ["SIGTERM", "while a template loops", "for (;;);", 143],
  ])("ends on %s %s, and leaves no process", async (signal, _when, code, status) => {
    const folder = project({
      "a.txt.presharp": `<% import fs from "node:fs"; import { pid } from "node:process"; fs.writeFileSync("pid", pid + "."); ${code} %>a`,
    });
    const watch = new Watch(folder);
    await until(() => expect(folder.read("pid")).toMatch(/\.$/));
    if (!code) await until(() => expect(watch.stdout).toContain("Watching"));
    const runner = Number.parseInt(folder.read("pid"));
    expect(isAlive(runner)).toBe(true);
    watch.child.kill(signal);
    expect(await once(watch.child, "exit")).toEqual([status, null]);
    await until(() => expect(isAlive(runner)).toBe(false));
    expect(watch.stderr).toBe("");
  });
});
