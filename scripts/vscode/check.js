// Uses the packed extension in real VS Code: `.ci/on-node 24 node scripts/vscode/check.js`. presharp must be built.
import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { root, withVsCode, write } from "./host.js";

const lines = (...rows) => `${rows.join("\n")}\n`;
const [LINE, SUGGESTION, LENS] = [".view-line", ".suggest-widget .monaco-list-row", ".codelens-decoration a"];
const [HOVER, MESSAGE, STATUS] = [".monaco-hover", ".notification-list-item", ".statusbar-item"];
const loop = lines(
  "// PRESHARP_TEMPLATE",
  '// <% for (const flavour of ["mint", "plum"]) { %>',
  '// export const <%= flavour %> = "tea";',
  "// <% } %>",
);

const files = {
  ".vscode/settings.json": "{}",
  "teas.ts": loop,
  "saved.ts": loop,
  "typing.ts": lines("// PRESHARP_TEMPLATE", "// <% const flavour = 'mint' %>", "// <%=  %>", "// <%@  %>"),
  "notes.md": lines("# Notes", "", "<!-- PRESHARP_TEMPLATE <%=  %> -->"),
  "wrong.ts": lines("// PRESHARP_TEMPLATE", "// <%= PreSharp.nothing %>"),
  "list.txt.presharp": lines("first", "<%= 6 * 7 %>"),
  "folds.ini": lines(
    "outer",
    "  indented",
    "; PRESHARP_TEMPLATE <%= 'made' %>",
    "; #region PreSharp Generated",
    "made",
    "; #endregion PreSharp Generated",
  ),
  "folds.ts": lines(
    "const outer = [",
    '"unindented",',
    "];",
    "// PRESHARP_TEMPLATE <%= 'let made;' %>",
    "// #region PreSharp Generated",
    "let made;",
    "// #endregion PreSharp Generated",
  ),
  "old/node_modules/presharp/package.json": '{ "version": "0.1.0" }',
  "old/dated.ts": loop,
  "own/node_modules/presharp/package.json": fs.readFileSync(path.join(root, "package.json")),
  "own/second.ts": loop,
};

await withVsCode({ files, asksForTrust: true }, async (code, folder) => {
  const read = (name) =>
    fs.existsSync(path.join(folder, name)) ? fs.readFileSync(path.join(folder, name), "utf8") : "";
  async function stored(name, pattern) {
    for (let tries = 0; tries < 300 && !pattern.test(read(name)); tries++) await setTimeout(100);
    assert.match(read(name), pattern);
  }
  async function step(name, body) {
    try {
      await body();
      console.log(`ok    ${name}`);
    } catch (error) {
      const picture = path.join(os.tmpdir(), `presharp-${name.replace(/\W+/g, "-")}.png`);
      await code.page.screenshot({ path: picture });
      console.log(`FAIL  ${name}: ${error.message}\nSee ${picture}`);
      process.exitCode = 1;
    }
    await code.press("Escape", "Escape");
  }
  async function folds(file, inner) {
    await code.open(file);
    await code.sees(".codicon-folding-expanded");
    await code.command("PreSharp: Fold Generated Blocks");
    await code.seesNo(LINE, /^(let\s)?made/);
    await code.sees(LINE, inner);
    await code.goTo(1);
    await code.press("Control+Shift+BracketLeft");
    await code.seesNo(LINE, inner);
  }

  await step("an untrusted workspace starts nothing", async () => {
    await code.sees(STATUS, "Restricted Mode");
    await code.open("teas.ts");
    await code.command("PreSharp: Generate This File");
    await code.sees(MESSAGE, "Trust this workspace");
    assert.equal(await code.find(LENS).count(), 0);
  });
  await step("blocks fold beside indentation, also without trust", () => folds("folds.ini", "indented"));
  await step("trust starts the server", async () => {
    await code.command("Workspaces: Manage Workspace Trust");
    await code.find(".workspace-trust-editor .monaco-button", /^Trust/).click();
    await code.seesNo(STATUS, "Restricted Mode");
    await code.press("Escape");
    await code.open("teas.ts");
    await code.sees(LENS, "Generate with presharp");
  });
  await step("blocks fold beside the language's own ranges", async () => {
    // VS Code's own TypeScript support stays off after an untrusted start.
    await Promise.all([code.page.waitForEvent("load"), code.command("Developer: Reload Window")]);
    await code.sees(LENS);
    await code.open("folds.ts");
    await code.goTo(1, 8);
    await code.sees(".monaco-breadcrumb-item", "outer");
    await folds("folds.ts", "unindented");
  });
  await step("suggestions open as a word is typed in a comment", async () => {
    await code.open("typing.ts");
    await code.goTo(3, 8);
    await code.type("fla");
    await code.sees(`${SUGGESTION}:has(.codicon-symbol-variable)`, "flavour");
    await code.press("Tab");
    await code.type(".toU");
    await code.sees(SUGGESTION, "toUpperCase");
    await code.press("Escape");
    await code.goTo(4, 8);
    await code.type("Inc");
    await code.sees(SUGGESTION, "Include");
  });
  await step("and in Markdown", async () => {
    await code.open("notes.md");
    await code.goTo(3, 28);
    await code.type("Ma");
    await code.sees(SUGGESTION, "Math");
  });
  await step("a type error is marked", async () => {
    await code.open("wrong.ts");
    await code.sees(".squiggly-error");
    await code.press("F8");
    await code.sees(".marker-widget", "Property 'nothing' does not exist");
  });
  await step("a hover gives the type", async () => {
    await code.open("teas.ts");
    await code.goTo(3, 23);
    await code.command("Show or Focus Hover");
    await code.sees(HOVER, "flavour: string");
  });
  await step("the lens generates, and undo takes it back", async () => {
    await code.find(LENS, "Generate with presharp").click();
    await code.sees(LINE, /const\splum/);
    await stored("teas.ts", /const plum/);
    await code.goTo(1);
    await code.press("Control+z");
    await code.seesNo(LINE, /const\splum/);
  });
  await step("the command generates, and leaves unsaved work unsaved", async () => {
    await code.goTo(2, 31);
    await code.type("pepper");
    await code.press("Escape");
    await code.command("PreSharp: Generate This File");
    await code.sees(LINE, /const\speppermint/);
    await code.sees(".tab.active.dirty");
    assert.doesNotMatch(read("teas.ts"), /pepper/);
  });
  await step("the command and the hover lead to the origin", async () => {
    await code.goTo(7, 2);
    await code.command("PreSharp: Go to the Template That Wrote This Line");
    await code.sees(STATUS, "Ln 3, Col 4");
    await code.goTo(6, 2);
    await code.command("Show or Focus Hover");
    await code.find(`${HOVER} a`, "Go to what wrote this line").click();
    await code.sees(STATUS, "Ln 3, Col 4");
  });
  await step("a whole file is stored with its lock, and leads back", async () => {
    await code.open("list.txt.presharp");
    await code.command("PreSharp: Generate This File");
    await stored("list.txt", /^first\n42\n$/);
    await stored("presharp.lock", /list\.txt/);
    await code.open("list.txt");
    await code.goTo(2, 2);
    await code.command("Show or Focus Hover");
    await code.find(`${HOVER} a`, "list.txt.presharp").click();
    await code.sees(".tab.active", "list.txt.presharp");
  });
  await step("saving generates only when that is turned on", async () => {
    await code.open("saved.ts");
    await code.goTo(5);
    await code.type(" ");
    await code.press("Control+s");
    await stored("saved.ts", /\n $/);
    await setTimeout(3000);
    assert.doesNotMatch(read("saved.ts"), /const plum/);
    await code.open(".vscode/settings.json");
    await code.goTo(1, 2);
    await code.page.keyboard.insertText('"presharp.generateOnSave": true');
    await code.press("Control+s");
    await stored(".vscode/settings.json", /true/);
    await setTimeout(3000);
    await code.open("saved.ts");
    await code.press("Backspace", "Control+s");
    await stored("saved.ts", /const plum/);
    await code.seesNo(".tab.active.dirty");
  });
  await step("a package with its own presharp gets its own server", async () => {
    const copy = path.join(folder, "own/node_modules/presharp");
    for (const name of ["bin", "dist"]) fs.cpSync(path.join(root, name), path.join(copy, name), { recursive: true });
    fs.symlinkSync(path.join(root, "node_modules"), path.join(copy, "node_modules"));
    await code.open("own/second.ts");
    await code.find(LENS, "Generate with presharp").click();
    await stored("own/second.ts", /const plum/);
    assert.equal(await code.page.locator(LENS).count(), 1);
  });
  await step("an old presharp and a missing one are named", async () => {
    await code.open("old/dated.ts");
    await code.sees(MESSAGE, "This project has presharp 0.1.0");
    fs.unlinkSync(path.join(folder, "node_modules/presharp"));
    write(folder, { "package-lock.json": "{}" });
    await code.sees(MESSAGE, "presharp is not installed");
  });
});
