import type { Symbol as TsSymbol } from "typescript/sync";
import { sortedBy } from "../draft.js";
import type { Compiler } from "./compiler.js";
import { declarationsOf, targetOf } from "./syntax.js";

export interface Export {
  /** In the model. */
  name: string;
  /** In the module. */
  exportedAs: string;
  symbol: TsSymbol;
}

/** The exported interfaces, classes, aliases and enums: the file's own in their order, then those it passes on. */
export function exportedTypes(compiler: Compiler): Export[] {
  const { ts, checker, source } = compiler;
  const module = checker.getSymbolOfSourceFile(source.fileName);
  const exports = (module ? checker.getExportsOfModule(module) : []).flatMap((exported) => {
    const symbol = targetOf(compiler, exported);
    const [declaration] = declarationsOf(symbol);
    if (!declaration || !(symbol.flags & ts.SymbolFlags.Type)) return [];
    const { fileName } = declaration.getSourceFile();
    const order = `${fileName === source.fileName ? "" : fileName}\0${String(declaration.pos).padStart(10)}`;
    return [
      {
        name: exported.name === "default" ? declaredName(symbol) : exported.name,
        exportedAs: exported.name,
        symbol,
        order,
      },
    ];
  });
  return sortedBy(
    [...new Map(exports.map((each) => [each.name, each])).values()],
    ({ order, name }) => `${order} ${name}`,
  );
}

/** A default export's symbol is named `default`. */
export function declaredName(symbol: TsSymbol): string {
  return (declarationsOf(symbol)[0] as { name?: { text?: string } } | undefined)?.name?.text ?? symbol.name;
}
