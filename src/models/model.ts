/** What every loader gives: plain data in a stable order. */
export interface Model {
  source: "sqlite" | "postgres" | "mysql" | "sqlserver" | "edmx" | "typescript";
  entities: Entity[];
  /** Structured values with no identity of their own. */
  complexTypes: Entity[];
  enums: Enum[];
  functions: Routine[];
  /** The flat rows that hold the entities. From a database, one for each entity. */
  tables: Table[];
}

export interface Entity {
  /** As in the source, and unique in the model: `schema.table` where two schemas use one name. */
  name: string;
  /** What the `names` option calls it in generated code. */
  typeName?: string;
  /** Absent in the default schema. */
  schema?: string;
  base?: string;
  abstract: boolean;
  view: boolean;
  /** It only links two other entities, which have a many-to-many relation through it. */
  joinTable?: boolean;
  /** The name of its entity set, where the source has one. */
  setName?: string;
  /** The properties that identify it, inherited ones included. */
  keys: string[];
  /** Other groups of properties that no two instances share. */
  uniqueKeys?: string[][];
  comment?: string;
  /** Its own, in declared order. */
  properties: Property[];
  relations: Relation[];
  /** Where one instance is stored, inherited properties included: a row in each of these, the base's first. */
  storage: Storage[];
  /** For an exported TypeScript type: how generated code can refer to it. */
  origin?: {
    /** As the running template would import it. */
    module: string;
    /** Its name in that module, with `any` for each type parameter. */
    type: string;
    /** It has a member whose key is a symbol, such as a brand. */
    symbolKeys?: boolean;
    /** The key type of each index signature. */
    indexKeys?: string[];
  };
}

export interface Property {
  name: string;
  /** TypeScript, without null. For a column, what the driver returns by default. */
  type: string;
  /** As the source spells it, such as `varchar(40)`, `Int32` or `UserId`. */
  sourceType: string;
  /** The type beneath a PostgreSQL domain. */
  baseType?: string;
  /** It may have no value. */
  nullable: boolean;
  /** For TypeScript: which of the two its type allows. */
  emptyValues?: ("null" | "undefined")[];
  /** For TypeScript: `type` is wider than the source's, which has a brand, a string enum, a method or the like. */
  approximate?: boolean;
  /** It may be left out: `?` in TypeScript, or a parameter with a default. */
  optional?: boolean;
  readonly: boolean;
  /** The database computes it: an identity, a rowid or a generated column. */
  generated: boolean;
  /** The default as an expression, such as `0`, `'new'` or `now()`. */
  default?: string;
  maxLength?: number;
  precision?: number;
  scale?: number;
  fixedLength?: boolean;
  unicode?: boolean;
  /** An update must find the value that was read. */
  concurrencyToken?: boolean;
  comment?: string;
  /** The enum that it holds one value of. */
  enum?: string;
  /** The values of a union of literals that is written in place, and so is no enum of the model. */
  values?: (string | number)[];
  /** The complex type that it holds one value of. */
  complexType?: string;
  /** The entities, complex types and enums that `type` names. */
  uses?: string[];
  /** For a parameter. */
  mode?: "in" | "out" | "inout" | "variadic";
}

export interface Relation {
  name: string;
  target: string;
  many: boolean;
  nullable: boolean;
  inverse?: string;
  /** This end holds the foreign key. */
  dependent: boolean;
  /** On the dependent end: its properties that hold the foreign key. */
  foreignKey?: string[];
  /** On both ends: the columns of the foreign key, which exist even where no property shows them. */
  columns?: string[];
  /** On both ends: the properties that the foreign key refers to. */
  references?: string[];
  /** On both ends: what deleting the principal does to its dependents. Absent where the database refuses it. */
  onDelete?: "cascade" | "set null";
  /** For many-to-many: the join table, and which of its columns refer to which properties of each end. */
  through?: { table: string; own: KeyColumns; target: KeyColumns };
  comment?: string;
}

export interface KeyColumns {
  columns: string[];
  references: string[];
}

export interface Enum {
  name: string;
  /** What the `names` option calls it in generated code. */
  typeName?: string;
  members: { name: string; value: string | number; comment?: string }[];
  /** Its values are bits, to be combined. */
  flags?: boolean;
  /** The integer type beneath it, where the source has one. */
  sourceType?: string;
  comment?: string;
}

export interface Routine {
  /** Overloads share a name. */
  name: string;
  /** Its name in the database, after its schema where that is not the default. */
  path: string[];
  kind: "function" | "procedure";
  parameters: Property[];
  /** TypeScript. Absent when it returns nothing, or declares nothing. */
  returns?: string;
  /** What `returns` is made of: a value or a row, or many of them. `row` names the row's type if the model has it. */
  result?: { many: boolean; value?: Property; columns?: Property[]; row?: string };
  comment?: string;
}

export interface Table {
  /** Unique in the model. */
  name: string;
  /** What the `names` option calls it in generated code. */
  typeName?: string;
  /** Its name in the database, after its schema where that is not the default. */
  path: string[];
  view: boolean;
  keys: string[];
  uniqueKeys: string[][];
  foreignKeys: (KeyColumns & Pick<Relation, "onDelete"> & { table: string })[];
  columns: Property[];
}

export interface Storage {
  /** The name of one of the model's `tables`. */
  table: string;
  /** `path` leads from the entity through complex properties. It is empty for a foreign key that no property shows. */
  columns: { name: string; path: string[] }[];
  /** The values that mark a row as this type of entity. */
  discriminators: { column: string; value: string }[];
}
