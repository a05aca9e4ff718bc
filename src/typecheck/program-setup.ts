import { isBuiltin } from "node:module";
import path from "node:path";
import type { CompilerOptions, ModuleResolver } from "typescript/sync";
import type { JobSettings } from "../config/settings.js";
import { isProblem } from "../diagnostics/diagnostic.js";
import { load, packageRoot } from "../load.js";
import { aliased, EMPTY } from "../engine/modules/front-end.js";
import { isOwnSpecifier } from "../engine/modules/packages.js";
import { Reader } from "../workspace/reader.js";
import type { Surroundings } from "./surroundings.js";
import { RUNTIME, stringLiteral } from "../template/emit.js";
import type { Connection } from "../typescript/connection.js";
import { pathsOf } from "../typescript/old-options.js";
import { isInstalled } from "../workspace/packages.js";
import type { TemplateModule } from "./units.js";

/** Of a tsconfig, only what says which types there are and how strictly they are judged applies to templates. */
const FOLLOWED = [
  "strict",
  "strictNullChecks",
  "strictFunctionTypes",
  "strictBindCallApply",
  "strictBuiltinIteratorReturn",
  "strictPropertyInitialization",
  "noImplicitAny",
  "noImplicitThis",
  "noImplicitOverride",
  "noFallthroughCasesInSwitch",
  "noUncheckedIndexedAccess",
  "exactOptionalPropertyTypes",
  "useUnknownInCatchVariables",
  "types",
  "typeRoots",
  "paths",
  "pathsBasePath",
  "configFilePath",
];

type Resolution = ReturnType<ModuleResolver["resolveModuleName"]>["resolvedModule"];

/** TypeScript asks about every import again whenever it builds a program. A connection ends when files come or go. */
const resolutions = new WeakMap<Connection, Map<string, Resolution>>();

/** What a TypeScript program is made from, for the templates that share a tsconfig, or that have none. */
export interface ProgramSetup {
  roots: string[];
  options: CompilerOptions;
  moduleResolver: ModuleResolver;
  /** The declarations of what presharp gives to templates. */
  prelude: string;
}

export function programSetupFor(
  connection: Connection,
  configFile: string | undefined,
  units: [TemplateModule, ...TemplateModule[]],
  surroundings: Surroundings,
  virtual: Map<string, string>,
): ProgramSetup {
  const { ts, api } = connection;
  const config = configFile === undefined ? undefined : api.parseConfigFile(configFile);
  const options: CompilerOptions = {
    ...Object.fromEntries(Object.entries(config?.options ?? {}).filter(([name]) => FOLLOWED.includes(name))),
    ...pathsOf(config?.options),
    target: ts.ScriptTarget.ESNext,
    // The DOM is where TypeScript declares `URL`, `console` and the like. Its other globals are refused by name.
    lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
    module: ts.ModuleKind.Preserve,
    moduleDetection: ts.ModuleDetectionKind.Force,
    customConditions: ["node"],
    jsx: config?.options.jsx ?? ts.JsxEmit.ReactJSX,
    ...(config?.options.jsxImportSource && { jsxImportSource: config.options.jsxImportSource }),
    allowJs: true,
    allowImportingTsExtensions: true,
    noUncheckedSideEffectImports: false,
    noEmit: true,
  };

  const prelude = `${units[0].module}.prelude.d.ts`;
  virtual.set(prelude, preludeFor(surroundings.settings));
  const typesResolver = api.createModuleResolver(options);
  // The project's own code may be kept from Node's types, but its templates always run on Node.
  const nodeTypes = typesResolver.resolveTypeReferenceDirective("node", prelude).resolvedTypeReferenceDirective;
  const roots = [
    prelude,
    ...units.filter(({ isRun }) => isRun).map(({ module }) => module),
    ...(nodeTypes ? [nodeTypes.resolvedFileName] : []),
    ...(config?.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name)) ?? []),
  ];

  const resolveAsRun = runTimeResolver(units, surroundings);
  // An included file's packages and aliases are found from its own folder.
  const includes = new Map(
    units.flatMap(({ program: { file, origins = [] } }) =>
      [...origins].map(([specifier, origin]) => [`${path.dirname(file)}\0${specifier}`, origin] as const),
    ),
  );
  const found = resolutions.get(connection) ?? new Map<string, Resolution>();
  resolutions.set(connection, found);
  const moduleResolver = api.createModuleResolver(options, {
    resolveModuleName(written, named, mode, where) {
      const { alias, libraries } = surroundings.settings;
      const target = aliased(written, alias);
      if (target === EMPTY) return undefined;
      const specifier = target ?? written;
      const own = ownTypes(specifier);
      if (own !== undefined) return { resolvedFileName: own };
      // Node's declarations import each other hundreds of times, and declare those modules themselves.
      if (isBuiltin(specifier) && isInstalled(named)) return undefined;
      const include = target !== undefined ? libraries.from : includes.get(`${path.resolve(named)}\0${specifier}`);
      const folder = include === undefined ? named : path.dirname(include);
      const file = resolveAsRun(specifier, path.resolve(folder));
      if (file !== undefined && /\.([cm]?ts|tsx|json)$/.test(file)) return { resolvedFileName: file };
      // For JavaScript there may be declarations, which TypeScript knows how to find.
      const key = JSON.stringify([configFile, specifier, folder, mode]);
      if (!found.has(key))
        found.set(key, typesResolver.resolveModuleName(specifier, folder, mode, where).resolvedModule);
      return found.get(key) ?? (file === undefined ? undefined : { resolvedFileName: file });
    },
  });
  return { prelude, roots, options, moduleResolver };
}

/** The declarations of the running copy, whichever copy the project has installed. */
export function ownTypes(specifier: string): string | undefined {
  if (!isOwnSpecifier(specifier)) return undefined;
  const { exports } = load<{ exports: Record<string, { types?: string }> }>("./package.json");
  const types = exports[specifier.replace("presharp", ".")]?.types;
  return types && path.join(packageRoot, types);
}

function preludeFor({ defines, alias }: JobSettings): string {
  const empty = Object.keys(alias).flatMap((name) => (alias[name] === false ? [name, `${name}/*`] : []));
  const given = Object.keys(defines).map((name) => `readonly ${stringLiteral(name)}: string;`);
  const api = 'import("presharp/template").PreSharp';
  return `
    declare const PreSharp: ${given.length > 0 ? `${api} & { readonly defines: { ${given.join(" ")} } }` : api};
    declare const params: any;
    declare const ${RUNTIME}: {
      text(text: string): void;
      value(value: unknown, indent?: string): void;
      throwing(): { value: unknown };
    };
    ${empty.map((name) => `declare module ${stringLiteral(name)};`).join(" ")}
    interface ImportMeta { dirname: string; filename: string }`;
}

/** Finds the project's own modules as a run does, which also knows `baseUrl` and the paths of references. */
function runTimeResolver(
  units: TemplateModule[],
  surroundings: Surroundings,
): (specifier: string, folder: string) => string | undefined {
  const reader = new Reader(surroundings.view, surroundings.settings);
  // TypeScript names only the importer's folder, and the tsconfig is chosen by file.
  const templates = new Map(units.map(({ program: { file } }) => [path.dirname(file), file]));
  return (specifier, folder) => {
    const importer = templates.get(folder) ?? (isInstalled(folder) ? undefined : path.join(folder, "index.ts"));
    try {
      const file = importer && surroundings.resolver.resolve(specifier, importer, "import", reader);
      return file && path.isAbsolute(file) && !isInstalled(file) ? file : undefined;
    } catch (thrown) {
      if (isProblem(thrown)) return undefined;
      throw thrown;
    }
  };
}
