import type { Node } from "typescript/ast";
import type { Symbol as TsSymbol, Type } from "typescript/sync";
import { identifier } from "../../text/index.js";
import { type Draft, Hierarchy, newEntity, newProperty, sortedBy } from "../draft.js";
import type { Entity, Enum, Property } from "../model.js";
import { plainStorage } from "../tables.js";
import type { Compiler } from "./compiler.js";
import { basesOf, dataMembers, isOwn, Printer } from "./printer.js";
import { annotationOf, commentOf, declarationsOf, hasModifier, inWrittenOrder, targetOf } from "./syntax.js";

interface Named {
  name: string;
  symbol: TsSymbol;
  type: Type;
  kind: "entity" | "complex" | "enum";
}

/** Reads the exported types of a file, and the project's other types that their properties name. */
export class Reflection {
  /** By the type's id. It grows as properties are read. */
  readonly #byType = new Map<number, Named>();
  readonly #named: Named[] = [];
  readonly #identifiers = new Set<string>();
  readonly #compiler: Compiler;

  constructor(compiler: Compiler, exports: { name: string; symbol: TsSymbol }[]) {
    this.#compiler = compiler;
    for (const { name, symbol } of exports) {
      const type = compiler.checker.getDeclaredTypeOfSymbol(symbol);
      const kind = this.#kindOf(symbol, type);
      if (kind) this.#add(name, symbol, type, kind);
    }
  }

  draft(): Draft {
    const draft: Draft = {
      source: "typescript",
      entities: [],
      complexTypes: [],
      enums: [],
      functions: [],
      tablePaths: new Map(),
    };
    // The loop also visits what is added on the way.
    for (const named of this.#named) {
      if (named.kind === "enum") draft.enums.push(this.#enum(named));
      else draft[named.kind === "entity" ? "entities" : "complexTypes"].push(this.#entity(named));
    }
    const hierarchy = new Hierarchy(draft);
    for (const entity of draft.entities) entity.storage = plainStorage(entity.name, hierarchy.properties(entity));
    return draft;
  }

  #kindOf(symbol: TsSymbol, type: Type): "entity" | "enum" | undefined {
    const { ts, checker } = this.#compiler;
    if (symbol.flags & ts.SymbolFlags.Enum || valuesOf(type)) return "enum";
    const isRecord = (part: Type) =>
      part.isObjectType() && !checker.isArrayLikeType(part) && part.getCallSignatures().length === 0;
    if (!(type.isIntersectionType() ? type.getTypes() : [type]).every(isRecord)) return undefined;
    if (!(symbol.flags & ts.SymbolFlags.TypeAlias))
      return type.getIndexInfos().length > 0 && type.getProperties().length === 0 ? undefined : "entity";
    // Neither `type Instant = Date` nor `type Counts = Record<string, number>` has properties of its own.
    const target = type.getSymbol();
    const isBuiltIn = target && target.flags & ts.SymbolFlags.Variable && !isOwn(this.#compiler, target);
    return !isBuiltIn && dataMembers(this.#compiler, type).length > 0 ? "entity" : undefined;
  }

  #add(wanted: string, symbol: TsSymbol, type: Type, kind: Named["kind"]): Named {
    let name = wanted;
    for (let count = 2; this.#identifiers.has(identifier(name)); count++) name = `${wanted}${count}`;
    this.#identifiers.add(identifier(name));
    const named = { name, symbol, type, kind };
    this.#named.push(named);
    // `type Yes = "yes"` is the very type of every other "yes", and `type Copy = User` that of User.
    const owner = type.getAliasSymbol() ?? type.getSymbol();
    const isOwner = owner
      ? owner.id === symbol.id || symbol.flags & this.#compiler.ts.SymbolFlags.Enum
      : type.isUnionType();
    if (isOwner && !this.#byType.has(type.id)) this.#byType.set(type.id, named);
    return named;
  }

  /** A type of the project that has a name and no type arguments joins the model. */
  #lookUp(type: Type): Named | undefined {
    const { ts, checker } = this.#compiler;
    const known = this.#byType.get(type.id);
    if (known || type.isIntrinsicType() || type.isLiteralType()) return known;
    const symbol = type.getAliasSymbol() ?? type.getSymbol();
    const declaring = ts.SymbolFlags.Class | ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Enum;
    if (!symbol || !(symbol.flags & declaring) || !isOwn(this.#compiler, symbol)) return undefined;
    const kind = checker.getDeclaredTypeOfSymbol(symbol).id === type.id && this.#kindOf(symbol, type);
    return kind ? this.#add(declaredName(symbol), symbol, type, kind === "enum" ? kind : "complex") : undefined;
  }

  #enum({ name, symbol, type }: Named): Enum {
    const { ast, checker } = this.#compiler;
    const declarations = declarationsOf(symbol);
    const declared = declarations.filter(ast.isEnumDeclaration).flatMap(({ members }) => [...members]);
    const written = annotationOf(declarations.find(ast.isTypeAliasDeclaration));
    const members = declared.flatMap((member) => {
      const [own, value] = [checker.getSymbolOfDeclaration(member), checker.getConstantValue(member)];
      return value === undefined ? [] : [{ name: own.name, value, comment: commentOf(this.#compiler, own) }];
    });
    const literals = written ? this.#values(type, written) : undefined;
    return {
      name,
      members: literals?.map((value) => ({ name: String(value), value })) ?? members,
      comment: commentOf(this.#compiler, symbol),
    };
  }

  #values(type: Type, written: Node | undefined): (string | number)[] | undefined {
    return valuesOf(type, (members) => inWrittenOrder(this.#compiler, members, written));
  }

  #entity({ name, symbol, type, kind }: Named): Entity {
    const { checker } = this.#compiler;
    const base = basesOf(type)
      .map(({ id }) => this.#byType.get(id))
      .find((named) => named?.kind === kind);
    const inherited = new Set(base?.type.getProperties().map(({ id }) => id));
    const isInherited = (member: TsSymbol) => {
      const above = base?.type.getProperty(member.name);
      return (
        inherited.has(member.id) || (above !== undefined && declarationsOf(above)[0] === declarationsOf(member)[0])
      );
    };
    const members = dataMembers(this.#compiler, type);
    const tagged = members.filter((member) => checker.getJsDocTagsOfSymbol(member).some((tag) => tag.name === "key"));
    const byName = members.filter((member) => member.name.toLowerCase() === "id");
    return newEntity(name, {
      base: base?.name,
      abstract: declarationsOf(symbol).some((declaration) => hasModifier(declaration, "abstract")),
      keys: kind === "entity" ? (tagged.length > 0 ? tagged : byName.slice(0, 1)).map((member) => member.name) : [],
      comment: commentOf(this.#compiler, symbol),
      properties: members.filter((member) => !isInherited(member)).map((member) => this.#property(member)),
    });
  }

  #property(member: TsSymbol): Property {
    const { ts, checker } = this.#compiler;
    const whole = checker.getTypeOfSymbol(member);
    const isOpen = (whole.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
    const parts = whole.isUnionType() ? whole.getTypes() : [whole];
    const nullable = isOpen || parts.some(({ flags }) => flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined));
    const type = nullable && !isOpen ? whole.getNonNullableType() : whole;

    const written = annotationOf(declarationsOf(member)[0]);
    const printer = new Printer(this.#compiler, (part) => this.#lookUp(part)?.name);
    const text = printer.print(type, written);
    const named = this.#byType.get(type.id);
    const tags = new Map(checker.getJsDocTagsOfSymbol(member).map((tag) => [tag.name, tag.text?.trim() ?? ""]));
    return newProperty(member.name, {
      type: text,
      sourceType: written?.getText().replace(/\s*\|\s*(null|undefined)\b(?=(\s*\|\s*(null|undefined))*$)/g, "") ?? text,
      nullable,
      optional: (member.flags & ts.SymbolFlags.Optional) !== 0 || undefined,
      readonly: checker.isReadonlySymbol(member) || tags.has("readonly"),
      generated: tags.has("generated"),
      maxLength: /^\d+$/.test(tags.get("maxLength") ?? "") ? Number(tags.get("maxLength")) : undefined,
      comment: commentOf(this.#compiler, member),
      enum: named?.kind === "enum" ? named.name : undefined,
      complexType: named?.kind === "complex" ? named.name : undefined,
      values: named ? undefined : this.#values(type, written),
      uses: printer.uses.size > 0 ? [...printer.uses] : undefined,
    });
  }
}

/** The exported interfaces, classes, aliases and enums: the file's own in their order, then those it passes on. */
export function exportedTypes(compiler: Compiler): { name: string; symbol: TsSymbol }[] {
  const { ts, checker, source } = compiler;
  const module = checker.getSymbolOfSourceFile(source.fileName);
  const exports = (module ? checker.getExportsOfModule(module) : []).flatMap((exported) => {
    const symbol = targetOf(compiler, exported);
    const [declaration] = declarationsOf(symbol);
    if (!declaration || !(symbol.flags & ts.SymbolFlags.Type)) return [];
    const { fileName } = declaration.getSourceFile();
    const order = `${fileName === source.fileName ? "" : fileName}\0${String(declaration.pos).padStart(10)}`;
    return [{ name: exported.name === "default" ? declaredName(symbol) : exported.name, symbol, order }];
  });
  return sortedBy(
    [...new Map(exports.map((each) => [each.name, each])).values()],
    ({ order, name }) => `${order} ${name}`,
  );
}

/** A default export's symbol is named `default`. */
function declaredName(symbol: TsSymbol): string {
  return (declarationsOf(symbol)[0] as { name?: { text?: string } } | undefined)?.name?.text ?? symbol.name;
}

/** The values of a type that is made of string and number literals only. */
function valuesOf(type: Type, order = (members: readonly Type[]) => members): (string | number)[] | undefined {
  const members = type.isUnionType() ? type.getTypes() : [type];
  if (!members.every((member) => member.isStringLiteralType() || member.isNumberLiteralType())) return undefined;
  return order(members).flatMap((member) =>
    member.isStringLiteralType() || member.isNumberLiteralType() ? [member.value] : [],
  );
}
