import { suggestion } from "../diagnostics/suggest.js";
import { type Draft, propertiesOfRoutine } from "./draft.js";
import type { Property } from "./model.js";
import { badSource } from "./options.js";

/** PostgreSQL reports the names on the right, whichever a script used. */
const POSTGRES_SPELLINGS = new Map(
  Object.entries({
    int: "integer",
    int2: "smallint",
    int4: "integer",
    int8: "bigint",
    decimal: "numeric",
    float4: "real",
    float8: "double precision",
    bool: "boolean",
    char: "character",
    varchar: "character varying",
    time: "time without time zone",
    timetz: "time with time zone",
    timestamp: "timestamp without time zone",
    timestamptz: "timestamp with time zone",
  }),
);

/** Applies the `types` option. A column wins over a full source type, and that over one without its size. */
export function overrideTypes(draft: Draft, types: Readonly<Record<string, string>>): void {
  if (Object.keys(types).length === 0) return;
  const spelled = (key: string) =>
    draft.source === "postgres" ? key.replace(/^\w+(?=$|[([])/, (name) => POSTGRES_SPELLINGS.get(name) ?? name) : key;
  const exact = new Map(Object.entries(types));
  const folded = new Map([...exact].map(([key, type]) => [spelled(fold(key)), type]));
  const seen = new Set<string>();

  for (const { owners, properties } of propertyLists(draft)) {
    for (const property of properties) {
      const columns = owners.map((owner) => `${owner}.${property.name}`);
      const sourceTypes = [property.sourceType, property.baseType ?? []].flat().flatMap(spellingsOf);
      const keys = [...columns.map(fold), ...sourceTypes];
      for (const key of keys) seen.add(key);
      const found = [...columns.map((key) => exact.get(key)), ...keys.map((key) => folded.get(key))].find(Boolean);
      if (found)
        Object.assign(property, {
          type: found,
          enum: undefined,
          values: undefined,
          complexType: undefined,
          uses: undefined,
          approximate: undefined,
        });
    }
  }
  // A source type that this model lacks is harmless. A column that it lacks is a typo or a rename.
  for (const key of [...exact.keys()].filter((name) => name.includes(".") && !seen.has(fold(name)))) {
    throw badSource(`The option "types" names "${key}", but the model has no such column.${suggestion(key, seen)}`);
  }
}

function* propertyLists(draft: Draft): Generator<{ owners: string[]; properties: Property[] }> {
  for (const { name, schema, properties } of [...draft.entities, ...draft.complexTypes]) {
    yield { owners: schema === undefined ? [name] : [`${schema}.${name}`, name], properties };
  }
  for (const routine of draft.functions) yield { owners: [routine.name], properties: propertiesOfRoutine(routine) };
}

/** `int(10) unsigned` also answers to `int unsigned` and `int`. */
function spellingsOf(sourceType: string): string[] {
  const full = fold(sourceType);
  const sizeless = full.replace(/\(.*\)/s, "");
  return [full, sizeless, sizeless.replace(/ unsigned| zerofill/g, "")];
}

function fold(key: string): string {
  return key.toLowerCase().replace(/\s*([(,])\s*/g, "$1");
}
