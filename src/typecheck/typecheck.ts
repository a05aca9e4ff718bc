import fs from "node:fs";
import path from "node:path";
import type { Program } from "typescript/sync";
import type { JobSettings } from "../config/settings.js";
import { error, hasErrors, Problem, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import { Resolver } from "../engine/modules/resolver.js";
import { packageRoot } from "../load.js";
import type { Outcome } from "../results/outcome.js";
import { locationIn } from "../regions/template-text.js";
import type { Surroundings } from "./surroundings.js";
import { withTypeScript, type Connection } from "../typescript/connection.js";
import { decode } from "../workspace/encoding.js";
import { isInside, realPath } from "../workspace/paths.js";
import type { FileView } from "../workspace/view.js";
import { UnitChecker } from "./check.js";
import type { Fault } from "./fault.js";
import { ownTypes, programSetupFor } from "./program-setup.js";
import { librariesOf, LibraryImporter, namespaceImports } from "./libraries.js";
import { unitsOf, type Unit } from "./units.js";

/** Checks the code of the templates that ran, against the files as the run will leave them. Gives errors by source. */
export async function typecheck(
  outcomes: Outcome[],
  settings: JobSettings,
  view: FileView,
): Promise<Map<string, Diagnostic[]>> {
  const surroundings: Surroundings = { settings, view, resolver: new Resolver() };
  const errors = new Map<string, Diagnostic[]>();
  const units = unitsOf(outcomes, surroundings);
  if (units.length === 0) return errors;
  if (!fs.existsSync(ownTypes("presharp/template") as string)) {
    throw new Problem("internal", "This copy of presharp was built without its types, which --typecheck needs.");
  }

  const virtual = new Map(
    units.map((unit) => [unit.module, unit.program.code + namespaceImports(librariesOf(unit, settings))]),
  );
  const consulted = new Set<string>();
  const read = (name: string): string | undefined => {
    const file = realPath(name);
    const bytes = view.read(file);
    if (bytes && !isInside(path.join(packageRoot, "dist"), file)) consulted.add(file);
    return bytes && decode(bytes, settings.encoding).text;
  };
  await withTypeScript({ cwd: settings.cwd, virtual, read }, (connection) => {
    for (const [configFile, members] of byTsconfig(units, surroundings)) {
      for (const [unit, faults] of checkUnits(connection, configFile, members, surroundings, virtual)) {
        for (const outcome of unit.users.keys()) {
          const added = diagnosticsFor(outcome, unit, faults);
          if (added.length > 0) errors.set(outcome.source.file, [...(errors.get(outcome.source.file) ?? []), ...added]);
        }
      }
    }
  });
  // Files that give only types count as inputs, so that watch mode runs a source again when its error is mended there.
  for (const { source, templates } of outcomes) {
    for (const template of errors.has(source.file) ? templates : []) {
      template.inputs = { ...template.inputs, files: [...new Set([...template.inputs.files, ...consulted])] };
    }
  }
  return errors;
}

/** Groups templates by tsconfig, since a program has one set of options. An imported generator joins its importers. */
function byTsconfig(units: Unit[], { resolver }: Surroundings): Map<string | undefined, [Unit, ...Unit[]]> {
  const groups = new Map<string | undefined, [Unit, ...Unit[]]>();
  for (const unit of units) {
    const files = unit.isRun ? [unit.program.file] : [...unit.users.keys()].map(({ source }) => source.file);
    for (const configFile of new Set(files.map((file) => resolver.tsconfigOf(file)?.tsconfigFilePaths[0]))) {
      const group = groups.get(configFile);
      if (group) group.push(unit);
      else groups.set(configFile, [unit]);
    }
  }
  return groups;
}

function checkUnits(
  connection: Connection,
  configFile: string | undefined,
  units: [Unit, ...Unit[]],
  surroundings: Surroundings,
  virtual: Map<string, string>,
): Map<Unit, Fault[]> {
  const { prelude, roots, options, moduleResolver } = programSetupFor(
    connection,
    configFile,
    units,
    surroundings,
    virtual,
  );
  const createProgram = (): Program => connection.api.createProgram(roots, options, { moduleResolver });
  const importing = units
    .map((unit) => ({ unit, libraries: librariesOf(unit, surroundings.settings) }))
    .filter(({ libraries }) => libraries.length > 0);
  const open = new Set<Unit>();
  if (importing.length > 0) {
    for (const { unit, libraries } of importing)
      virtual.set(unit.module, unit.program.code + namespaceImports(libraries));
    // This program is only asked what the libraries export.
    const survey = createProgram();
    const importer = new LibraryImporter(connection, survey.getProject().checker);
    for (const { unit, libraries } of importing) {
      const source = survey.getSourceFile(unit.module);
      if (!source) continue;
      const { text, hasUntypedLibrary } = importer.importsFor(unit, source, libraries, "used");
      virtual.set(unit.module, unit.program.code + text);
      if (hasUntypedLibrary) open.add(unit);
    }
  }
  const checker = new UnitChecker(connection, createProgram(), prelude);
  return new Map(units.map((unit) => [unit, checker.faultsOf(unit, open.has(unit))]));
}

/** Leaves out what running the template has reported already. */
function diagnosticsFor(outcome: Outcome, unit: Unit, faults: Fault[]): Diagnostic[] {
  if (faults.length === 0 || (faults[0]?.name === "syntax" && hasErrors(outcome.diagnostics))) return [];
  const failures = outcome.diagnostics.filter(({ severity }) => severity === "error");
  const reported = failures.flatMap((failure) => [failure, ...failure.notes].flatMap(({ location }) => location ?? []));
  const user = unit.users.get(outcome)?.location;
  return faults.flatMap(({ name, message, start }) => {
    const location = unit.program.locate(start);
    if (reported.some((other) => isSamePlace(unit, location, other))) return [];
    const notes =
      user && user.file !== location.file ? [{ message: "while checking this template", location: user }] : [];
    return error(name, message, location, notes);
  });
}

/** Whether both lie on one line of one tag. Columns are ignored, since V8 and TypeScript seldom blame the same one. */
function isSamePlace({ program }: Unit, first: Location, second: Location): boolean {
  if (first.file !== second.file || first.line !== second.line) return false;
  return !program.pieces.some(({ template, start }) => {
    const { file, line, column } = locationIn(template, start);
    return file === first.file && line === first.line && first.column < column !== second.column < column;
  });
}
