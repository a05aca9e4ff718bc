import { expect, test } from "vitest";
import { lines, project } from "../support/project.js";

/** A template file that writes the value of an expression as JSON. */
const giving = (code, expression) => `<% ${code} %><%= JSON.stringify(${expression}) %>`;
const valueIn = (p, name) => JSON.parse(p.read(name));
const errorsOf = (p) => p.exits(2).match(/^\S+ error .*/gm);

test("decorators, accessor and using work in templates and helpers", () => {
  const code = lines(
    "const log: unknown[] = [];",
    "const double = () => (n: number) => n * 2;",
    "class A { @double n = 2; accessor m = 3 }",
    "{ using a = { [Symbol.dispose]: () => log.push('closed') }; log.push(new A().n, new A().m); }",
    "{ await using b = { [Symbol.asyncDispose]: async () => log.push('awaited') }; }",
  );
  const p = project({
    "own.txt.presharp": giving(code, "log"),
    "helper.ts": `${code}export { log };`,
    "helped.txt.presharp": giving('import { log } from "./helper"', "log"),
  }).generate();
  for (const name of ["own.txt", "helped.txt"]) expect(valueIn(p, name)).toEqual([4, 3, "closed", "awaited"]);
});

test("front-end imports get stand-ins", () => {
  const p = project({
    "package.json": "{}",
    "src/page.ts": lines(
      'import "server-only";',
      'import "./page.scss";',
      'import styles, { wide } from "./page.module.css";',
      'import sheet from "./page.scss?inline";',
      'import logo from "./logo.svg";',
      'import text from "./logo.svg?raw";',
      'import url from "./texts/en.json?url";',
      'import View from "./View.vue";',
      'import Job from "./job?worker";',
      "const { MODE, DEV, VITE_KEY = 'unset' } = import.meta.env;",
      'const texts = import.meta.glob("./texts/*.json", { eager: true, import: "default" });',
      "new Job().postMessage(1);",
      "export default [styles.title, wide, sheet, logo, text, url, typeof View, MODE, DEV, VITE_KEY, texts];",
    ),
    "src/page.scss": "a {}",
    "src/page.module.css": ".title {}",
    "src/logo.svg": "<svg/>",
    "src/View.vue": "<template />",
    "src/job.ts": "throw new Error('A worker is not run');",
    "src/texts/en.json": '{"yes":"Yes"}',
    "r.txt.presharp": giving('import page from "./src/page"', "page"),
  });
  p.exits(0, { env: { VITE_KEY: "of this machine" } });
  expect(valueIn(p, "r.txt")).toEqual([
    "title",
    "wide",
    "a {}",
    "/src/logo.svg",
    "<svg/>",
    "/src/texts/en.json",
    "function",
    "production",
    false,
    "unset",
    { "./texts/en.json": { yes: "Yes" } },
  ]);

  p.write({ "src/logo.svg": "<svg></svg>" }).exits(1, "--check");
});

test("alias maps names, folders and packages, from the config's folder", () => {
  const alias = { "~/*": "./src/*", "~/deep": "other", "virtual:icons": "./stubs/icons.ts", old: "new", $app: false };
  const p = project({
    "presharp.config.json": JSON.stringify({ alias }),
    "src/a.ts": 'export default "a";',
    "other/b.ts": 'export default "b";',
    "stubs/icons.ts": 'export default "icons";',
    "node_modules/new/index.js": 'module.exports = "new";',
    "node_modules/older/index.js": 'module.exports = "older";',
    "sub/all.ts": lines(
      'import a from "~/a"; import b from "~/deep/b"; import icons from "virtual:icons";',
      'import old from "old"; import older from "older"; import text from "~/a.ts?raw";',
      'import { page } from "$app/stores";',
      "export default [a, b, icons, old, older, text, typeof page.subscribe()];",
    ),
    "sub/r.txt.presharp": giving('import all from "./all"', "all"),
  }).generate();
  expect(valueIn(p, "sub/r.txt")).toEqual(["a", "b", "icons", "new", "older", 'export default "a";', "function"]);
});

test("packages that only a bundler could load are loaded", () => {
  const p = project({
    "node_modules/bare/package.json": '{"module":"es/index.js"}',
    "node_modules/bare/es/index.js": 'export * from "./parts"; export const one = 1;',
    "node_modules/bare/es/parts/index.js": 'import { one } from ".."; export const two = () => one + 1;',
    "node_modules/styled/index.js": 'import "./a.css"; import data from "./a.json"; export default data;',
    "node_modules/styled/a.css": "a { color: red }",
    "node_modules/styled/a.json": "3",
    "node_modules/common/index.js": 'require("../styled/a.css"); exports.four = 4;',
    ...Object.fromEntries(
      ["a", "b"].map((name) => [
        `${name}.txt.presharp`,
        giving(
          'import { two } from "bare"; import three from "styled"; import { four } from "common"',
          "[two(), three, four]",
        ),
      ]),
    ),
  }).generate();
  for (const name of ["a.txt", "b.txt"]) expect(valueIn(p, name)).toEqual([2, 3, 4]);
});

test("a library can set a browser's globals", () => {
  const p = project({
    "wide.ts": "export const wide = window.innerWidth > 600;",
    "r.txt.presharp": giving('import { wide } from "./wide"', "wide"),
  });
  expect(errorsOf(p)).toEqual([expect.stringMatching(/^wide.ts:1:21: .*window is not defined.*"libraries"/)]);
  p.write({
    "browser.ts": "Object.assign(globalThis, { window: { innerWidth: 800 } });",
    "presharp.config.json": '{"libraries":["browser.ts"]}',
  }).generate();
  expect(valueIn(p, "r.txt")).toBe(true);
});

test("each failure is reported at its own place", () => {
  const helpers = {
    file: lines('export * from "./fine";', 'export * from "./gone";'),
    name: lines("export {", "  fine,", "  v,", '} from "./fine";'),
    sheet: lines("export const v = 1;", 'import "./gone.css";'),
    cycle: lines('import "./early";', "export const v = 1;"),
    lowered: lines("class A { accessor n = 1 }", "export const v = new A().n.no.more;"),
  };
  const p = project({ "fine.ts": "export const fine = 1;", "early.ts": 'import { v } from "./cycle";\n[v].at(0);' });
  for (const [name, text] of Object.entries(helpers)) {
    p.write({ [`${name}.ts`]: text, [`${name}.txt.presharp`]: giving(`import { v } from "./${name}"`, "v") });
  }
  expect(errorsOf(p).sort()).toEqual(
    [
      /^early.ts:2:2: .*Cannot access 'v'.* cycle/,
      /^file.ts:2:1: .*Cannot find ".\/gone"/,
      /^lowered.ts:2:31: .*reading 'more'/,
      /^name.ts:3:3: .*".\/fine" has no export "v"/,
      /^sheet.ts:2:1: .*Cannot find ".\/gone.css"/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("--isolate keeps a package's state from the next template", () => {
  const template = giving('import next from "counter"', "next()");
  const p = project({
    "node_modules/counter/index.js": "let count = 0; module.exports = () => ++count;",
    "a.txt.presharp": template,
    "b.txt.presharp": template,
  }).generate("--isolate");
  expect([valueIn(p, "a.txt"), valueIn(p, "b.txt")]).toEqual([1, 1]);
});
