// Each start of PGlite takes seconds, so one run holds many cases.
import { beforeAll, describe, expect, test } from "vitest";
import { loadDatabase } from "../../src/models/index.js";
import { lines, Project, project } from "../support/project.js";
import { byName, failureOf, names } from "./support.js";

const SLOW = 180_000;

const MIGRATIONS = {
  "01_dump": `
    SET statement_timeout = 1; SET client_encoding = 'LATIN1'; SET default_with_oids = true; SET no_such_setting = 1;
    SELECT pg_catalog.set_config('search_path', '', false);
    CREATE EXTENSION pg_tle; CREATE EXTENSION pgmq WITH SCHEMA pgmq; SELECT pgmq.create('jobs');
    CREATE SCHEMA public; CREATE PROCEDURAL LANGUAGE plpgsql; CREATE ROLE postgres; ALTER ROLE gone SET x = 1;
    CREATE TABLE public.old (id int PRIMARY KEY USING INDEX TABLESPACE fast, "é" text COLLATE "de-x-icu") WITH OIDS;
    CREATE INDEX CONCURRENTLY ON public.old (id) TABLESPACE fast;
    ALTER TABLE public.old ADD added int, OWNER TO someone;
    GRANT ALL ON public.old TO reader;
    CREATE TABLE public.kinds (name text);
    COPY public.kinds (name) FROM stdin;\ncopied\n\\.\n`,
  "02_rows": `
    insert into kinds values ('seeded');
    do $$ declare kind text; begin
      for kind in select name from kinds loop execute format('create table %I (id int)', kind); end loop;
    end $$;
    create table filled (id int, code text, lost text);
    do $$ begin insert into filled (id) values (1); end $$;
    create temp table scratch on commit drop as select 'x' as code;
    lock table filled;
    update filled set code = (select code from scratch);
    alter table filled alter code set not null;
    update filled set lost = only_on_the_server();
    alter table filled alter lost set not null;
    begin; create table rolled_back (id int); rollback;
    create type mood as enum ('calm', 'gone');
    delete from pg_enum where enumlabel = 'gone';
    alter table schema_migrations add note text;
    create schema app; set local search_path = app; create table inside (id int);`,
  "03_extensions": `
    create temp table scratch (id int);
    do $$ begin create extension if not exists vector with schema extensions version '0.5.1'; end $$;
    create extension postgis; create extension pg_cron; create extension timescaledb; create extension unheard_of;
    comment on extension unheard_of is 'x'; alter extension vector update;
    create table places (near extensions.vector(3), spot geometry(PointZ, 4326), area geography(polygon), name citext,
      at timestamptz, x float8 generated always as (st_x(spot)) stored);
    select AddGeometryColumn('places', 'road', 3857, 'LINESTRING', 2);
    create index on places using hnsw (near vector_cosine_ops) with (m = 16);
    drop index places_near_idx;
    create index spots on places using gist (spot);
    select create_hypertable('places', 'at', if_not_exists => true), cron.schedule('nightly', '0 0 * * *', 'select 1');
    create materialized view nearby with (timescaledb.continuous) as select time_bucket('1 day', at) as day,
      near <=> '[1,2,3]' as distance, st_dwithin(area, st_makepoint(1, 2)::geography, 5) as close from places;`,
  "04_supabase": `
    create table profiles (id uuid primary key default uuid_generate_v4() references "auth"."users", old_id int references old);
    create policy mine on profiles to authenticated using (id = auth.uid());
    insert into storage.buckets (id, name) values ('a', 'a');
    create policy files on storage.objects using ((storage.foldername(name))[1] = auth.jwt() ->> 'sub');
    create function greet() returns trigger language plpgsql as $$ begin perform net.http_post('x'); end $$;
    create trigger greet after insert on auth.users for each row execute function greet();
    create view emails as select email from auth.users;
    create table auth.own (id int);
    alter publication supabase_realtime add table profiles;
    alter publication supabase_realtime drop table profiles;`,
};

describe("migrations for a hosted PostgreSQL", () => {
  let model, entities;
  const columns = (table, field) => entities[table].properties.map((property) => property[field]);
  beforeAll(async () => {
    const files = Object.entries(MIGRATIONS).map(([name, sql]) => [`${name}.sql`, sql]);
    const folder = new Project().write(Object.fromEntries(files));
    model = await loadDatabase(folder.dir).finally(() => folder.remove());
    entities = byName(model.entities);
  }, SLOW);

  test("give their own tables, and no stand-in", () => {
    expect(model.entities.map(({ schema, name }) => (schema ? `${schema}.${name}` : name)).join(" ")).toBe(
      "copied emails filled app.inside kinds nearby old auth.own places profiles seeded",
    );
    expect(model.functions).toEqual([]);
    expect(names(entities.profiles.relations)).toEqual(["old"]);
    expect(columns("old", "name")).toEqual(["id", "é", "added"]);
  });

  test("run their statements on rows", () => {
    expect(columns("filled", "nullable")).toEqual([true, false, false]);
    expect(names(model.enums[0].members)).toEqual(["calm"]);
  });

  test("keep the types of extensions", () => {
    expect(columns("places", "sourceType")).toEqual([
      "vector(3)",
      "geometry(PointZ,4326)",
      "geography(Polygon,4326)",
      "citext",
      "timestamp with time zone",
      "double precision",
      "geometry(LineString,3857)",
    ]);
    expect(columns("nearby", "type")).toEqual(["Date", "number", "boolean"]);
  });
});

test(
  "an application's own auth schema stays, and a statement that still fails is pointed at",
  async () => {
    const script = lines(
      "create schema auth; create table auth.users (login text); create view logins as select login from auth.users;",
      "create extension vector;",
      "create table t (near vectr(3));",
    );
    expect(await failureOf(loadDatabase(project({ "1.sql": script }).dir))).toMatchObject({
      code: "PS6004",
      message: expect.stringContaining('type "vectr" does not exist'),
      location: { file: expect.stringMatching(/1\.sql$/), line: 3, column: 22 },
    });
  },
  SLOW,
);
