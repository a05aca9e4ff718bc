import fs from "node:fs";
import path from "node:path";
import { Problem } from "../diagnostics/diagnostic.js";
import { suggestion } from "../diagnostics/suggest.js";
import { type Dialect, dialectNamed, DIALECTS } from "../dialects.js";
import { packageRoot } from "../load.js";
import { writeTo } from "../terminal.js";
import { readFile } from "../workspace/disk.js";
import { foldersUp, realPath, relativePath } from "../workspace/paths.js";
import { writeAll } from "../workspace/write.js";

const MODEL = "_model.presharp";
const ON_KYSELY = ["tables", "kysely-store"];

/** The ready templates, each with the files of runtime/ that its output imports. */
const RUNTIME_OF = new Map([
  ["entities", []],
  ["context", [...ON_KYSELY, "context", "routines", "fake"]],
  ["tracking", [...ON_KYSELY, "tracking", "tracker", "values", "graph-json", "apply-changes"]],
  ["columns", []],
]);

export const READY_TEMPLATES = [...RUNTIME_OF.keys()];

export interface AddFlags {
  from?: string;
  dialect?: string;
  force?: boolean;
}

/** Copies a ready template into `folder`. Without `force`, no file that the user has edited is replaced. */
export function add(cwd: string, name: string | undefined, folder: string, flags: AddFlags): void {
  const { from, force } = flags;
  const runtime = RUNTIME_OF.get(name ?? "");
  if (!runtime) {
    const fault =
      name === undefined ? "Name a template." : `There is no template "${name}".${suggestion(name, READY_TEMPLATES)}`;
    throw new Problem("usage", `${fault} The ready templates are ${READY_TEMPLATES.join(", ")}.`);
  }
  const target = realPath(path.resolve(cwd, folder));
  const shown = (file: string) => relativePath(realPath(cwd), file);
  const modelCall = loaderCall(flags, cwd, target);
  const own = `${name}.ts.presharp`;

  const copies = [own, MODEL, "_shared.presharp", ...runtime.map((module) => `runtime/${module}.ts`)].map((part) => {
    const file = realPath(path.join(target, part));
    const shipped = fs.readFileSync(path.join(packageRoot, "templates", part), "utf8");
    const call = part === MODEL ? modelCall : undefined;
    const text = call ? shipped.replace(/(?<=await ).*(?=;)/, () => call) : shipped;
    const before = readFile(file);
    const present = before?.toString().replaceAll("\r\n", "\n");
    const isEdited = present !== undefined && present !== text && present !== shipped;
    // The other files are shared with the templates that are already there, and the model is the user's own setting.
    const isAskedFor = part === own || call !== undefined;
    if (isEdited && isAskedFor && !force) {
      throw new Problem(
        "notGenerated",
        `${shown(file)} exists and differs. Choose another folder, or replace it with --force.`,
      );
    }
    const isKept = present === text || (isEdited && !isAskedFor && (!force || part === MODEL));
    return { file, before, after: Buffer.from(text), isSource: true, isKept, isEdited };
  });

  writeAll(
    copies.filter(({ isKept }) => !isKept),
    { makeWritable: undefined, cwd },
  );
  for (const { file, before, isKept, isEdited } of copies) {
    const outcome = isKept ? (isEdited ? "kept yours" : "current") : before ? "replaced" : "added";
    writeTo(1, `${outcome} ${shown(file)}\n`);
  }
  const hasKysely = [...foldersUp(target)].some((above) => fs.existsSync(path.join(above, "node_modules/kysely")));
  const steps = [
    from === undefined && !copies.some(({ file, isEdited }) => isEdited && path.basename(file) === MODEL)
      ? `name your model in ${shown(path.join(target, MODEL))}`
      : [],
    runtime.length > 0 && !hasKysely ? "install kysely" : [],
    "run presharp",
  ];
  writeTo(1, `Next: ${steps.flat().join(", then ")}.\n`);
}

function loaderCall({ from: source, dialect }: AddFlags, cwd: string, folder: string): string | undefined {
  const options = dialect === undefined ? "" : `, { dialect: "${checkedDialect(dialect, source)}" }`;
  if (source === undefined) return undefined;
  const variable = /^env:([\w.-]+)$/.exec(source)?.[1];
  if (variable !== undefined) return `loadDatabase({ env: "${variable}" })`;
  // The text is not repeated, since it may hold a password.
  if (/:\/\/|password=/i.test(source)) {
    throw new Problem(
      "usage",
      "A URL would be saved in the template. Put it in a variable, and use --from env:DATABASE_URL.",
    );
  }
  const file = path.resolve(realPath(cwd), source);
  const found = fs.statSync(file, { throwIfNoEntry: false });
  if (!found) {
    throw new Problem(
      "usage",
      `There is no file "${source}". --from takes a file, a folder of migrations, or a variable as in env:DATABASE_URL.`,
    );
  }
  const loader = found.isDirectory() ? "loadDatabase" : loaderOf(file);
  return `${loader}(${JSON.stringify(relativePath(folder, file) || ".")}${options})`;
}

function loaderOf(file: string): string {
  if (/\.(edmx|csdl|xml)$/i.test(file)) return "loadEdmx";
  return /\.[cm]?tsx?$/.test(file) ? "loadTypes" : "loadDatabase";
}

function checkedDialect(name: string, source: string | undefined): Dialect {
  const dialect = dialectNamed(name);
  if (!dialect) throw new Problem("usage", `The dialect "${name}" is not known. Use one of ${DIALECTS.join(", ")}.`);
  if (source === undefined || source.startsWith("env:") || loaderOf(source) !== "loadDatabase") {
    throw new Problem("usage", "--dialect is for SQL. Give --from a script or a folder of migrations.");
  }
  return dialect;
}
