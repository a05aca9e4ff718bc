import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { project } from "./project.js";

const GENERATED = /^.*region PreSharp Generated.*\n(?:.*\n)*?.*endregion PreSharp Generated.*\n/gm;

/**
 * Acts out a fixture's `file`, `remove` and `run` sections, and gives the fixture with what each run printed and
 * changed. CONTRIBUTING.md has the format.
 */
export function replay(fixture) {
  const [description, ...parts] = fixture.split(/^=== (.*)\n/m);
  const folder = project();
  let transcript = description;
  for (let index = 0; index < parts.length; index += 2) {
    const [heading, body] = [parts[index], parts[index + 1]];
    const [verb, ...words] = heading.split(" ");
    if (verb === "file") folder.write({ [words.join(" ")]: body });
    else if (verb === "remove") fs.rmSync(folder.path(words.join(" ")), { recursive: true });
    else if (verb !== "run" && verb !== "now" && verb !== "gone") throw new Error(`Unknown section: ${heading}`);

    if (verb === "run") transcript += `=== ${heading}\n${run(folder, words)}`;
    else if (verb === "file" || verb === "remove") transcript += `=== ${heading}\n${body}`;
  }
  return transcript;
}

function run(folder, words) {
  const before = filesIn(folder);
  const { status, stdout, stderr } = folder.run(...words);
  const after = filesIn(folder);
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
    (name) => before.get(name) !== after.get(name),
  );

  for (const name of changed.filter((each) => before.get(each)?.includes("PRESHARP_TEMPLATE") && after.has(each))) {
    expect(after.get(name).replace(GENERATED, ""), name).toBe(before.get(name).replace(GENERATED, ""));
  }
  if (status === 0 && changed.length > 0) folder.exits(0, "--check", ...words);

  const printed = `${stderr}${stdout}exit ${status}\n`.replaceAll(folder.dir, "<root>");
  const sections = changed
    .sort()
    .map((name) => (after.has(name) ? `=== now ${name}\n${after.get(name)}` : `=== gone ${name}\n`));
  return printed + sections.map((section) => section.replace(/(?<!\n)$/, "\n(no line end)\n")).join("");
}

function filesIn(folder) {
  const names = fs
    .readdirSync(folder.dir, { recursive: true })
    .filter((name) => !name.startsWith(path.join("node_modules", ".cache")) && fs.statSync(folder.path(name)).isFile());
  return new Map(names.map((name) => [name.replaceAll(path.sep, "/"), folder.read(name)]));
}
