// How SQL Server's catalogue spells and numbers things.
import { sizeOf } from "../../schema.js";
import type { Column } from "../catalog.js";

export const TYPES: Record<string, string> = {
  primary: "PK",
  unique: "UQ",
  foreign: "F",
  check: "C",
  default: "D",
  TRIGGER: "TR",
  SEQUENCE: "SO",
  SYNONYM: "SN",
};
export const DESCRIPTIONS: Record<string, string> = {
  U: "USER_TABLE",
  V: "VIEW",
  P: "SQL_STORED_PROCEDURE",
  FN: "SQL_SCALAR_FUNCTION",
  TF: "SQL_TABLE_VALUED_FUNCTION",
  IF: "SQL_INLINE_TABLE_VALUED_FUNCTION",
  PK: "PRIMARY_KEY_CONSTRAINT",
  UQ: "UNIQUE_CONSTRAINT",
  F: "FOREIGN_KEY_CONSTRAINT",
  C: "CHECK_CONSTRAINT",
  D: "DEFAULT_CONSTRAINT",
  TR: "SQL_TRIGGER",
  SO: "SEQUENCE_OBJECT",
  SN: "SYNONYM",
};
export const CONSTRAINT_TYPES: Record<string, string> = {
  primary: "PRIMARY KEY",
  unique: "UNIQUE",
  foreign: "FOREIGN KEY",
  check: "CHECK",
};
/** The kinds of object that `OBJECTPROPERTY` answers 1 for. */
export const PROPERTIES: Record<string, string> = {
  isusertable: "U",
  istable: "U",
  isview: "V",
  isprocedure: "P",
  isscalarfunction: "FN",
  istrigger: "TR",
  isforeignkey: "F",
  isprimarykey: "PK",
  isuniquecnst: "UQ",
  isdefaultcnst: "D",
  ischeckcnst: "C",
  isconstraint: "F PK UQ D C",
  ismsshipped: "",
};

/** Scripts compare with these numbers. */
export const TYPE_IDS = new Map(
  Object.entries({
    image: 34,
    text: 35,
    uniqueidentifier: 36,
    date: 40,
    time: 41,
    datetime2: 42,
    datetimeoffset: 43,
    tinyint: 48,
    smallint: 52,
    int: 56,
    smalldatetime: 58,
    real: 59,
    money: 60,
    datetime: 61,
    float: 62,
    sql_variant: 98,
    ntext: 99,
    bit: 104,
    decimal: 106,
    numeric: 108,
    smallmoney: 122,
    bigint: 127,
    varbinary: 165,
    varchar: 167,
    binary: 173,
    char: 175,
    nvarchar: 231,
    nchar: 239,
    xml: 241,
  }),
);

const BYTES: [RegExp, number][] = [
  [/^(bit|tinyint)$/, 1],
  [/^smallint$/, 2],
  [/^date$/, 3],
  [/^(int|real|smallmoney|smalldatetime)$/, 4],
  [/^(uniqueidentifier|n?text|image)$/, 16],
  [/\(max\)$|^xml$/, -1],
];

export function bytesOf({ type }: Column): number {
  const length = sizeOf(type).maxLength;
  return length === undefined
    ? (BYTES.find(([names]) => names.test(type))?.[1] ?? 8)
    : length * (type.startsWith("n") ? 2 : 1);
}
