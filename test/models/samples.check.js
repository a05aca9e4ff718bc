// The public models in ../shared/samples. The counts are those of its README.
import fs from "node:fs";
import path from "node:path";
import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { loadDatabase, loadEdmx } from "../../src/models/index.js";
import { packageRoot, project } from "../support/project.js";
import { engines } from "./engines.js";
import { generate, generateFromDatabase, loadFrom, modulesOf } from "./support.js";

const ALL = ["entities", "context", "tracking", "columns"];
const sample = (name) => path.join(packageRoot, "../shared/samples", name);

function countsOf({ entities, complexTypes, enums, functions }) {
  return {
    entities: entities.length,
    derived: entities.filter(({ base }) => base).length,
    abstract: entities.filter(({ abstract }) => abstract).length,
    manyToMany: new Set(entities.flatMap(({ relations }) => relations.flatMap(({ through }) => through?.table ?? [])))
      .size,
    complexTypes: complexTypes.length,
    enums: enums.length,
    imports: functions.length,
    withoutReturn: functions.filter(({ returns }) => returns === undefined).length,
  };
}

const EDMX = {
  "PubsFunctionMapping.v1.edmx": { entities: 3, imports: 1, withoutReturn: 1 },
  "AdvancedPatterns.v2.edmx": { entities: 9, derived: 2, abstract: 1, complexTypes: 2, imports: 5, withoutReturn: 1 },
  "Northwind.v2.edmx": { entities: 11, manyToMany: 2 },
  "School.v3.edmx": { entities: 6, complexTypes: 1, manyToMany: 1, imports: 4, withoutReturn: 2 },
  "Enum.csdl": { enums: 3 },
};

test.each(fs.readdirSync(sample("edmx")))("%s has its counts, and its templates compile and load", async (name) => {
  expect(countsOf(await loadEdmx(sample(`edmx/${name}`)))).toMatchObject(EDMX[name]);
  const generated = generate(project(), ALL, sample(`edmx/${name}`));
  expect(await modulesOf(generated, "entities", "fake-context", "tracking")).toHaveProperty("createFakeContext");
});

test.each(["sqlite", "postgres"])("Chinook's %s script loads with no server", async (dialect) => {
  const model = await loadDatabase(sample(`sql/chinook.${dialect}.sql`), { dialect });
  expect(countsOf(model)).toMatchObject({ entities: 11, manyToMany: 1 });
});

test.each(engines)("Chinook on %s: a tracked graph is changed, sent, applied and read back", async (engine) => {
  // The test has a database of its own.
  const script = fs
    .readFileSync(sample(`sql/chinook.${engine}.sql`), "utf8")
    .replace(/^((DROP|CREATE) DATABASE|USE |\\c ).*/gm, "");
  const { project: generated, url, db, close } = await generateFromDatabase(engine, script, ALL);
  onTestFinished(close);
  expect(countsOf(await loadFrom(url))).toMatchObject({ entities: 11, manyToMany: 1 });
  const t = await modulesOf(generated, "tracking", "runtime/apply-changes", "context");

  const spelled = (name) => (engine === "postgres" ? name.replace(/(?<=.)[A-Z]/g, "_$&").toLowerCase() : name);
  const row = (values) => Object.fromEntries(Object.entries(values).map(([name, value]) => [spelled(name), value]));
  const send = async (root) =>
    t.deserialize(t.serialize(await t.applyChanges(db, t.deserialize(t.serialize(root), t.Artist))), t.Artist);
  const newTrack = (id, mediaType) =>
    Object.assign(new t.Track(row({ TrackId: id, Name: `Track ${id}`, Milliseconds: 1, UnitPrice: 1 })), { mediaType });

  const vinyl = new t.MediaType(row({ MediaTypeId: 1 }));
  const tracks = [newTrack(1, vinyl), newTrack(2, vinyl)];
  new t.Playlist(row({ PlaylistId: 1 })).tracks.add(...tracks);
  const albums = [new t.Album({ ...row({ AlbumId: 1, Title: "First" }), tracks })];
  const artist = await send(new t.Artist({ ...row({ ArtistId: 1, Name: "Ada" }), albums }));

  const [album] = artist.albums;
  const [first, second] = album.tracks;
  const third = newTrack(3, first.mediaType);
  album[spelled("Title")] = "Renamed";
  album.tracks.add(third);
  third.playlists.add(...first.playlists);
  t.markDeleted(second);
  expect(t.changesIn(await send(artist))).toEqual([]);

  const context = t.createContext(db);
  expect(await context.albums.list()).toEqual([row({ AlbumId: 1, Title: "Renamed", ArtistId: 1 })]);
  expect(await context.tracks.list()).toMatchObject([1, 3].map((id) => row({ TrackId: id, AlbumId: 1 })));
  const links = await sql`select * from ${sql.id(spelled("PlaylistTrack"))} order by 2`.execute(db);
  expect(links.rows).toEqual([1, 3].map((id) => row({ PlaylistId: 1, TrackId: id })));
});
