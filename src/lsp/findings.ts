// What is wrong with a file, as far as can be told without running it.
import { DiagnosticSeverity, type Diagnostic as Shown, type Range } from "vscode-languageserver";
import { error, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { isScriptFile } from "../regions/context.js";
import { findParted, findUnbalanced } from "../template/statements.js";
import { UnitChecker } from "../typecheck/check.js";
import type { Fault } from "../typecheck/fault.js";
import type { Analysis, Compiler } from "./compiler.js";
import { isTemplateLine } from "./cursor.js";
import type { Documents } from "./documents.js";
import { findModule } from "./modules.js";
import { placeInProgram, positionOf, rangeFrom } from "./places.js";
import type { Subject } from "./project.js";
import type { Template } from "./templates.js";

export interface Finding {
  file: string;
  diagnostic: Shown;
}

type Ranged = Diagnostic & { range?: Range };

export function findingsIn(subject: Subject, compiler: Compiler, documents: Documents): Finding[] {
  const { file, templates, diagnostics, isIncluded } = subject;
  const check = (analysis: Analysis): Ranged[] => {
    const checker = new UnitChecker(analysis, analysis.project.program, analysis.prelude);
    return templates.filter(isCheckable).flatMap((template) => {
      const mayHaveAnyName = analysis.withUntypedLibrary.has(template) || template.settings.hasUnknownLibraries;
      const faults = checker.faultsOf(template, mayHaveAnyName);
      return faults.flatMap((fault) => placed(fault, template) ?? []);
    });
  };
  const all: Ranged[] = [
    ...diagnostics,
    ...templates.flatMap((template) => [...template.problems, ...missingImports(template, documents)]),
    ...(templates.some(isCheckable) ? compiler.ask(templates, check) : []),
  ];
  return all.map((each) => findingOf(each, file, documents)).filter((each) => !isIncluded || each.file === file);
}

/** One that has no place goes to the top of the file `fallback`. */
export function findingOf(diagnostic: Ranged, fallback: string, documents: Documents): Finding {
  const { severity, code, message, notes, location = { file: fallback, line: 1, column: 1 } } = diagnostic;
  const rangeOf = (each: Location): Range => rangeFrom(positionOf(each), lineTextOf(each, documents));
  const { range = rangeOf(location) } = diagnostic;
  const isEmpty = range.start.line === range.end.line && range.start.character === range.end.character;
  const relatedInformation = notes.map((note) => ({
    message: note.message,
    location: { uri: documents.uriOf(note.location.file), range: rangeOf(note.location) },
  }));
  return {
    file: location.file,
    diagnostic: {
      range: isEmpty ? rangeOf(location) : range,
      severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
      source: "presharp",
      code,
      message,
      ...(notes.length > 0 && { relatedInformation }),
    },
  };
}

function lineTextOf({ file, line }: Location, documents: Documents): string {
  try {
    return new LineIndex(documents.textOf(file) ?? "").lineText(line) ?? "";
  } catch {
    return "";
  }
}

/** After a fault in a tag or a directive, TypeScript's errors would mostly follow from it. */
function isCheckable({ problems, isLibrary, program }: Template): boolean {
  return problems.length === 0 && (!isLibrary || isScriptFile(program.file));
}

function missingImports({ imports, settings }: Template, documents: Documents): Diagnostic[] {
  return imports.flatMap(({ value, location }) => {
    const found = findModule(value, location.file, settings, documents.view());
    return typeof found === "string" ? [] : { ...found.diagnostic, location };
  });
}

function placed({ name, message, start, end }: Fault, template: Template): Ranged | undefined {
  const { program } = template;
  const known = name === "syntax" ? (findUnbalanced(program.pieces) ?? findParted(program.pieces)) : undefined;
  if (known) return known.diagnostic;
  // A library region may write any value, and has the globals of the program that it is part of.
  if (template.isLibrary && name !== "syntax" && name !== "typeError") return undefined;
  const from = name === "syntax" ? whereCodeStops(template, start) : start;
  const place = placeInProgram(program, from, from === start ? end : from);
  if (!place || !isTemplateLine(template, place.file, place.range.start.line)) return undefined;
  const { line, character } = place.range.start;
  return { ...error(name, message, { file: place.file, line: line + 1, column: character + 1 }), range: place.range };
}

/** Code that stops short is noticed only at what presharp put after it, but it is the tag before that needs mending. */
function whereCodeStops({ program: { spans, code } }: Template, offset: number): number {
  const index = spans.findLastIndex(({ start }) => start <= offset);
  const before = spans[index - 1];
  const isAfterTag = before && !before.copied && code[before.start] === "\n" && spans[index]?.copied === false;
  return isAfterTag ? before.start : Math.min(offset, code.length - 1);
}
