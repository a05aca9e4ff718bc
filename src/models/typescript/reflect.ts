import type { Node } from "typescript/ast";
import type { APIRequestGenerator, Symbol as TsSymbol, Type } from "typescript/sync";
import { identifier } from "../../text/index.js";
import { type Draft, Hierarchy, newEntity, newProperty } from "../draft.js";
import type { Entity, Enum, Property } from "../model.js";
import { plainStorage } from "../tables.js";
import { markApproximate } from "./approximate.js";
import type { Compiler } from "./compiler.js";
import { declaredName, type Export } from "./exports.js";
import { isOwn, Printer } from "./printer.js";
import { askEach, basesOf, dataMembers, type Member, type Shapes } from "./shapes.js";
import { annotationOf, commentOf, declarationsOf, hasModifier } from "./syntax.js";

/** A member, with what only a property of the model needs. */
interface Field extends Member {
  /** Its type without `null` and `undefined`. */
  present: Type;
  comment: string | undefined;
  tags: Map<string, string>;
}

interface Named {
  name: string;
  symbol: TsSymbol;
  type: Type;
  kind: "entity" | "complex" | "enum";
  exportedAs?: string;
}

/** Reads the exported types of a file, and the project's other types that their properties name. */
export class Reflection {
  /** By the type's id. It grows as properties are read. */
  readonly #byType = new Map<number, Named>();
  readonly #named: Named[] = [];
  readonly #identifiers = new Set<string>();
  readonly #compiler: Compiler;
  readonly #shapes: Shapes;
  readonly #printer: Printer;

  constructor(compiler: Compiler, shapes: Shapes, exports: Export[]) {
    this.#compiler = compiler;
    this.#shapes = shapes;
    this.#printer = new Printer(compiler, shapes, (part) => this.#lookUp(part)?.name);
    const types = askEach(compiler, exports, ({ symbol }) => compiler.checker.getDeclaredTypeOfSymbol.gen(symbol));
    shapes.prepare(types.filter((type) => type.isObjectType() && !type.isTupleType()));
    for (const [index, { name, exportedAs, symbol }] of exports.entries()) {
      const type = types[index] as Type;
      const kind = this.#kindOf(symbol, type);
      if (kind) this.#add(name, symbol, type, kind).exportedAs = exportedAs;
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
    markApproximate(
      draft,
      hierarchy,
      this.#named.filter((named) => !this.#isWhole(named)).map(({ name }) => name),
    );
    for (const entity of draft.entities) entity.storage = plainStorage(entity.name, hierarchy.properties(entity));
    return draft;
  }

  /** Whether a type that is written from the model's description can stand for this one. */
  #isWhole({ type, kind }: Named): boolean {
    // A number fits an enum, but a string does not.
    if (kind === "enum")
      return (
        !(type.flags & this.#compiler.ts.TypeFlags.EnumLike) ||
        !valuesOf(type)?.some((value) => typeof value === "string")
      );
    const { others, indexes, isConstructor } = this.#shapes.of(type);
    return others.length + indexes.length === 0 && !isConstructor;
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
    return valuesOf(type, (members) => this.#shapes.order.sort(members, written));
  }

  #entity(named: Named): Entity {
    const { name, symbol, type, kind } = named;
    this.#shapes.prepare([type]);
    const base = basesOf(type)
      .map(({ id }) => this.#byType.get(id))
      .find((above) => above?.kind === kind);
    const above = new Map(base?.type.getProperties().map((member) => [member.name, member]));
    const isInherited = ({ symbol: member }: Member) => {
      const namesake = above.get(member.name);
      return namesake && (namesake.id === member.id || declarationsOf(namesake)[0] === declarationsOf(member)[0]);
    };
    const fields = askEach(this.#compiler, this.#shapes.of(type).members, (member) => this.#readField(member));
    const tagged = fields.filter(({ tags }) => tags.has("key"));
    const byName = fields.filter((field) => field.symbol.name.toLowerCase() === "id");
    return newEntity(name, {
      base: base?.name,
      abstract: declarationsOf(symbol).some((declaration) => hasModifier(declaration, "abstract")),
      keys: kind === "entity" ? (tagged.length > 0 ? tagged : byName.slice(0, 1)).map((key) => key.symbol.name) : [],
      comment: commentOf(this.#compiler, symbol),
      properties: fields.filter((field) => !isInherited(field)).map((field) => this.#property(field)),
      origin: this.#originOf(named),
    });
  }

  #originOf({ exportedAs, symbol, type }: Named): Entity["origin"] {
    if (exportedAs === undefined || exportedAs !== identifier(exportedAs).replace(/^default_$/, "default"))
      return undefined;
    const { others, indexes } = this.#shapes.of(type);
    const parameters = (declarationsOf(symbol)[0] as { typeParameters?: readonly Node[] }).typeParameters ?? [];
    const isBrand = ({ escapedName, flags }: TsSymbol) =>
      String(escapedName).startsWith("__@") && !(flags & this.#compiler.ts.SymbolFlags.Method);
    return {
      // The loader knows who asks, and fills it in.
      module: "",
      type: parameters.length > 0 ? `${exportedAs}<${Array.from(parameters, () => "any").join(", ")}>` : exportedAs,
      symbolKeys: others.some(isBrand) || undefined,
      indexKeys:
        indexes.length > 0 ? indexes.map(({ keyType }) => this.#printer.print(keyType, undefined).text) : undefined,
    };
  }

  *#readField(member: Member): APIRequestGenerator<Field> {
    const { ts, checker } = this.#compiler;
    const { symbol, type } = member;
    const [tags, comment] = yield* ts.all(
      checker.getJsDocTagsOfSymbol.gen(symbol),
      checker.getDocumentationCommentOfSymbol.gen(symbol),
    );
    return {
      ...member,
      present: this.#emptyValuesOf(type).length > 0 ? yield* type.getNonNullableType.gen() : type,
      comment: comment.trim() || undefined,
      tags: new Map(tags.map((tag) => [tag.name, tag.text?.trim() ?? ""])),
    };
  }

  #emptyValuesOf(type: Type): ("null" | "undefined")[] {
    const { Null, Undefined } = this.#compiler.ts.TypeFlags;
    const flags = (type.isUnionType() ? type.getTypes() : [type]).reduce((all, part) => all | part.flags, 0);
    return [...(flags & Null ? ["null" as const] : []), ...(flags & Undefined ? ["undefined" as const] : [])];
  }

  #property({ symbol, type: whole, present: type, written, readonly, comment, tags }: Field): Property {
    const { ts } = this.#compiler;
    const emptyValues = this.#emptyValuesOf(whole);
    const { text, uses, isApproximate } = this.#printer.print(type, written);
    const named = this.#byType.get(type.id);
    return newProperty(symbol.name, {
      type: text,
      sourceType: written?.getText().replace(/\s*\|\s*(null|undefined)\b(?=(\s*\|\s*(null|undefined))*$)/g, "") ?? text,
      nullable: emptyValues.length > 0 || (whole.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0,
      emptyValues: emptyValues.length > 0 ? emptyValues : undefined,
      optional: (symbol.flags & ts.SymbolFlags.Optional) !== 0 || undefined,
      readonly: readonly || tags.has("readonly"),
      generated: tags.has("generated"),
      maxLength: /^\d+$/.test(tags.get("maxLength") ?? "") ? Number(tags.get("maxLength")) : undefined,
      comment,
      enum: named?.kind === "enum" ? named.name : undefined,
      complexType: named?.kind === "complex" ? named.name : undefined,
      values: named ? undefined : this.#values(type, written),
      uses: uses.length > 0 ? uses : undefined,
      approximate: isApproximate || undefined,
    });
  }
}

/** The values of a type that is made of string and number literals only. */
function valuesOf(type: Type, order = (members: readonly Type[]) => members): (string | number)[] | undefined {
  const members = type.isUnionType() ? type.getTypes() : [type];
  if (!members.every((member) => member.isStringLiteralType() || member.isNumberLiteralType())) return undefined;
  return order(members).flatMap((member) =>
    member.isStringLiteralType() || member.isNumberLiteralType() ? [member.value] : [],
  );
}
