import type { Property } from "../model.js";

export interface TableInfo {
  schema: string;
  name: string;
  view: boolean;
  comment?: string;
  /** Here `enum` is an `idOf`. */
  columns: Property[];
  primaryKey: string[];
  uniqueKeys: string[][];
  foreignKeys: ForeignKey[];
  /** Why the database cannot list its columns. */
  unreadable?: string;
}

export interface ForeignKey {
  columns: string[];
  /** An `idOf`. */
  target: string;
  references: string[];
  /** As SQL spells it, such as `CASCADE`. */
  onDelete: string;
}
