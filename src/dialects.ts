export const DIALECTS = ["sqlite", "postgres", "mysql", "sqlserver"] as const;

export type Dialect = (typeof DIALECTS)[number];

const OTHER_NAMES = new Map<string, Dialect>([
  ["sqlite3", "sqlite"],
  ["turso", "sqlite"],
  ["postgresql", "postgres"],
  ["pg", "postgres"],
  ["cockroachdb", "postgres"],
  ["mariadb", "mysql"],
  ["mssql", "sqlserver"],
]);

/** By its own name, or by one that a migration tool has for it. */
export function dialectNamed(name: unknown): Dialect | undefined {
  return DIALECTS.find((dialect) => dialect === name) ?? OTHER_NAMES.get(name as string);
}
