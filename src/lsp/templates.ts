import path from "node:path";
import { isProblem, startOf, type Diagnostic, type Problem } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { isScriptFile } from "../regions/context.js";
import { findRegions, type Region } from "../regions/find.js";
import { wholeFile, type TemplateText } from "../regions/template-text.js";
import { expand, type Expanded, type Piece, type ReadTemplate } from "../template/expand.js";
import { tolerating } from "../template/tolerance.js";
import { codeOf, moduleName, type TemplateModule } from "../typecheck/units.js";
import { withLineEnd } from "../workspace/encoding.js";
import { Reader } from "../workspace/reader.js";
import { sourceKind } from "../workspace/source-kind.js";
import type { Documents } from "./documents.js";
import type { StaticSettings } from "./settings.js";

/** A template as it now stands in the editor, faults and all. */
export interface Template extends TemplateModule {
  settings: StaticSettings;
  /** The faults of its tags and directives. */
  problems: Diagnostic[];
  /** The real paths of what it includes. */
  includes: Set<string>;
  /** A library region is not run: it becomes part of the file around it. */
  isLibrary: boolean;
  /** In a module that also holds plain code, which is left to the editor: the regions. */
  within: Region[] | undefined;
}

export interface Parsed {
  regions: Region[];
  templates: Template[];
  /** The faults of the markers. */
  diagnostics: Diagnostic[];
}

/** Lexes and emits the templates of a file, and runs nothing. */
export function parseFile(file: string, settings: StaticSettings, documents: Documents): Parsed {
  const kind = sourceKind(file);
  const text = withLineEnd(documents.textOf(file, settings.encoding) ?? "", "\n");
  const isWhole = kind === "templateFile" || kind === "partial";
  const { regions, diagnostics } = isWhole ? { regions: [], diagnostics: [] } : findRegions(file, text);
  let reader: Reader | undefined;

  function templateOf(source: TemplateText, index: number, region?: Region): Template[] {
    const problems: Diagnostic[] = [];
    const includes = new Set<string>();
    const tolerate = ({ diagnostic }: Problem): void =>
      void problems.push({ location: region?.location ?? startOf(file), ...diagnostic });
    const read: ReadTemplate = (name) => {
      const found = (reader ??= new Reader(documents.view(), settings)).source(name);
      includes.add(found.file);
      return found;
    };
    let expanded: Expanded;
    try {
      // After a cycle of includes, the template's own tags are still worth their answers.
      expanded =
        tolerating(tolerate, () => expand(source, read, tolerate)) ??
        expand(
          source,
          (name) => ({ file: `${name}.empty`, text: "" }),
          () => {},
        );
    } catch (thrown) {
      if (!isProblem(thrown)) throw thrown;
      diagnostics.push(...problems);
      return [];
    }
    const isLibrary = region?.writer !== undefined;
    if (region && isLibrary && isScriptFile(file))
      expanded.pieces = amid(expanded.pieces, region, wholeFile(file, text));
    return [
      {
        module: moduleName(file, index, isLibrary && path.extname(file).endsWith("x") ? "tsx" : "ts"),
        ...codeOf(expanded),
        isGenerator: kind === "generator" || isLibrary,
        isRendered: kind === "partial",
        isRun: true,
        settings,
        problems,
        includes,
        isLibrary,
        within: kind === "generator" ? regions : region && isLibrary ? [region] : undefined,
      },
    ];
  }

  const templates =
    kind === "regions"
      ? regions.flatMap((region, index) => templateOf(region.template, index, region))
      : templateOf(wholeFile(file, text), 0);
  return { regions, templates, diagnostics };
}

/** Puts a library region in place of its generated block. */
function amid(pieces: Piece[], region: Region, template: TemplateText): Piece[] {
  const code = (start: number, end?: number): Piece => {
    return { kind: "code", template, start, content: template.text.slice(start, end), contentStart: start, indent: "" };
  };
  const start = template.text.startsWith("#!") ? new LineIndex(template.text).offset(2, 1) : 0;
  return [code(start, region.first.start), ...pieces, code((region.block?.end ?? region.last).next)];
}

/** Whether a line, counted from 1, belongs to the region's comment. */
export function isInComment({ location, template }: Region, line: number): boolean {
  return line >= location.line && line < Math.max(location.line + 1, template.firstLine + template.margins.length);
}
