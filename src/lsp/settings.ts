import type { Expression, Program, Statement } from "oxc-parser";
import { readSettings } from "../config/nearest.js";
import { settingsUnder, type ConfigRunner, type Settings } from "../config/settings.js";
import { isProblem } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import { mayNestDeeply } from "../script/nesting.js";
import { decode } from "../workspace/encoding.js";
import type { FileView } from "../workspace/view.js";

const WANTED = new Set(["libraries", "alias", "defines", "encoding", "root"]);

/** Stands in for the engine, and takes from a config's code only what is written there as literals. */
const literalReader: ConfigRunner = {
  async runConfig(file, _settings, view) {
    const code = decode(view.read(file) ?? Buffer.alloc(0)).text;
    const { parseSync } = load<typeof import("oxc-parser")>("oxc-parser");
    const all = mayNestDeeply(code) ? {} : exportedBy(parseSync(file, code).program);
    const value = Object.fromEntries(Object.entries(Object(all)).filter(([key]) => WANTED.has(key)));
    return { value, inputs: [file], environment: {} };
  },
};

/** The settings of a file, as far as they can be known without running code. A config with a fault counts for nothing. */
export async function staticSettings(file: string, cwd: string, view: FileView): Promise<Settings> {
  try {
    return await (await readSettings({ cwd }, literalReader, view)).of(file);
  } catch (thrown) {
    if (!isProblem(thrown)) throw thrown;
    return settingsUnder(undefined, { cwd }, cwd, literalReader);
  }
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

/** `undefined` for what is computed. Lists and objects keep their other members. */
function valueOf(node: Expression, constants: Map<string, unknown>): unknown {
  const inner = (each: Expression): unknown => valueOf(each, constants);
  switch (node.type) {
    case "Literal":
      return node.value;
    case "TemplateLiteral":
      return node.expressions.length === 0 ? node.quasis[0]?.value.cooked : undefined;
    case "Identifier":
      return constants.get(node.name);
    case "TSAsExpression":
    case "TSSatisfiesExpression":
    case "ParenthesizedExpression":
      return inner(node.expression);
    case "CallExpression": {
      const isDefinition = node.callee.type === "Identifier" && node.callee.name === "defineConfig";
      return isDefinition && node.arguments[0] ? inner(node.arguments[0] as Expression) : undefined;
    }
    case "ArrayExpression":
      return node.elements.flatMap(
        (each) => (each && inner(each.type === "SpreadElement" ? each.argument : each)) ?? [],
      );
    case "ObjectExpression":
      return Object.fromEntries(
        node.properties.flatMap((each): [string, unknown][] => {
          if (each.type === "SpreadElement") return Object.entries(Object(inner(each.argument)));
          const key = !each.computed && each.key.type === "Identifier" ? each.key.name : inner(each.key as Expression);
          const value = inner(each.value);
          return key === undefined || value === undefined ? [] : [[String(key), value]];
        }),
      );
    default:
      return undefined;
  }
}
