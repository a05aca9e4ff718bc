import { describe, expect, test } from "vitest";
import { block, lines, region } from "../support/project.js";
import { sharedEditor } from "./session.js";

const LIST = region(
  "<% for (const n of [1, 2]) { %>",
  "const a<%= n %> = 0;",
  "<% } %>",
  '<%@ Include Path="_end.presharp" %>',
);
const session = sharedEditor(
  {
    "list.ts": `// by hand\n${LIST}`,
    "_end.presharp": "// the end\n",
    "templates/far.presharp": lines('<%@ Output Path="../out/far.txt" %>', "first", "<%= 1 + 1 %>"),
    "helper.ts": lines("export function risky(): string {", '  throw new Error("from the helper");', "}"),
    "values/package.json": '{ "version": "0" }\n',
  },
  (folder) => folder.generate(),
);
const generate = (name) => session.editor.run("presharp.generate", session.editor.uriOf(name));
const actionsAt = (name, marked, context = {}) => {
  const { textDocument, position } = session.editor.at(name, marked);
  const range = { start: position, end: position };
  return session.editor.ask("codeAction", { textDocument, range, context: { diagnostics: [], ...context } });
};

describe("generating", () => {
  test("by a lens or an action edits the buffer, from other buffers, and leaves the disk alone", async () => {
    const { editor, folder } = session;
    const stored = folder.read("list.ts");
    const text = stored.replace("[1, 2]", "[1, 2, 3]").replaceAll("\n", "\r\n");
    editor.type("_end.presharp", "// 😀\n");
    const { textDocument } = editor.type("list.ts", text);
    const [lens, ...others] = await editor.ask("codeLens", { textDocument });
    expect([lens.range.start.line, others]).toEqual([1, []]);
    expect((await actionsAt("list.ts", "‸for")).map(({ command }) => command)).toEqual([lens.command]);
    expect(await actionsAt("list.ts", "by ‸hand")).toEqual([]);
    // Editors ask like this for what they may apply unasked.
    expect(await actionsAt("list.ts", "‸for", { only: ["source.fixAll"] })).toEqual([]);

    await editor.run(lens.command.command, ...lens.command.arguments);
    expect(editor.text("list.ts")).toBe(text.replace("// the end", "const a3 = 0;\r\n// 😀"));
    expect(folder.read("list.ts")).toBe(stored);
    const { version } = editor.buffers.get("list.ts");
    await generate("list.ts");
    expect([editor.buffers.get("list.ts").version, editor.messages]).toEqual([version, []]);
  });

  test("makes, changes and deletes whole files with their lock, saved or not, as a run would", async () => {
    const { editor, folder } = session;
    const writing = (name, text) => editor.type("whole/a.presharp", `<%@ Output Path="${name}" %>\n${text}\n`);
    const saveAll = () => [...editor.buffers.keys()].forEach((name) => editor.save(name));
    for (const text of ["one", "two"]) {
      writing("a.txt", text);
      await generate("whole/a.presharp");
      expect(editor.text("whole/a.txt")).toBe(`${text}\n`);
      expect([...editor.problems("whole/a.presharp"), ...editor.messages]).toEqual([]);
    }
    const { contents } = await editor.ask("hover", editor.at("whole/a.txt", "t‸wo"));
    expect(contents.value).toContain("a.presharp:1");
    saveAll();
    folder.exits(0, "--check", "whole");

    editor.close();
    writing("b.txt", "three");
    await generate("whole/a.presharp");
    saveAll();
    expect([folder.exists("whole/a.txt"), folder.read("whole/b.txt")]).toEqual([false, "three\n"]);
    folder.exits(0, "--check", "whole");
  });

  test("shows errors at their place until that is edited, and changes nothing", async () => {
    const { editor } = session;
    const text = region('<% import { risky } from "./helper" %>', "😀 <%= risky() %>");
    editor.type("a.ts", text);
    await generate("a.ts");
    expect([editor.text("a.ts"), editor.messages]).toEqual([text, [expect.stringContaining("from the helper")]]);
    expect(await editor.check("helper.ts")).toEqual([expect.stringMatching(/^2:9 new: PS3/)]);
    const [{ location }] = editor.published.get("helper.ts").diagnostics[0].relatedInformation;
    expect(editor.places([location])).toEqual([expect.stringMatching(/^a\.ts:3:/)]);
    expect(await editor.check("helper.ts", 'export const risky = () => "";')).toEqual([]);
  });

  test("shows a warning where its line has moved to", async () => {
    const { editor } = session;
    editor.type("a.ts", `${region("one", "two")}\n${region('<% PreSharp.warn("mind") %>')}`);
    await generate("a.ts");
    expect(editor.problems("a.ts")).toEqual([expect.stringMatching(/^10:\d+ (PreSharp|warn): PS/)]);
  });

  test("loses nothing that is hand-written or unsaved", async () => {
    const { editor } = session;
    editor.type("helper.ts.presharp", "text");
    await generate("helper.ts.presharp");
    expect(editor.messages.pop()).toContain("presharp did not write it");

    editor.type("values/a.ts", region('<% PreSharp.setJson("package.json", "version", "1") %>'));
    await generate("values/a.ts");
    await generate("values/a.ts");
    expect([editor.text("values/package.json"), editor.messages]).toEqual(['{ "version": "1" }\n', []]);
    editor.type("values/package.json", '{ "version": "0", "mine": 1 }\n');
    await generate("values/a.ts");
    expect(editor.messages.pop()).toContain("Save it first");

    editor.type("a.ts", region("<%= 1 %>"));
    const running = generate("a.ts");
    await editor.ask("codeLens", { textDocument: { uri: editor.uriOf("a.ts") } });
    editor.type("a.ts", `// typed meanwhile\n${region("<%= 1 %>")}`);
    await running;
    expect(editor.text("a.ts")).toMatch(/^\/\/ typed meanwhile\n\/\/ PRESHARP_TEMPLATE\n\/\/ <%= 1 %>\n/);
  });

  test("survives a template that prints or ends its process, and refuses bad arguments", async () => {
    const { editor } = session;
    editor.type("a.ts", region('<% import { exit, stdout } from "node:process"; stdout.write("\\n"); exit(1) %>'));
    await generate("a.ts");
    expect(editor.problems("a.ts")).toEqual([expect.stringMatching(/^[12]:.*: PS3/)]);
    await expect(editor.run("presharp.generate", 1)).rejects.toThrow("with a file's URI");
    await expect(editor.run("presharp.origin", editor.uriOf("a.ts"), -1)).rejects.toThrow("and a line");
    await generate("gone.ts");
    expect(editor.messages.at(-1)).toContain("There is no file");
  });
});

describe("a generated line", () => {
  const origin = (name, marked) => {
    const { textDocument, position } = session.editor.at(name, marked);
    return session.editor.run("presharp.origin", textDocument.uri, position.line);
  };

  test("has a hover that links to its template and to the command", async () => {
    const { editor } = session;
    const hover = async (name, marked) => (await editor.ask("hover", editor.at(name, marked)))?.contents.value;
    const text = await hover("list.ts", "a‸2");
    expect(text).toContain(`[list.ts:2](${editor.uriOf("list.ts")}#L2)`);
    const [, words] = /\(command:presharp\.origin\?(.*?)\)/.exec(text);
    expect(JSON.parse(decodeURIComponent(words))).toEqual([editor.uriOf("list.ts"), 8]);
    expect(await hover("out/far.txt", "fi‸rst")).toContain("../templates/far.presharp:1");
    for (const place of ["by ‸hand", "#re‸gion", "#end‸region"]) expect(await hover("list.ts", place)).toBeUndefined();
  });

  test("leads to the text or tag that wrote it, in buffers that are not saved too", async () => {
    const { editor, folder } = session;
    editor.type("list.ts", `\n\n${folder.read("list.ts")}`);
    const { command } = (await actionsAt("list.ts", "a‸2")).at(-1);
    const found = await editor.run(command.command, ...command.arguments);
    expect(editor.places([found])).toEqual(["list.ts:6:4 "]);
    expect(editor.shown.at(-1)).toMatchObject({ uri: found.uri, selection: found.range });
    expect(editor.places([await origin("list.ts", "the ‸end")])).toEqual(["_end.presharp:1:1 "]);
    editor.type("templates/far.presharp", `<%# a note %>\n${folder.read("templates/far.presharp")}`);
    expect(editor.places([await origin("out/far.txt", "‸2")])).toEqual(["templates/far.presharp:4:1 "]);
  });

  test("is told from one that is hand-written or stale", async () => {
    const { editor } = session;
    editor.type("a.ts", `// mine\n${region("new")}${block("old")}`);
    expect([await origin("a.ts", "‸mine"), await origin("a.ts", "‸old")]).toEqual([null, null]);
    expect(editor.messages).toEqual(["presharp: Line 1 is hand-written.", expect.stringContaining("or is stale")]);
  });
});
