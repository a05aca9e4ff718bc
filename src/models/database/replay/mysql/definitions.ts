import type { Column, Name } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import { type Declared, readReference } from "../references.js";
import { defaultOf, readValue } from "./defaults.js";
import { readCharset, readType } from "./types.js";

export interface Surroundings {
  nameOf(path: string[]): Name;
  charset: string | undefined;
  /** Receives the constraints that are read. */
  declared: Declared[];
}

/** Reads up to the end, or to `FIRST` or `AFTER`. */
export function readColumn(cursor: Cursor, { nameOf, charset, declared }: Surroundings): Column {
  const name = cursor.name();
  const isSerial = cursor.sees("SERIAL");
  const column: Column = {
    name,
    nullable: true,
    ...(isSerial ? { type: "bigint(20) unsigned" } : readType(cursor, charset)),
  };
  const columns = [name];
  let constraint: string | undefined;
  while (!cursor.isDone && !cursor.sees("FIRST|AFTER|PARTITION")) {
    if (cursor.take("NOT NULL")) column.nullable = false;
    else if (cursor.take("NULL")) column.nullable = true;
    else if (cursor.take("DEFAULT")) column.default = defaultOf(readValue(cursor), column.type);
    else if (cursor.take("ON UPDATE")) readValue(cursor);
    else if (cursor.take("AUTO_INCREMENT")) Object.assign(column, { identity: true, nullable: false });
    else if (cursor.take("SERIAL DEFAULT VALUE", "SERIAL")) {
      Object.assign(column, { identity: true, nullable: false });
      declared.push({ kind: "unique", columns });
    } else if (cursor.take("PRIMARY KEY", "KEY")) declared.push({ kind: "primary", columns });
    else if (cursor.take("UNIQUE KEY", "UNIQUE")) declared.push({ kind: "unique", columns });
    else if (cursor.take("COMMENT")) column.comment = cursor.string();
    else if (cursor.take("CONSTRAINT")) constraint = cursor.sees("CHECK|REFERENCES") ? undefined : cursor.name();
    else if (cursor.take("REFERENCES")) declared.push({ ...readReference(cursor, nameOf), name: constraint, columns });
    else if (cursor.take("CHECK")) {
      // MariaDB dumps a JSON column so.
      if (cursor.group().sees("JSON_VALID") && column.type.endsWith("text")) column.type = "json";
      if (constraint) declared.push({ kind: "check", name: constraint, columns: [] });
    } else if (cursor.take("GENERATED ALWAYS AS", "AS")) {
      if (!cursor.take("ROW START|END")) cursor.group();
      column.computed = true;
    } else if (cursor.take("COLUMN_FORMAT|STORAGE|SRID|REF_SYSTEM_ID|ENGINE_ATTRIBUTE|SECONDARY_ENGINE_ATTRIBUTE")) {
      cursor.take("=");
      cursor.next();
    } else if (
      !cursor.take(
        "VIRTUAL|STORED|PERSISTENT|VISIBLE|INVISIBLE|ENFORCED|BINARY|COMPRESSED",
        "NOT ENFORCED",
        "WITH|WITHOUT SYSTEM VERSIONING",
      )
    ) {
      column.charset = readCharset(cursor) ?? cursor.fail();
    }
  }
  return column;
}

/** Reads a key, an index or a check, and says whether one came next. */
export function readConstraint(cursor: Cursor, { nameOf, declared }: Surroundings): boolean {
  const isConstraint = cursor.take("CONSTRAINT");
  let isOptional = Boolean(isConstraint && cursor.take("IF NOT EXISTS"));
  let name = isConstraint && !cursor.sees("PRIMARY|UNIQUE|FOREIGN|CHECK") ? cursor.name() : undefined;
  if (cursor.take("CHECK", "PERIOD FOR")) {
    if (name) declared.push({ kind: "check", name, columns: [], isOptional });
    return true;
  }
  const words = cursor.take(
    "PRIMARY|FOREIGN KEY",
    "UNIQUE|FULLTEXT|SPATIAL|VECTOR KEY|INDEX",
    "UNIQUE|FULLTEXT|SPATIAL|KEY|INDEX",
  );
  if (!words) return isConstraint ? cursor.fail() : false;
  isOptional ||= Boolean(cursor.take("IF NOT EXISTS"));
  const own = cursor.sees("(|USING") ? undefined : cursor.name();
  name = words === "FOREIGN KEY" ? (name ?? own) : (own ?? name);
  const parts = readParts(cursor);
  if (words === "FOREIGN KEY") {
    cursor.expect("REFERENCES");
    declared.push({ ...readReference(cursor, nameOf), ...parts, name, isOptional });
    cursor.end();
  } else {
    const kind = words === "PRIMARY KEY" ? "primary" : words.startsWith("UNIQUE") ? "unique" : "index";
    declared.push({ kind, ...parts, name, isOptional });
    skipIndexOptions(cursor);
  }
  return true;
}

export function readParts(cursor: Cursor): Pick<Declared, "columns" | "isPartial"> {
  cursor.take("USING BTREE|HASH|RTREE");
  const parts = cursor.group().items();
  const plain = parts.filter((part) => !part.sees("("));
  return { columns: plain.map((part) => part.name()), isPartial: plain.length < parts.length };
}

export function skipIndexOptions(cursor: Cursor): void {
  while (!cursor.isDone) {
    if (cursor.take("VISIBLE|INVISIBLE|IGNORED|NOWAIT", "NOT IGNORED")) continue;
    cursor.expect("USING|COMMENT|KEY_BLOCK_SIZE|ENGINE_ATTRIBUTE|ALGORITHM|LOCK|WAIT|M|DISTANCE", "WITH PARSER");
    cursor.take("=");
    cursor.next();
  }
}
