import fc from "fast-check";
import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { check, patience } from "./check.js";

const SHARED = {
  "counter.ts": "export let count = 0; export const next = () => ++count; export const list: string[] = [];",
  "counter.cjs": "exports.count = 0;",
  "global.ts": "export const shared = globalThis as any;",
  "data.json": '{ "items": [1] }',
  "data.yaml": "items: [1]",
  "node_modules/polyfill/index.js": 'Array.prototype.last = 1; process.env.FILLED = "1";',
};

const HEADER = `<%
  import process from "node:process"; import os from "node:os"; import * as text from "presharp/text";
  import { count, next, list } from "./counter.ts"; import common from "./counter.cjs";
  import { shared } from "./global.ts"; import json from "./data.json";
%>`;

/** Each change, and an expression that would show it. */
const STATE = [
  ['process.env.SHOP = (process.env.SHOP ?? "") + "a"', "process.env.SHOP"],
  ["delete process.env.PATH", "typeof process.env.PATH"],
  ['process.env.TZ = "Asia/Tokyo"', "new Date(0).getHours()"],
  ["shared.leak = (shared.leak ?? 0) + 1", "shared.leak"],
  ['shared[Symbol.for("leak")] = 1', 'shared[Symbol.for("leak")]'],
  ["(String.prototype as any).shout = 1", '("" as any).shout'],
  ["Math.max = () => 0", "Math.max(1, 2)"],
  ["Reflect.deleteProperty(Array.prototype, 'findLast')", "typeof [].findLast"],
  ["Object.freeze(JSON)", "Object.isFrozen(JSON)"],
  ['os.type = () => "other"', 'os.type() === "other"'],
  ['Reflect.set(text.plural, "mark", 1)', "(text.plural as any).mark"],
  ['(await import("pluralize")).default.addIrregularRule("cow", "kine")', 'text.plural("cow")'],
  ["next(); list.push('a')", "[count, list]"],
  ["common.count++", "common.count"],
  ["json.items.push(2)", "json.items"],
  ['PreSharp.readData("data.yaml").items.push(2)', 'PreSharp.readData("data.yaml").items'],
  ['Reflect.set(PreSharp.defines, "mark", "1")', "PreSharp.defines.mark"],
  ['await import("polyfill")', "[([] as any).last, process.env.FILLED]"],
];

const REPORT = STATE.map(([, value]) => `${value}: <%= String(${value}) %>\n`).join("");
const templateOf = (changes) => `${HEADER}${REPORT}<% ${changes.join("; ")}; %>${REPORT}`;

/** Every change is dealt to one of the templates, so that each case tries them all. */
const TEMPLATES = 5;
const indexes = [...Array(TEMPLATES).keys()];
const shuffled = (items) => fc.shuffledSubarray(items, { minLength: items.length });
const cases = fc.tuple(shuffled(STATE.map(([change]) => change)), shuffled(indexes));

test("a template gives the same bytes alone and in a full run, in any order", patience, () =>
  check(fc.noShrink(cases), 2, ([changes, order]) => {
    const templates = indexes.map((index) => templateOf(changes.filter((_, at) => at % TEMPLATES === index)));
    const folder = project(SHARED).install("pluralize");
    // Files run in the order of their names.
    const arrange = (places) =>
      folder.write(Object.fromEntries(places.map((at, i) => [`${at}.presharp`, templates[i]])));

    arrange(indexes);
    const alone = indexes.map((index) => folder.exits(0, "--stdout", `${index}.presharp`));
    expect(new Set(alone).size).toBeGreaterThan(1);
    for (const places of [order, order.map((place) => TEMPLATES - 1 - place)]) {
      arrange(places).exits(0);
      for (const [index, place] of places.entries()) {
        const differing = folder
          .read(String(place))
          .split("\n")
          .filter((row, at) => row !== alone[index].split("\n")[at]);
        expect(differing.join(), "rows that differ from a single run").toBe("");
      }
    }
  }),
);
