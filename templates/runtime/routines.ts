// Calls of a database's functions and procedures.
import { type RawBuilder, sql } from "kysely";
import { type KyselyStore, list } from "./kysely-store.js";
import type { Column, Row } from "./tables.js";

export interface Routine {
  name: string;
  path: string[];
  kind: "function" | "procedure";
  dialect: "postgres" | "mysql" | "mssql";
  /** `cast` is a type as PostgreSQL itself writes it in SQL. */
  parameters: (Pick<Column, "name" | "kind"> & { mode: "in" | "out" | "inout" | "variadic"; cast?: string })[];
  gives?: "value" | "row";
  many?: boolean;
}

/** `values` are those of the parameters that are not `out`. */
export async function callRoutine<Database>(
  store: KyselyStore<Database>,
  routine: Routine,
  values: unknown[],
): Promise<unknown> {
  const inputs = routine.parameters.filter(({ mode }) => mode !== "out");
  const given = routine.parameters.flatMap((parameter) => {
    const index = inputs.indexOf(parameter);
    const isLeftOut =
      index < 0 ? routine.kind === "function" : values.slice(index).every((value) => value === undefined);
    if (isLeftOut) return [];
    const value = sql`${store.parameter(parameter, values[index])}${sql.raw(parameter.cast ? `::${parameter.cast}` : "")}`;
    return [{ ...parameter, value: parameter.mode === "variadic" ? sql`variadic ${value}` : value }];
  });
  const rows = await rowsOf(store, routine, given);
  const results = routine.gives === "value" ? rows.map((row) => Object.values(row)[0]) : rows;
  return routine.gives && (routine.many ? results : (results[0] ?? null));
}

type Argument = Routine["parameters"][number] & { value: RawBuilder<unknown> };

async function rowsOf<Database>({ db }: KyselyStore<Database>, routine: Routine, given: Argument[]): Promise<Row[]> {
  const [name, values] = [sql.id(...routine.path), list(given.map(({ value }) => value))];
  const run = async (query: RawBuilder<Row>, on = db) => (await query.execute(on)).rows;
  if (routine.kind === "function") {
    const isTable = routine.gives === "row" || (routine.dialect === "mssql" && routine.many);
    return run(isTable ? sql`select * from ${name}(${values})` : sql`select ${name}(${values}) as result`);
  }
  if (routine.dialect === "mssql") return run(sql`exec ${name} ${values}`);
  if (routine.dialect === "postgres") return run(sql`call ${name}(${values})`);

  // MySQL hands results back in variables, which belong to one connection.
  const outputs = new Map(
    given.filter(({ mode }) => mode !== "in").map((each, index) => [each, sql.raw(`@output${index}`)]),
  );
  const call = async (connection: typeof db) => {
    for (const [{ value }, variable] of outputs) await run(sql`set ${variable} = ${value}`, connection);
    const [selected] = await run(
      sql`call ${name}(${list(given.map((each) => outputs.get(each) ?? each.value))})`,
      connection,
    );
    if (outputs.size === 0) return Array.isArray(selected) ? (selected as Row[]) : [];
    return run(
      sql`select ${list([...outputs].map(([each, variable]) => sql`${variable} as ${sql.id(each.name)}`))}`,
      connection,
    );
  };
  return db.isTransaction ? call(db) : db.connection().execute(call);
}
