import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { run } from "../../dist/index.js";
import { project } from "../support/project.js";
import { check, commentLines, indent, lineEnd, oneOf, patience, soup, style } from "./check.js";

const UNICODE = ["é", "日本", "😀", "\u2028", "\u0085", "\uFEFF", "\u00A0", "ਊ", "ഊ"];
const utf16be = (text) => Buffer.from(text, "utf16le").swap16();
const unicode = (encode, bom, tail = []) => ({ encode, bom, tail, letters: UNICODE, strays: [] });
/** `strays` are bytes that do not survive decoding and encoding again. The first line makes the file no UTF-8. */
const legacy = (name, letters, strays, isNamed) => ({
  encode: (text) => iconv.encode(text, name),
  name: isNamed ? name : undefined,
  letters: isNamed ? letters : [],
  strays: [...strays, ...letters.map((letter) => [...iconv.encode(letter, name)])],
  bom: [...iconv.encode(`${letters[0]} .\n`, name)],
  tail: [],
});
const ENCODINGS = [
  unicode(Buffer.from, []),
  unicode(Buffer.from, [0xef, 0xbb, 0xbf]),
  unicode((text) => Buffer.from(text, "utf16le"), [0xff, 0xfe]),
  unicode(utf16be, [0xfe, 0xff]),
  // Without a mark; then with half a surrogate pair, and a last byte that belongs to no character.
  unicode((text) => Buffer.from(text, "utf16le"), [0x78, 0, 10, 0]),
  unicode(utf16be, [0, 0x78, 0, 10]),
  unicode(utf16be, [0xfe, 0xff, 0xd8, 0, 0, 10], [0x20]),
  { ...unicode(Buffer.from, [0xef, 0xbb, 0xbf, 0xff, 10]), letters: [], strays: [[0xc3], [0xc3, 0xa9]] },
  ...[true, false].flatMap((isNamed) => [
    legacy("windows-1252", ["é", "€", "\u00A0"], [[0x81], [0x9d]], isNamed),
    legacy("shift_jis", ["日本", "表", "ソ"], [[0x81], [0xed, 0x40], [0x87, 0x90], [0xff]], isNamed),
    legacy("gb18030", ["汉", "😀"], [[0x81], [0x81, 0x30], [0xa3, 0xa0]], isNamed),
    legacy("koi8-r", ["Ж", "ё"], [], isNamed),
  ]),
];

const WORDS = ["a", "b1", " ", "\t", "=", ";", "$&", "$1", "%>", "\\", "'", '"', "#", "sharp", "_template"];
/** Lines that look like the start of something, or hide a marker, and leave nothing open. */
const DECOYS = [
  "",
  "  ",
  "x = '// PRESHARP_TEMPLATE';",
  "x(); // PRESHARP_TEMPLATE",
  "x = `${`}`}`; /* ` */",
  "x = /[`/]/;",
  "x = <%= 1 %>;",
  "x // #endregion PreSharp Generated",
];
/** Output that would open a comment, a literal or a fence, were it taken for part of the file. */
const TRAPS = ["`", "```", "/*", "<!--", "// PRESHARP_TEMPLATE", "# presharp_template", "=======", " ", ""];

function files({ letters, strays }) {
  const words = soup([...WORDS, ...letters], 5);
  const handWritten = fc
    .record({
      text: fc.oneof(
        oneOf(...DECOYS),
        words.map((text) => `x${text}`),
      ),
      stray: oneOf([], ...strays),
      end: lineEnd,
    })
    .map((line) => (line.text === "" ? { ...line, end: "\r\n" } : line));
  const ascii = (text) => JSON.stringify(text).replace(/[^\w"\\ ]/g, escapeUnit);
  /** Lines of template, and the lines that they write. */
  const part = fc.oneof(
    words.map((text) => ({ rows: [`t${text}`], output: [`t${text}`] })),
    fc
      .tuple(fc.oneof(words, oneOf(...TRAPS)), lineEnd)
      .map(([text, end]) => ({ rows: [`<%= ${ascii(`v${end}${text || "."}`)} %>`], output: ["v", text || "."] })),
    fc.nat(2).map((count) => ({
      rows: [`<% for (let i = 0; i < ${count};`, "  i++) { %>", "  n<%= i %>", "", "<% } %>"],
      output: ["  n0", "", "  n1", ""].slice(0, count * 2),
    })),
  );
  const region = fc.record({
    style,
    margin: indent,
    end: lineEnd,
    laterEnd: fc.option(lineEnd, { freq: 2 }),
    parts: fc.array(part, { maxLength: 3 }),
    old: fc.option(fc.record({ gap: fc.nat(2), body: fc.array(oneOf("old", ...TRAPS), { maxLength: 3 }) }), {
      freq: 2,
    }),
    after: fc.array(handWritten, { maxLength: 3 }),
  });
  return fc.record({
    name: oneOf("a.ts", "a.tsx", "a.js", "a.css", "a.md", "a.mdx", "a.sql", "a.html", "Makefile"),
    before: fc.array(handWritten, { maxLength: 3 }),
    regions: fc.array(region, { minLength: 1, maxLength: 4 }),
    endsWithLineEnd: fc.boolean(),
    seal: fc.boolean(),
    isNamed: fc.boolean(),
  });
}

function escapeUnit(unit) {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** The file's bytes at one stage: "old", "generated" or "cleaned". It is built without any of presharp's code. */
function bytesOf(encoding, file, stage) {
  const lines = [...file.before];
  for (const { style, margin, end, laterEnd, parts, old, after } of file.regions) {
    const marker = (word) =>
      margin + ((/\.[jt]sx?$/.test(file.name) && style.scriptMarker) || style.marker).replace("@", word);
    const [first, ...rest] = commentLines(
      style,
      margin,
      parts.flatMap(({ rows }) => rows),
    );
    // An empty line between a CR and an LF would be no line at all.
    const restEnd = rest.includes("") ? end : (laterEnd ?? end);
    const comment = [{ text: first, end }, ...rest.map((text) => ({ text, end: restEnd }))];
    const gap = Array.from({ length: old?.gap ?? 0 }, () => ({ text: " ", end }));
    const output = parts.flatMap((each) => each.output).map((row) => row && margin + row);
    const body = { old: old?.body, generated: output, cleaned: [] }[stage];
    const block = body && [marker("region PreSharp Generated"), ...body, marker("endregion PreSharp Generated")];
    const isLast = after.length === 0 && file.regions.at(-1).after === after;
    // A comment that ends the file gets the line end of its marker.
    if (isLast && !old && !file.endsWithLineEnd) comment.at(-1).end = end;
    lines.push(...comment, ...gap, ...(block ?? []).map((text) => ({ text, end })), ...after);
  }
  if (!file.endsWithLineEnd) lines.push({ ...lines.pop(), end: "" });
  const encoded = lines.flatMap(({ text, stray = [], end }) => [
    encoding.encode(text),
    Buffer.from(text.startsWith("x") ? stray : []),
    encoding.encode(end),
  ]);
  return Buffer.concat([Buffer.from(encoding.bom), ...encoded, Buffer.from(encoding.tail)]);
}

/** A marker that is the file's last line has no line end of its own to go by. */
const hasOwnLineEnds = ({ regions, endsWithLineEnd }) => {
  const { parts, style, old, after } = regions.at(-1);
  return endsWithLineEnd || old || after.length > 0 || style.close || parts.length > 0;
};

function withoutSeals(bytes, { encode }) {
  const [opening, whole] = [encode(" (seal "), encode(" (seal 01234567)")];
  const at = bytes.indexOf(opening);
  if (at < 0) return { bytes, seals: 0 };
  const rest = withoutSeals(bytes.subarray(at + whole.length), { encode });
  return { bytes: Buffer.concat([bytes.subarray(0, at), rest.bytes]), seals: rest.seals + 1 };
}

test("a run changes only generated blocks, a second nothing, and a clean is undone by a run", patience, async () => {
  const cases = fc.oneof(
    ...ENCODINGS.map((encoding) => fc.tuple(fc.constant(encoding), files(encoding).filter(hasOwnLineEnds))),
  );
  await check(cases, 150, async ([encoding, file]) => {
    const { name, seal, regions } = file;
    // In a folder that an earlier case has used, the old block would be a hand edit.
    const folder = project();
    const options = {
      cwd: folder.dir,
      paths: [file.isNamed ? name : `*${name}`],
      format: "none",
      encoding: encoding.name,
    };
    const step = async (extra, stage) => {
      const result = await run({ ...options, ...extra });
      expect(result.diagnostics.map(({ code, message }) => `${code} ${message}`).join()).toBe("");
      const { bytes, seals } = withoutSeals(folder.bytes(name), encoding);
      expect(bytes.toString("latin1")).toBe(bytesOf(encoding, file, stage).toString("latin1"));
      expect(seals).toBe(seal ? regions.length : 0);
      return result.changes;
    };
    folder.write({ [name]: bytesOf(encoding, file, "old") });

    await step({ seal }, "generated");
    const generated = folder.bytes(name);
    expect(await step({}, "generated")).toEqual([]);
    await step({ clean: true }, "cleaned");
    await step({}, "generated");
    expect(folder.bytes(name).equals(generated)).toBe(true);
  });
});
