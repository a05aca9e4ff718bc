/** As much of an extension as a schema can rest on. Nothing in it computes. */
export interface ExtensionStandIn {
  /** The script that installs it. */
  sql?: string;
  /**
   * Its functions by name, with what they return: a type, or `$2` for that of the second argument.
   * Each is made when it is called, for the arguments that it gets.
   */
  functions?: [name: RegExp, returns: string][];
}

/** A type that holds any text, and sorts and compares as text does. */
const textType = (name: string, modifiers: string) => `
  create type ${name};
  create function ${name}_in(cstring) returns ${name} language internal immutable strict as 'textin';
  create function ${name}_out(${name}) returns cstring language internal immutable strict as 'textout';
  create type ${name} (input = ${name}_in, output = ${name}_out, like = text, collatable = true, ${modifiers});
  create cast (${name} as text) without function as implicit;`;

const operators = (type: string, returns: string, symbols: string) => `
  create function ${type}_${returns}(${type}, ${type}) returns ${returns} language plpgsql immutable as 'begin return null; end';
  ${symbols.replace(/\S+/g, (symbol) => `create operator ${symbol} (leftarg = ${type}, rightarg = ${type}, function = ${type}_${returns});`)}`;

const vectorType = (name: string) => `
  ${textType(name, "typmod_in = varchartypmodin, typmod_out = varchartypmodout")}
  ${operators(name, "float8", "<-> <=> <#> <+>")}
  ${operators(name, name, "+ - *")}
  ${["real", "float8", "numeric", "int"].map((item) => `create cast (${item}[] as ${name}) with inout as assignment;`).join("")}`;

const SHAPES = (
  "Geometry Point LineString Polygon MultiPoint MultiLineString MultiPolygon GeometryCollection CircularString " +
  "CompoundCurve CurvePolygon MultiCurve MultiSurface PolyhedralSurface Triangle Tin"
)
  .split(" ")
  .flatMap((shape) => ["", "Z", "M", "ZM"].map((dimensions) => shape + dimensions));

// Only C can print a type's modifiers, so `(Point,4326)` is kept as one number, which withShapes() spells out.
const [FIRST_SHAPE, SRIDS] = [1_000_000_000, 1_000_000];
const spatialType = (name: string, srid: number) => `
  create function ${name}_typmod_in(cstring[]) returns int language plpgsql immutable as $$
  declare
    given text[] := $1::text::text[];
    shape int := array_position('{${SHAPES.join().toLowerCase()}}', lower(given[1])) - 1;
  begin
    if shape is null then raise 'Invalid geometry type modifier: %', given[1]; end if;
    return ${FIRST_SHAPE} + shape * ${SRIDS} + greatest(coalesce(given[2]::int, ${srid}), 0);
  end $$;
  ${textType(name, `typmod_in = ${name}_typmod_in`)}
  ${operators(name, "float8", "<->")}
  ${operators(name, "bool", "&& ~ @")}`;

export function withShapes(text: string): string {
  return text.replace(/(?<=\b(?:geometry|geography)\()1\d{9}(?=\))/g, (digits) => {
    const [shape, srid] = [SHAPES[Math.floor((Number(digits) - FIRST_SHAPE) / SRIDS)], Number(digits) % SRIDS];
    return srid === 0 ? `${shape}` : `${shape},${srid}`;
  });
}

const POSTGIS = `
  ${spatialType("geometry", 0)}
  ${spatialType("geography", 4326)}
  create cast (geometry as geography) without function as implicit;
  create cast (geography as geometry) without function;
  create cast (text as geometry) without function as assignment;
  create table spatial_ref_sys (srid int primary key, auth_name text, auth_srid int, srtext text, proj4text text);
  create function geometry_first(geometry, geometry) returns geometry language sql as 'select $1';
  ${["st_union", "st_collect", "st_extent"].map((name) => `create aggregate ${name}(geometry) (sfunc = geometry_first, stype = geometry);`).join("")}
  create function addgeometrycolumn(text, text, text, int, text, int, bool default true) returns text language plpgsql as $$
  begin
    execute format('alter table %s%I add %I geometry(%s%s, %s)', quote_ident(nullif($1, '')) || '.', $2, $3, $5,
      case when $6 = 4 then 'ZM' when $6 = 3 and $5 !~* 'M$' then 'Z' end, greatest($4, 0));
    return '';
  end $$;
  create function addgeometrycolumn(text, text, int, text, int, bool default true) returns text language plpgsql as
    $$ begin return addgeometrycolumn('', $1, $2, $3, $4, $5, $6); end $$;
  create function dropgeometrycolumn(text, text) returns text language plpgsql as
    $$ begin execute format('alter table %I drop %I', $1, $2); return ''; end $$;`;

/** Within an extension, IF NOT EXISTS refuses a schema that is there already. */
const schema = (name: string) => `do $$ begin create schema ${name}; exception when duplicate_schema then end $$;`;
const language = (name: string): ExtensionStandIn => ({ sql: `create language ${name} handler plpgsql_call_handler;` });
const wrapper = (name: string): ExtensionStandIn => ({ sql: `create foreign data wrapper ${name};` });

/** Any other extension that PGlite lacks is installed with nothing in it. */
export const STAND_INS = new Map<string, ExtensionStandIn>(
  Object.entries({
    vector: {
      sql: `${["vector", "halfvec", "sparsevec"].map(vectorType).join("")}
        create cast (vector as halfvec) without function as implicit;
        create cast (halfvec as vector) without function as assignment;`,
      functions: [
        [/^(l[12]_distance|cosine_distance|inner_product|vector_norm|l2_norm)$/, "float8"],
        [/^vector_dims$/, "int"],
        [/^(l2_normalize|subvector)$/, "vector"],
        [/^binary_quantize$/, "varbit"],
      ],
    },
    postgis: {
      sql: POSTGIS,
      functions: [
        [/^st_(is\w+|d?within|contains\w*|cover\w+|crosses|disjoint|equals|intersects|overlaps|touches)$/, "bool"],
        [/^st_([xyzm](min|max)?|area|azimuth|distance\w*|length\w*|perimeter)$/, "float8"],
        [/^st_(srid|n(dims|points|rings)|num\w+|dimension)$/, "int"],
        [/^(st_(as(text|ewkt|geojson|kml|svg|gml)|geohash)|(st_)?geometrytype)$/, "text"],
        [/^st_as(binary|ewkb)$/, "bytea"],
        [/^st_geog\w+$/, "geography"],
        [/^st_\w+$/, "geometry"],
      ],
    },
    timescaledb: {
      functions: [
        [/^(create_hypertable|add_dimension|add_job|set_chunk_time_interval|by_(range|hash))$/, "text"],
        [/^(add|remove)_\w+_policy$/, "int"],
        [/^time_bucket(_gapfill)?$/, "$2"],
        [/^(locf|interpolate)$/, "$1"],
      ],
      sql: `create function first_given(anyelement, anyelement, anycompatible) returns anyelement language sql as 'select $2';
        create aggregate first(anyelement, anycompatible) (sfunc = first_given, stype = anyelement);
        create aggregate last(anyelement, anycompatible) (sfunc = first_given, stype = anyelement);`,
    },
    pg_cron: {
      sql: `${schema("cron")}
        create table cron.job (jobid bigint, schedule text, command text, active bool, jobname text);
        create table cron.job_run_details (jobid bigint, runid bigint, status text, start_time timestamptz, end_time timestamptz);`,
      functions: [[/^cron\.\w+$/, "bigint"]],
    },
    pg_net: { sql: schema("net"), functions: [[/^net\.http_\w+$/, "bigint"]] },
    pgmq: { sql: schema("pgmq"), functions: [[/^pgmq\.\w+$/, "text"]] },
    // Older releases of PGlite lack it.
    pgcrypto: {
      functions: [
        [/^(digest|hmac|gen_random_bytes|pgp_\w+_encrypt)$/, "bytea"],
        [/^(crypt|gen_salt|pgp_\w+_decrypt)$/, "text"],
      ],
    },
    pg_partman: { functions: [[/^create_parent$/, "bool"]] },
    pg_jsonschema: { functions: [[/^jsonb?_matches_schema$/, "bool"]] },
    pg_uuidv7: { sql: "create function uuid_generate_v7() returns uuid language sql as 'select gen_random_uuid()';" },
    plv8: language("plv8"),
    plperl: language("plperl"),
    plpython3u: language("plpython3u"),
    postgres_fdw: wrapper("postgres_fdw"),
  } satisfies Record<string, ExtensionStandIn>),
);

/** What a script may use of an extension without creating it, because that was done for it on the server. */
export const USES: [extension: string, names: RegExp][] = [
  ["uuid-ossp", /\buuid_generate_v[1345](mc)?\b/i],
  ["pgcrypto", /\b(gen_random_bytes|gen_salt|crypt|digest|hmac)\b/i],
  ["pg_trgm", /\bgi(n|st)_trgm_ops\b/i],
  ["citext", /\bcitext\b/i],
  ["hstore", /\bhstore\b/i],
  ["ltree", /\bltree\b/i],
  ["unaccent", /\bunaccent\b/i],
  ["moddatetime", /\bmoddatetime\b/i],
  ["cube", /\b(earthdistance|cube)\b/i],
  ["vector", /\b(vector|halfvec|sparsevec)\b/i],
  ["postgis", /\b(geometry|geography|addgeometrycolumn)\b/i],
  ["timescaledb", /\bcreate_hypertable\b/i],
  ["pg_cron", /\bcron\b/i],
];
