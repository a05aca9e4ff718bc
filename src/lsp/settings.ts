import type { Expression, Program, Statement } from "oxc-parser";
import { readSettings } from "../config/nearest.js";
import { settingsUnder, type ConfigRunner, type Settings } from "../config/settings.js";
import { isRecord } from "../data/values.js";
import { isProblem } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import { mayNestDeeply } from "../script/nesting.js";
import { decode } from "../workspace/encoding.js";
import type { FileView } from "../workspace/view.js";

const WANTED = new Set(["libraries", "alias", "defines", "encoding", "root"]);
/** Stands for a value that only running the code would tell. */
const COMPUTED = Symbol("computed");
/** The key under which an object has the members that cannot be named. */
const OTHERS = "...";

export interface StaticSettings extends Settings {
  /** The config may have libraries that could not be read from it. */
  hasUnknownLibraries: boolean;
}

/** The settings of a file, as far as they can be known without running code. A config with a fault counts for nothing. */
export async function staticSettings(file: string, cwd: string, view: FileView): Promise<StaticSettings> {
  const unclear = new Set<string | undefined>();
  // Stands in for the engine, and takes from a config's code only what is written there as literals.
  const reader: ConfigRunner = {
    async runConfig(config) {
      const code = decode(view.read(config) ?? Buffer.alloc(0)).text;
      const { parseSync } = load<typeof import("oxc-parser")>("oxc-parser");
      const exported = mayNestDeeply(code) ? COMPUTED : exportedBy(parseSync(config, code).program);
      const all = isRecord(exported) ? exported : { [OTHERS]: COMPUTED };
      if ([all["libraries"] ?? all[OTHERS]].flat().includes(COMPUTED)) unclear.add(config);
      const wanted = Object.entries(all).filter(([key, value]) => WANTED.has(key) && value !== COMPUTED);
      // Of a define, only that it is there matters to types.
      const known = wanted.map(([key, value]) => [key, knownPart(value, key === "defines" ? "" : undefined)]);
      return { value: Object.fromEntries(known), inputs: [config], environment: {} };
    },
  };
  try {
    const settings = await (await readSettings({ cwd }, reader, view)).of(file);
    return { ...settings, hasUnknownLibraries: unclear.has(settings.configInputs[0]) };
  } catch (thrown) {
    if (!isProblem(thrown)) throw thrown;
    return { ...(await settingsUnder(undefined, { cwd }, cwd, reader)), hasUnknownLibraries: true };
  }
}

function knownPart(value: unknown, standIn: string | undefined): unknown {
  if (Array.isArray(value)) return value.filter((each) => each !== COMPUTED);
  if (!isRecord(value)) return value;
  const members = Object.entries(value).map(([key, each]) => [key, each === COMPUTED ? standIn : each]);
  return Object.fromEntries(members.filter(([key, each]) => key !== OTHERS && each !== undefined));
}

function exportedBy({ body }: Program): unknown {
  const constants = new Map<string, unknown>();
  let exported: unknown;
  for (const each of body) {
    const statement = (each.type === "ExportNamedDeclaration" ? each.declaration : each) as Statement | null;
    if (statement?.type === "VariableDeclaration" && statement.kind === "const") {
      for (const { id, init } of statement.declarations) {
        if (id.type === "Identifier" && init) constants.set(id.name, valueOf(init, constants));
      }
    } else if (statement?.type === "ExportDefaultDeclaration") {
      exported = valueOf(statement.declaration as Expression, constants);
    } else if (statement?.type === "ExpressionStatement" && statement.expression.type === "AssignmentExpression") {
      const { left, right } = statement.expression;
      const isExports = left.type === "MemberExpression" && "name" in left.property && left.property.name === "exports";
      if (isExports) exported = valueOf(right, constants);
    }
  }
  return exported;
}

function valueOf(node: Expression, constants: Map<string, unknown>): unknown {
  const inner = (each: Expression): unknown => valueOf(each, constants);
  switch (node.type) {
    case "Literal":
      return node.value;
    case "TemplateLiteral":
      return node.expressions.length === 0 ? node.quasis[0]?.value.cooked : COMPUTED;
    case "Identifier":
      return constants.get(node.name) ?? COMPUTED;
    case "TSAsExpression":
    case "TSSatisfiesExpression":
    case "ParenthesizedExpression":
      return inner(node.expression);
    case "CallExpression": {
      const isDefinition = node.callee.type === "Identifier" && node.callee.name === "defineConfig";
      return isDefinition && node.arguments[0] ? inner(node.arguments[0] as Expression) : COMPUTED;
    }
    case "ArrayExpression":
      return node.elements.flatMap((each) => (each ? inner(each.type === "SpreadElement" ? each.argument : each) : []));
    case "ObjectExpression":
      return Object.fromEntries(
        node.properties.flatMap((each): [string, unknown][] => {
          if (each.type === "SpreadElement") {
            const members = inner(each.argument);
            return isRecord(members) ? Object.entries(members) : [[OTHERS, COMPUTED]];
          }
          const key = !each.computed && each.key.type === "Identifier" ? each.key.name : inner(each.key as Expression);
          return [key === COMPUTED ? [OTHERS, COMPUTED] : [String(key), inner(each.value)]];
        }),
      );
    default:
      return COMPUTED;
  }
}
