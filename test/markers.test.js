import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { findRegions } from "../src/regions/find.ts";
import { lines, project } from "./support/project.js";

const reports = (file, ...rows) =>
  findRegions(`/${file}`, lines(...rows)).diagnostics.map(({ severity, location }) => `${severity} ${location.line}`);

describe("a line that is meant as a marker is reported", () => {
  test.each([
    ["a.ts", "// PRESHARP_TEMPLATE:", "// <%= 1 %>"],
    ["a.ts", "// PRESHARP_TEMPLATE: routes", "// <%= 1 %>"],
    ["a.ts", "// PRESHARP_TEMPLATE (do not edit)", "// <%= 1 %>"],
    ["a.ts", "// PRESHARP_TEMPLATE - the list of routes", "// <% for (const a of []) {} %>"],
    ["a.ts", "// PRESHARP_TEMPLATE makes all the routes", "// <% for (const a of []) {} %>"],
    ["a.ts", "// PRESHARP_TEMPLATE: <%= 1 %>"],
    ["a.ts", "// presharp_template <%= 1 %>"],
    ["a.ts", "/// PRESHARP_TEMPLATE <%= 1 %>"],
    ["a.ts", "// PRESHARP_TEMPLATE - routes <%= 1 %>"],
    ["a.ts", "// @PRESHARP_TEMPLATE", "// <%= 1 %>"],
    ["a.ts", "//! PRESHARP_TEMPLATE", "//! <%= 1 %>"],
    ["a.py", "# PRESHARP_TEMPLATE_LIBRARY:", "# <%= 1 %>"],
    ["a.f90", "! PRESHARP_TEMPLATE", "! <%= 1 %>"],
    ["a.f", "C PRESHARP_TEMPLATE", "C <%= 1 %>"],
    ["a.vim", '" PRESHARP_TEMPLATE', '" <%= 1 %>'],
    ["a.ml", "(* PRESHARP_TEMPLATE", "<%= 1 %>", "*)"],
    ["a.hs", "{- PRESHARP_TEMPLATE", "<%= 1 %>", "-}"],
    ["a.lua", "--[[ PRESHARP_TEMPLATE", "<%= 1 %>", "]]"],
    ["a.ps1", "<# PRESHARP_TEMPLATE", "<%= 1 %>", "#>"],
    ["a.hbs", "{{!-- PRESHARP_TEMPLATE", "<%= 1 %>", "--}}"],
    ["a.j2", "{#- PRESHARP_TEMPLATE", "<%= 1 %>", "-#}"],
    ["a.erl", "%% PRESHARP_TEMPLATE", "%% <%= 1 %>"],
    ["a.m4", "dnl PRESHARP_TEMPLATE", "dnl <%= 1 %>"],
    ["a.txt", "PRESHARP_TEMPLATE", "<%= 1 %>"],
    ["a.md", "[//]: # (PRESHARP_TEMPLATE)", "[//]: # (<%= 1 %>)"],
    ["a.md", "[comment]: <> (PRESHARP_TEMPLATE)"],
    ["a.md", "<!-- PRESHARP_TEMPLATE: -->"],
  ])("in %s: %s", (file, ...rows) => expect(reports(file, ...rows)).toEqual(["error 1"]));

  test("before a sentence with a value in it, as a warning", () => {
    expect(reports("a.md", "<!-- PRESHARP_TEMPLATE The current version is <%= 1 %> -->")).toEqual(["warning 1"]);
  });

  test("after code, as a warning", () => {
    expect(reports("a.ts", "const a = [ // PRESHARP_TEMPLATE", "// <%= 1 %>", "];")).toEqual(["warning 1"]);
  });
});

test.each([
  ["a.ts", "// PRESHARP_TEMPLATE is the marker that begins a region."],
  ["a.ts", "// PRESHARP_TEMPLATE comments hold tags such as", "// <%= 1 %>"],
  ["a.ts", "// The list comes from the PRESHARP_TEMPLATE below."],
  ["a.ts", "// PRESHARP_TEMPLATE comments hold tags such as `<%= 1 %>`; see the manual."],
  ["a.ts", "// See PRESHARP_TEMPLATE"],
  ["a.ts", 'const marker = "// PRESHARP_TEMPLATE";'],
  ["a.ts", "const rows = [", "  '// PRESHARP_TEMPLATE',", "  '// <%= 1 %>',", "  'PRESHARP_TEMPLATE',", "];"],
  ["a.ts", "import {", "  PRESHARP_TEMPLATE,", "} from './a';"],
  ["a.ts", "const all = [", "  ...PRESHARP_TEMPLATE", "];"],
  ["a.ts", "const a = `", "// PRESHARP_TEMPLATE:", "// <%= 1 %>", "`;"],
  ["a.sh", "PRESHARP_TEMPLATE=1", "grep -r PRESHARP_TEMPLATE ."],
  ["a.yaml", "words:", "  - PRESHARP_TEMPLATE", "PRESHARP_TEMPLATE: 1"],
  ["a.md", "## PRESHARP_TEMPLATE", "", "- PRESHARP_TEMPLATE", "", "`PRESHARP_TEMPLATE` begins a region."],
  ["a.md", "```", "% PRESHARP_TEMPLATE", "! PRESHARP_TEMPLATE", "```"],
  ["a.rst", "PRESHARP_TEMPLATE", "=================", "", ".. _PRESHARP_TEMPLATE:"],
  ["a.patch", "+// PRESHARP_TEMPLATE", "+// <%= 1 %>"],
  ["words.txt", "presharp", "PRESHARP_TEMPLATE"],
])("a mention is left alone in %s: %s", (file, ...rows) => expect(reports(file, ...rows)).toEqual([]));

test.skipIf(spawnSync("make", ["--version"]).error)("make runs the recipes of a Makefile's regions", () => {
  const folder = project({
    Makefile: lines(
      "all: b c d",
      "# PRESHARP_TEMPLATE",
      "#\t@echo <%= 1 %>",
      "",
      "b:",
      "\t# PRESHARP_TEMPLATE",
      "\t# @echo <%= 2 %>",
      "",
      "# PRESHARP_TEMPLATE",
      "#\tc:",
      "#\t\t@echo <%= 3 %>",
      "",
      "ifndef NEVER",
      "  # PRESHARP_TEMPLATE",
      "  # d:",
      "  # \t@echo <%= 4 %>",
      "endif",
    ),
  }).generate("--seal");
  const { stdout, stderr } = spawnSync("make", ["-s"], { cwd: folder.dir, encoding: "utf8" });
  expect(stdout + stderr).toBe(lines(2, 3, 4, 1));
});
