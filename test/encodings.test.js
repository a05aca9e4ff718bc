import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { block, lines, project, region } from "./support/project.js";

const crlf = (text) => text.replaceAll("\n", "\r\n");
const latin1 = (text) => Buffer.from(text, "latin1");
const template = region("<%= 'é' + 1 %>");

describe("a file with regions", () => {
  test.each([
    ["UTF-8 with a byte-order mark", (text) => Buffer.from(`\uFEFF${text}`)],
    ["UTF-16 LE", (text) => Buffer.from(`\uFEFF${crlf(text)}`, "utf16le")],
    ["UTF-16 BE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["UTF-16 with no byte-order mark", (text) => Buffer.from(text, "utf16le")],
    ["CR line ends", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
  ])("keeps %s, on disk and through standard input", (_, save) => {
    const folder = project({ "a.ts": save(template) });
    const piped = folder.run("-", { input: save(template), encoding: "buffer" });
    expect(folder.generate().bytes("a.ts")).toEqual(save(template + block("é1")));
    expect(piped.stdout).toEqual(folder.bytes("a.ts"));
  });

  test("gives each block the line ends of its marker line", () => {
    const folder = project({ "a.ts": `a\r\n${region("x")}b\r${crlf(region("<%= 'y\\nz' %>"))}c` }).generate();
    expect(folder.read("a.ts")).toBe(
      `a\r\n${region("x")}${block("x")}b\r${crlf(region("<%= 'y\\nz' %>") + block("y", "z"))}c`,
    );
  });

  test("keeps its seal when git changes the line ends", () => {
    const folder = project({ "a.ts": template }).generate("--seal");
    expect(folder.write({ "a.ts": crlf(folder.read("a.ts")) }).exits(0, "--check")).toMatch(/up to date/);
  });

  test("in a legacy encoding needs --encoding once its template or output is not ASCII", () => {
    const folder = project({ "a.ts": latin1(template), "b.ts": latin1(`\xA9\n${region('<%= "\\u20ac" %>')}`) });
    expect(folder.exits(2)).toMatch(/a\.ts:2:9: error PS4005.*--encoding[^]*b\.ts:2:1: error PS4005.*U\+20AC/);
    folder.generate("--encoding", "windows-1252");
    expect(folder.bytes("a.ts")).toEqual(latin1(template + block("é1")));
    expect(folder.bytes("b.ts").includes(latin1(block("\x80")))).toBe(true);
  });

  test.each([
    ["a character that its encoding lacks", "\\u4e2d", /U\+4E2D, which latin1 cannot hold/],
    ["a zero byte", "\\0", /U\+0000, which is not text/],
  ])("refuses output with %s", (_, escape, message) => {
    const before = latin1(`\xA9\n${region(`<%= "${escape}" %>`)}`);
    const folder = project({ "a.ts": before });
    expect(folder.exits(2, "--encoding", "latin1")).toMatch(message);
    expect(folder.bytes("a.ts")).toEqual(before);
  });

  test("reports positions under CRLF and tabs", () => {
    const folder = project({
      "a.ts": crlf(lines("\t/* PRESHARP_TEMPLATE", "\t<% let a: number", "\t\ta = nope %>", "\t*/")),
    });
    expect(folder.exits(2)).toContain("a.ts:3:7: error PS3001");
  });

  test("is passed over by a walk when it is binary", () => {
    expect(project({ "a.bin": `\0\0\0\n${region("a")}` }).exits(0)).toMatch(/No templates found/);
  });

  test("is refused above 64 MiB", () => {
    const folder = project({ "a.ts": region("a") });
    fs.truncateSync(folder.path("a.ts"), 64 * 1024 * 1024 + 1);
    expect(folder.exits(2, "a.ts")).toMatch(/a\.ts:1:1: error PS4006/);
  });
});

test("a new whole file gets LF, and an existing one keeps its line ends", () => {
  const folder = project({ "a.txt.presharp": crlf("a\nb\n") }).generate();
  expect(folder.read("a.txt")).toBe("a\nb\n");
  folder.write({ "a.txt": crlf("a\nb\n"), "presharp.lock": crlf(folder.read("presharp.lock")) }).exits(0, "--check");
  expect(folder.write({ "a.txt.presharp": "c\n" }).exits(0)).not.toMatch(/warning/);
  expect(folder.read("a.txt")).toBe("c\r\n");
});
