// Small programs that must give the same under tsx and presharp. A probe is the text of main.ts, or several files. Its
// result is the default export of `main`. With `fails`, both must refuse it. With `differs`, the two results are given:
// docs/imports.md states each such difference.

const FIELDS = {
  "a field with no initializer": `class A { x?: number; y = 1 } export default Object.keys(new A());`,
  "a field declared again in a subclass": `class A { x = 1 } class B extends A { x!: number } export default [new B().x];`,
  "a declared field": `class A { x = 1 } class B extends A { declare x: number } export default new B().x;`,
  "a field over an inherited setter": `const log = [];
    class A { set x(v) { log.push(v) } } class B extends A { x = 1 } export default [Object.keys(new B()), log];`,
  "a static field over an inherited setter": `const log = [];
    class A { static set x(v) { log.push(v) } } class B extends A { static x = 1; static y } export default [Object.keys(B), log];`,
  "the order of parameter properties": `class A { a = 1; constructor(public b = 2, private c = 3) {} } export default Object.keys(new A());`,
  "a field that reads a parameter property": `class A { twice = this.n * 2; constructor(public n: number) {} } export default new A(4).twice;`,
  "private fields and static blocks": `class A { #n = 1; static s = 1; static { A.s++ } get n() { return this.#n } } export default [new A().n, A.s];`,
  "fields in JavaScript": { "main.js": `class A { x; y = 1 } export default Object.keys(new A());` },
};

const IMPORTS = {
  "a missing value": {
    fails: true,
    "main.ts": `import { no } from "./a"; export default [no];`,
    "a.ts": `export const yes = 1;`,
  },
  "a missing value that is never reached": {
    fails: true,
    "main.ts": `import { no } from "./a"; export const f = () => no; export default 1;`,
    "a.ts": `export const yes = 1;`,
  },
  "a missing default": {
    fails: true,
    "main.ts": `import a from "./a"; export default [a];`,
    "a.ts": `export const yes = 1;`,
  },
  "a missing value in JavaScript": {
    fails: true,
    "main.js": `import { no } from "./a.js"; export default 1;`,
    "a.js": `export const yes = 1;`,
  },
  "a missing value of a built-in module": {
    fails: true,
    "main.ts": `import { no } from "node:path"; export default [no];`,
  },
  "a missing value that is re-exported": {
    fails: true,
    "main.ts": `import { no } from "./b"; export default [no];`,
    "b.ts": `export { no } from "./a";`,
    "a.ts": `export const yes = 1;`,
  },
  "a missing value that is imported and then exported": {
    fails: true,
    "main.ts": `import { no } from "./b"; export default [no];`,
    "b.ts": `import { no } from "./a"; export { no };`,
    "a.ts": `export const yes = 1;`,
  },
  "a default does not pass through export *": {
    fails: true,
    "main.ts": `import b from "./b"; export default [b];`,
    "b.ts": `export * from "./a";`,
    "a.ts": `export default 1;`,
  },
  "a missing member of a namespace": {
    "main.ts": `import * as a from "./a"; export default typeof (a as any).no;`,
    "a.ts": `export const yes = 1;`,
  },
  "a type imported without type": {
    "main.ts": `import { T, v } from "./a"; export default v as T;`,
    "a.ts": `export type T = number; export const v = 1;`,
  },
  "an import of types only does not run": {
    "main.ts": `import { T } from "./a"; export default 1 as T;`,
    "a.ts": `throw 1; export type T = 1;`,
  },
  "a type re-exported without type": {
    differs: ["error", 1],
    "main.ts": `import { v } from "./b"; export default v;`,
    "b.ts": `export { T, v } from "./a";`,
    "a.ts": `export type T = 1; export const v = 1;`,
  },
  "the order of evaluation": {
    "main.ts": `import { log } from "./log"; log.push("main"); import "./a"; export * from "./b"; export default log;`,
    "log.ts": `export const log = [];`,
    "a.ts": `import { log } from "./log"; log.push("a");`,
    "b.ts": `import { log } from "./log"; log.push("b");`,
  },
  "an imported function has no this": {
    "main.ts": `import { f } from "./a"; export default [f(), f?.(), this === undefined];`,
    "a.ts": `export function f() { return this === undefined }`,
  },
  "the this of an imported template tag": {
    differs: [true, false],
    "main.ts": `import { f } from "./a"; export default f\`\`;`,
    "a.ts": `export function f() { return this === undefined }`,
  },
  "an import in shorthand, a class and a shadowing scope": {
    "main.ts": `import { v, A } from "./a"; class B extends A {} export default [{ v }, new B().n, ((v) => v)(3)];`,
    "a.ts": `export const v = 1; export class A { n = 2 }`,
  },
  "an import cannot be assigned": {
    "main.js": `import * as a from "./a.js"; export default [Reflect.set(a, "v", 2), a.v];`,
    "a.js": `export let v = 1;`,
  },
  "names that are strings": {
    "main.ts": `import { "a-b" as v } from "./b"; export default v;`,
    "b.ts": `export { "c d" as "a-b" } from "./a";`,
    "a.ts": `const v = 1; export { v as "c d" };`,
  },
  "destructured exports": {
    "main.ts": `import * as a from "./a"; export default { ...a };`,
    "a.ts": `export const { a, b: [c], ...d } = { a: 1, b: [2], e: 3 };`,
  },
  "one instance by every spelling": {
    "main.ts": `import a from "./d"; import b from "./d/index.js"; import c from "./d/index.ts"; export default [a === b, b === c, (await import("./d")).default === a];`,
    "d/index.ts": `export default {};`,
  },
  "top-level await": {
    "main.ts": `import { v } from "./a"; export default v;`,
    "a.ts": `export let v = 0; for await (const n of [1, 2]) v += await n;`,
  },
  "a sibling of a module that awaits": {
    differs: [
      ["b", "a"],
      ["a", "b"],
    ],
    "main.ts": `import { log } from "./log"; import "./a"; import "./b"; export default log;`,
    "log.ts": `export const log = [];`,
    "a.ts": `import { log } from "./log"; await 0; log.push("a");`,
    "b.ts": `import { log } from "./log"; log.push("b");`,
  },
  "a module that throws does so each time": {
    "main.ts": `const attempt = () => import("./a").catch((e) => e); export default (await attempt()) === (await attempt());`,
    "a.ts": `throw new Error("x"); export {};`,
  },
  JSON: {
    "main.ts": `import a from "./a.json"; import b from "./a.json" with { type: "json" }; export default [a, b];`,
    "a.json": `{"n":1,"default":2}`,
  },
  "import.meta": `export default [import.meta.url.endsWith("/main.ts"), import.meta.filename.startsWith(import.meta.dirname), import.meta.resolve("node:fs")];`,
  "imports of package.json": {
    "main.ts": `export { default } from "#a";`,
    "a.ts": `export default 1;`,
    "package.json": `{"type":"module","imports":{"#a":"./a.ts"}}`,
  },
  "a module's own Object and require": `const Object = 1, require = 2, module = 3, exports = 4; export default [Object, require, module, exports];`,
  "the code of a failed import": `export default await import("./no.js").catch((e) => e.code);`,
  "the code of a missing package": `export default await import("no-such-package").catch((e) => e.code);`,
  "the code of a path that a package hides": {
    "main.ts": `export default await import("p/hidden.js").catch((e) => e.code);`,
    "node_modules/p/package.json": `{"name":"p","exports":"./index.js"}`,
    "node_modules/p/hidden.js": ``,
  },
};

const NAMESPACES = {
  "a live binding": {
    "main.ts": `import { n, up } from "./a"; import * as a from "./a"; up(); export default [n, a.n];`,
    "a.ts": `export let n = 0; export const up = () => n++;`,
  },
  "a live binding through re-exports": {
    "main.ts": `import { n, m, ns, up } from "./b"; up(); export default [n, m, ns.n];`,
    "b.ts": `export * from "./a"; export { n as m } from "./a"; export * as ns from "./a";`,
    "a.ts": `export let n = 0; export const up = () => n++;`,
  },
  "a live binding in a TypeScript namespace": `namespace N { export let n = 0; export function up() { n++ } } N.up(); N.n += 5; N.up(); export default N.n;`,
  "merged namespaces and enums": `enum E { A, B = "b" } namespace E { export const c = 1 } const enum C { X = 1 << 2 } namespace P.Q { export const r = C.X } export default [E, P];`,
  "a const enum of another module": {
    "main.ts": `import { E } from "./a"; export default E.B;`,
    "a.ts": `export const enum E { A = 1, B }`,
  },
  "the order of a namespace's keys": {
    differs: [
      ["a", "b"],
      ["b", "a"],
    ],
    "main.ts": `import * as m from "./a"; export default Object.keys(m);`,
    "a.ts": `export const b = 1, a = 2;`,
  },
  "the kind of a namespace": {
    "main.ts": `import * as a from "./a"; export default [Object.prototype.toString.call(a), Object.getPrototypeOf(a), "__esModule" in a];`,
    "a.ts": `export const v = 1;`,
  },
  "an own export wins over export *": {
    "main.ts": `export { v as default } from "./b";`,
    "b.ts": `export * from "./a"; export const v = 2;`,
    "a.ts": `export const v = 1;`,
  },
  "one name by two stars": {
    differs: ["error", [1]],
    "main.ts": `import { v } from "./c"; export default [v];`,
    "c.ts": `export * from "./a"; export * from "./b";`,
    "a.ts": `export const v = 1;`,
    "b.ts": `export const v = 2;`,
  },
  "export * of a built-in module": {
    "main.ts": `import { posix } from "./a"; export default posix.sep;`,
    "a.ts": `export * from "node:path";`,
  },
};

const CYCLES = {
  "export * in a cycle": {
    "main.ts": `import * as a from "./a"; import * as b from "./b"; export default [a.x, a.y, b.x, b.y];`,
    "a.ts": `export * from "./b"; export const x = 1;`,
    "b.ts": `export * from "./a"; export const y = 2;`,
  },
  "a member that imports its barrel": {
    "main.ts": `export { b as default } from "./all";`,
    "all.ts": `export * from "./a"; export * from "./b";`,
    "a.ts": `export const a = 1;`,
    "b.ts": `import { a } from "./all"; export const b = a + 1;`,
  },
  "a cycle imported side by side": {
    "main.ts": `const [a, b] = await Promise.all([import("./a"), import("./b")]); export default [a.f(), b.g()];`,
    "a.ts": `import { y } from "./b"; export const x = 1, f = () => y;`,
    "b.ts": `import { x } from "./a"; export const y = 2, g = () => x;`,
  },
  "a cycle that awaits, side by side": {
    "main.ts": `const [a, b] = await Promise.all([import("./a"), import("./b")]); export default [a.f(), b.g()];`,
    "a.ts": `import { y } from "./b"; export const x = await 1, f = () => y;`,
    "b.ts": `import { x } from "./a"; export const y = await 2, g = () => x;`,
  },
  "a function is hoisted in a cycle": {
    "main.ts": `export { early as default } from "./a";`,
    "a.ts": `export { early } from "./b"; export function f() { return 1 } export default function g() { return 2 }`,
    "b.ts": `import g, { f } from "./a"; export const early = [f(), g()];`,
  },
  "an anonymous default function in a cycle": {
    differs: [2, "error"],
    "main.ts": `export { early as default } from "./a";`,
    "a.ts": `export { early } from "./b"; export default function () { return 2 }`,
    "b.ts": `import g from "./a"; export const early = g();`,
  },
  "a constant read too early": {
    "main.ts": `export { early as default } from "./a";`,
    "a.ts": `export { early } from "./b"; export const v = 1;`,
    "b.ts": `import { v } from "./a"; export let early; try { early = [v] } catch (e) { early = e.name }`,
  },
  "a module that imports itself": `import * as self from "./main"; export const v = 1; export default self.v;`,
};

const named = (code) => ({ "main.ts": `import a from "./a"; export default a.name;`, "a.ts": code });
const NAMES = {
  "a default function": named(`export default function () {}`),
  "a default async generator": named(`export default async function* () {}`),
  "a default arrow": named(`export default () => {};`),
  "a default class": named(`export default class {}`),
  "a named default": named(`export default class Own {}`),
  "a default class with a static name": named(`export default class { static name = "mine" }`),
  "a default expression is not live": {
    "main.ts": `import a from "./a"; export default a;`,
    "a.ts": `let v = 1; export default v; v = 2;`,
  },
};

const COMMON_JS = {
  "module.exports": { "main.ts": `import a, { v } from "./a.cjs"; export default [a, v];`, "a.cjs": `exports.v = 1;` },
  "a function as module.exports": {
    "main.ts": `import f from "./a.cjs"; export default f();`,
    "a.cjs": `module.exports = () => 1;`,
  },
  "export = and import require": {
    "main.cts": `import a = require("./a.cjs"); export = a.v;`,
    "a.cts": `export = { v: 1 };`,
  },
  "require.main": {
    "main.cjs": `module.exports = [require.main === module, typeof require.resolve, module.filename === __filename];`,
  },
  "require.cache": { differs: [true, false], "main.cjs": `module.exports = __filename in require.cache;` },
  "the code of a failed require": {
    "main.cjs": `module.exports = ["./no", "no-such-package"].map((id) => { try { require(id) } catch (e) { return e.code } });`,
  },
  "sloppy mode": {
    "main.cjs": `with ({ v: 010 }) module.exports = [v, (function () { return this === globalThis })(), this === exports]; return;`,
  },
  "use strict": { "main.cjs": `'use strict'; module.exports = (function () { return this === undefined })();` },
  "this in strict CommonJS": { "main.cjs": `"use strict"; this.v = 1;` },
  "sloppy mode beside import()": {
    "main.cjs": `var package = 010, f = () => import("node:fs"); with ({}) module.exports = [package, this === exports];`,
  },
  "use strict beside import()": {
    "main.cjs": `"use strict"; var f = () => import("node:fs"); module.exports = (function () { return this === undefined })();`,
  },
  "use strict in one function": {
    "main.cjs": `function f() { "use strict" } module.exports = (function () { return this === globalThis })();`,
  },
  "a cycle of require": {
    "main.cjs": `exports.a = 1; exports.seen = require("./b.cjs"); exports.z = 2;`,
    "b.cjs": `module.exports = Object.keys(require("./main.cjs"));`,
  },
  "require of TypeScript and JSON": {
    "main.cjs": `const a = require("./a.cts"); module.exports = [a.v, a.default, a.__esModule, require("./b.json")];`,
    "a.cts": `export const v: number = 1; export default 2;`,
    "b.json": `[3]`,
  },
  "require after a module has thrown": {
    "main.cjs": `exports.runs = 0; for (const _ of [1, 2]) try { require("./a.cjs") } catch {}`,
    "a.cjs": `require("./main.cjs").runs++; throw 1;`,
  },
  "an empty module": { "main.ts": `import a from "./a.cjs"; export default a;`, "a.cjs": `` },
  "a hashbang": { "main.cjs": `#!/usr/bin/env node\nmodule.exports = 1;` },
  "the default of compiled CommonJS": {
    "main.ts": `import a from "./a.cjs"; export default a;`,
    "a.cjs": `Object.defineProperty(exports, "__esModule", { value: true }); exports.default = 1;`,
  },
  "the conditions of a package": {
    "main.ts": `import a from "p"; import b from "./b.cjs"; export default [a, b];`,
    "b.cjs": `module.exports = require("p");`,
    "node_modules/p/package.json": `{"exports":{"import":"./i.mjs","require":"./r.cjs"}}`,
    "node_modules/p/i.mjs": `export default "import";`,
    "node_modules/p/r.cjs": `module.exports = "require";`,
  },
};

const NEW_SYNTAX = {
  "standard decorators": `const log = [];
    const note = (value, { kind, name, addInitializer }) => { log.push(kind + " " + name); addInitializer(() => log.push("init " + name)) };
    const double = () => (n) => n * 2;
    @note class A { @note m() {} @double f = 2; @note static get g() { return 1 } }
    export default [new A().f, A.name, log];`,
  "a decorator after export": {
    "main.ts": `import { A } from "./a"; export default A.v;`,
    "a.ts": `const swap = () => class { static v = 1 }; export @swap class A {}`,
  },
  "a decorator in JavaScript": {
    differs: ["error", 4],
    "main.js": `const double = () => (n) => n * 2; class A { @double f = 2 } export default new A().f;`,
  },
  accessor: `class A { accessor n = 1; static accessor s = 2 } const a = new A(); a.n++; export default [a.n, A.s, Object.keys(a)];`,
  using: `const log = []; const open = (n) => ({ [Symbol.dispose]: () => log.push(n) });
    { using a = open(1), b = open(2); log.push(0) } export default log;`,
  "await using at the top": {
    "main.ts": `import { log } from "./a"; export default log;`,
    "a.ts": `export const log = []; await using a = { async [Symbol.asyncDispose]() { log.push(2) } }; log.push(1);`,
  },
  "an error while disposing": `let error; try { using a = { [Symbol.dispose]() { throw 1 } }; throw 2 } catch (e) { error = e } export default [error.name, error.error, error.suppressed];`,
};

const H = `const h = (tag, props, ...children) => [tag, props, children], Frag = "frag";`;
const RUNTIME = {
  "node_modules/ui/package.json": `{"type":"module","exports":{"./jsx-runtime":"./jsx.js"}}`,
  "node_modules/ui/jsx.js": `export const jsx = (tag, props) => ["ui", tag, props], jsxs = jsx, Fragment = "frag";`,
};

/** Each group has one tsconfig, and so one tsx process. */
export const GROUPS = [
  {
    compilerOptions: {
      target: "ES2022",
      paths: { constants: ["./shared/constants.ts"], "@/*": ["./no/*", "./shared/*"] },
    },
    files: { "shared/constants.ts": `export const OWN = 1;` },
    probes: {
      ...FIELDS,
      ...IMPORTS,
      ...NAMESPACES,
      ...CYCLES,
      ...NAMES,
      ...COMMON_JS,
      ...NEW_SYNTAX,
      "a path with the name of a built-in module": `import { OWN } from "constants"; import c from "node:constants"; export default [OWN, "O_RDONLY" in c];`,
      "the second target of a path": `export { OWN as default } from "@/constants";`,
      "JSX pragmas": { "main.tsx": `/** @jsx h */\n/** @jsxFrag Frag */\n${H} export default <><a b="c">d</a></>;` },
      "an imported JSX factory": {
        "main.tsx": `/** @jsx h */\nimport { h } from "./h"; export default <a />;`,
        "h.ts": `export ${H}`,
      },
      "React in scope": {
        "main.tsx": `import React from "./react"; export default <a />;`,
        "react.ts": `export default { createElement: (tag) => tag };`,
      },
      "the pragma for a JSX runtime": {
        ...RUNTIME,
        "main.tsx": `/** @jsxRuntime automatic */\n/** @jsxImportSource ui */\nexport default <a b="c" />;`,
      },
    },
  },
  {
    compilerOptions: {
      target: "ES2020",
      jsx: "react",
      jsxFactory: "h",
      jsxFragmentFactory: "Frag",
      experimentalDecorators: true,
    },
    probes: {
      ...FIELDS,
      jsxFactory: {
        "main.tsx": `import { h, Frag } from "./h"; export default <><a {...{ b: 1 }} /></>;`,
        "h.ts": `export ${H}`,
      },
      "experimental decorators": `const log = []; const note = (...all) => void log.push([all[1], typeof all[2]]);
        @note class A { @note f = 1; @note m(@note p) {} } export default log;`,
      "jsxFactory beside using": {
        "main.tsx": `import { h, Frag } from "./h"; { using a = null } export default <><a /></>;`,
        "h.ts": `export ${H}`,
      },
    },
  },
  {
    compilerOptions: {
      target: "ESNext",
      useDefineForClassFields: false,
      jsx: "react-jsx",
      jsxImportSource: "ui",
      verbatimModuleSyntax: true,
    },
    probes: {
      ...FIELDS,
      jsxImportSource: { ...RUNTIME, "main.tsx": `export default <><a key="k">b</a></>;` },
      "an unused import runs": {
        "main.ts": `import { log } from "./log"; import { v } from "./a"; export default log;`,
        "log.ts": `export const log = [];`,
        "a.ts": `import { log } from "./log"; export const v = log.push(1);`,
      },
    },
  },
];
