import path from "node:path";
import { isProblem } from "../diagnostics/diagnostic.js";
import type { Outcome } from "../results/outcome.js";
import { wholeFile, type TemplateText } from "../regions/template-text.js";
import { Reader } from "../workspace/reader.js";
import type { Surroundings } from "./surroundings.js";
import { tokensOf } from "../script/scanner.js";
import type { Directive } from "../template/directives.js";
import { emit } from "../template/emit.js";
import { expand, type Expanded } from "../template/expand.js";
import { sourceKind, TEMPLATE_SUFFIX } from "../workspace/source-kind.js";
import type { Program } from "../template/program.js";
import { realPath } from "../workspace/paths.js";

/** What follows a template's own path in the name of its module. */
export const MODULE_SUFFIX = /\.presharp-module-\d+(\.tsx?)?/g;

/** A template with all that it includes, as one TypeScript module. */
export interface TemplateModule {
  /** Beside the template, so that imports resolve from there. A generator keeps its path, by which it is imported. */
  module: string;
  program: Program;
  imports: Directive[];
  isGenerator: boolean;
  isRendered: boolean;
  /** False for a generator that was only read, which is checked if something imports it. */
  isRun: boolean;
}

export interface Unit extends TemplateModule {
  /** The sources that fail with it, each with the template that uses it. */
  users: Map<Outcome, Outcome["templates"][number]>;
}

export function moduleName(file: string, index: number, extension = "ts"): string {
  return `${file}.presharp-module-${index}.${extension}`;
}

export function codeOf(expanded: Expanded): Pick<TemplateModule, "program" | "imports"> {
  const entryPoint = expanded.directives.find(({ name }) => name === "EntryPoint");
  return { program: emit(expanded, entryPoint), imports: expanded.directives.filter(({ name }) => name === "Import") };
}

/** The templates that ran, and those that they render or import. One that does not lex has failed already. */
export function unitsOf(outcomes: Outcome[], { view, settings }: Surroundings): Unit[] {
  const reader = new Reader(view, settings);
  const units = new Map<TemplateText | string, Unit | undefined>();

  function unitOf(source: TemplateText | string, isRendered: boolean): Unit | undefined {
    const file = typeof source === "string" ? source : source.file;
    const isGenerator = sourceKind(file) === "generator";
    const key = isRendered ? `rendered ${file}` : isGenerator ? file : source;
    if (units.has(key)) return units.get(key);
    let unit: Unit | undefined;
    try {
      const expanded = expand(
        typeof source === "string" ? wholeFile(file, reader.source(file).text) : source,
        reader.source,
      );
      unit = {
        module: key === file ? file : moduleName(file, units.size),
        ...codeOf(expanded),
        isGenerator,
        isRendered,
        isRun: false,
        users: new Map(),
      };
    } catch (thrown) {
      if (!isProblem(thrown)) throw thrown;
    }
    units.set(key, unit);
    return unit;
  }

  for (const outcome of outcomes) {
    for (const template of outcome.templates) {
      const { job, inputs } = template;
      if (!job) continue;
      const used = new Set<Unit>();
      const use = (unit: Unit | undefined, isRun: boolean): void => {
        if (!unit) return;
        used.add(unit);
        unit.isRun ||= isRun;
        if (!unit.users.has(outcome)) unit.users.set(outcome, template);
      };
      use(unitOf(job.template, false), true);
      for (const file of inputs.files) if (sourceKind(file) === "generator") use(unitOf(file, false), false);

      // The set grows while it is walked, since a rendered template may render others.
      for (const { program } of used) {
        for (const name of renderedBy(program)) {
          if (name !== undefined)
            use(unitOf(realPath(path.resolve(path.dirname(job.template.file), name)), true), true);
          // A computed path shows only in what the run read. A template is read before those that it includes.
          for (const file of name === undefined ? inputs.files : []) {
            if (file.endsWith(TEMPLATE_SUFFIX) && !isPartOf(used, file)) use(unitOf(file, true), true);
          }
        }
      }
    }
  }
  return [...units.values()].filter((unit) => unit !== undefined);
}

/** The path in each call of `PreSharp.render`, or `undefined` where it is computed. */
function renderedBy({ userCode }: Program): Set<string | undefined> {
  const names = new Set<string | undefined>();
  const tokens = userCode.includes("render") ? tokensOf(userCode) : [];
  for (const [index, { text }] of tokens.entries()) {
    if (text !== "render") continue;
    const [open, argument, next] = tokens.slice(index + 1, index + 4);
    const isPlain = tokens[index - 2]?.text === "PreSharp" && open?.text === "(" && /^[,)]$/.test(next?.text ?? "");
    if (isPlain && argument?.kind === "string" && !argument.text.includes("\\")) names.add(argument.text.slice(1, -1));
    else if (tokens[index - 2]?.text === "PreSharp") names.add(undefined);
  }
  // A call inside a template literal is no token of its own.
  if (tokens.some(({ kind, text }) => kind === "template" && text.includes("PreSharp.render"))) names.add(undefined);
  return names;
}

function isPartOf(units: Set<Unit>, file: string): boolean {
  return [...units].some(({ program }) => program.pieces.some(({ template }) => template.file === file));
}
