import type { Constraint, Name } from "./catalog.js";
import type { Cursor } from "./cursor.js";

/** A constraint as it is written, since it may come before its columns. */
export type Declared = Omit<Constraint, "columns" | "name"> & {
  name?: string;
  columns: string[];
  isOptional?: boolean;
};

/** What follows `REFERENCES`. */
export function readReference(
  cursor: Cursor,
  nameOf: (path: string[]) => Name,
): Pick<Constraint, "kind" | "target" | "references" | "onDelete"> {
  const target = nameOf(cursor.path());
  const references = cursor.sees("(") ? cursor.names() : undefined;
  cursor.take("MATCH FULL|PARTIAL|SIMPLE");
  let onDelete: string | undefined;
  while (cursor.sees("ON DELETE|UPDATE CASCADE|RESTRICT|SET|NO")) {
    const event = cursor.take("ON DELETE|UPDATE");
    const action = cursor.expect("CASCADE|RESTRICT", "SET NULL|DEFAULT", "NO ACTION");
    if (event === "ON DELETE") onDelete = action;
  }
  return { kind: "foreign", target, references, onDelete };
}
