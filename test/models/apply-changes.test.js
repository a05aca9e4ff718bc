import fc from "fast-check";
import { sql } from "kysely";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { project } from "../support/project.js";
import { createDatabase, engines } from "./engines.js";
import { fixture, fixtureText, generate, generateFromDatabase, modulesOf } from "./support.js";

const MODULES = ["tracking", "runtime/apply-changes"];
const valuesOf = async (db, query) => (await sql.raw(query).execute(db)).rows.map((row) => Object.values(row));

describe.each(engines)("on %s", (engine) => {
  let database, t;
  beforeAll(async () => {
    database = await generateFromDatabase(engine, fixtureText(`shop.${engine}.sql`), ["tracking"]);
    t = await modulesOf(database.project, ...MODULES);
  });
  afterAll(() => database?.close());
  const empty = async () => {
    await sql`update users set manager_id = null`.execute(database.db);
    for (const table of ["logs", "orders", "product_tags", "products", "tags", "users"])
      await database.db.deleteFrom(table).execute();
  };
  beforeEach(empty);

  const read = (query) => valuesOf(database.db, query);
  const apply = (graph) => t.applyChanges(database.db, graph);
  /** From the client to the server and back. */
  const send = async (root) => {
    const saved = await apply(t.deserialize(t.serialize(root), root.constructor));
    return t.deserialize(t.serialize(saved), root.constructor);
  };
  const newOrder = () => {
    const user = new t.User({ name: "Ada" });
    const product = new t.Product({ title: "Pen", createdBy: user, tags: [new t.Tag({ label: "new" })] });
    const lines = [1, 2].map(
      (position) => new t.OrderLine({ position, product, lineNotes: [new t.LineNote({ note: "gift" })] }),
    );
    return new t.Order({ user, orderLines: lines });
  };

  test("a new graph is inserted in foreign-key order, and learns what the database chose", async () => {
    const order = await send(newOrder());
    const [line] = order.orderLines;
    expect(t.changesIn(order)).toEqual([]);
    expect({ ...line }).toEqual({ order_id: order.id, position: 1, product_id: line.product.id, quantity: 1 });
    expect(line.product).toMatchObject({ cents: 100, doubled: 200, created_by: order.user.id, modified_by: null });
    expect(await read("select order_id, position from line_notes order by position")).toEqual([
      [order.id, 1],
      [order.id, 2],
    ]);
    expect(await read("select product_id from product_tags")).toEqual([[line.product.id]]);
  });

  test("a changed graph goes through JSON, and is applied and read back", async () => {
    const order = await send(newOrder());
    const [first, second] = order.orderLines;
    const { product } = first;
    first.quantity = 5;
    t.markDeleted(second);
    order.orderLines.add(new t.OrderLine({ position: 3, product }));
    product.cents = 7;
    product.modifiedBy = new t.User({ name: "Bo" });
    product.tags = [new t.Tag({ label: "sale" })];
    order.user.profile = new t.Profile({
      avatar: new Uint8Array([0, 255]),
      settings: engine === "sqlite" ? "[1]" : [{ $date: 1 }],
    });

    const saved = await send(order);
    expect([...saved.orderLines][0].product.doubled).toBe(14);
    expect(await read("select position, quantity from order_lines order by position")).toEqual([
      [1, 5],
      [3, 1],
    ]);
    expect(await read("select position from line_notes")).toEqual([[1]]);
    expect(await read("select name from products join users on users.id = modified_by")).toEqual([["Bo"]]);
    expect(await read("select label from product_tags join tags on id = tag_id")).toEqual([["sale"]]);
    const [[avatar, settings]] = await read("select avatar, settings from profiles");
    expect([[...avatar], settings]).toEqual([[0, 255], order.user.profile.settings]);
  });

  test("only the changed columns are written", async () => {
    const user = await apply(new t.User({ name: "Ada" }));
    await sql`update users set email = 'theirs'`.execute(database.db);
    user.name = "Ida";
    await apply(user);
    expect(await read("select name, email from users")).toEqual([["Ida", "theirs"]]);
  });

  test("a failure leaves the database and the graph as they were", async () => {
    const order = newOrder();
    const [line] = order.orderLines;
    line.product.tags.add(new t.Tag({ label: "new" }));
    const before = t.serialize(order);
    await expect(apply(order)).rejects.toThrow(/unique|duplicate/i);
    expect([t.serialize(order), await read("select id from users")]).toEqual([before, []]);
  });

  test("cycles are inserted and deleted", async () => {
    const [ada, bo, cy] = ["Ada", "Bo", "Cy"].map((name) => new t.User({ name }));
    [ada.manager, bo.manager, cy.manager] = [bo, ada, cy];
    await apply([ada, cy]);
    const managers = await read(
      "select a.name, b.name as manager from users a join users b on b.id = a.manager_id order by a.name",
    );
    expect(managers).toEqual([
      ["Ada", "Bo"],
      ["Bo", "Ada"],
      ["Cy", "Cy"],
    ]);
    expect(cy.manager_id).toBe(cy.id);
    for (const user of [ada, bo, cy]) t.markDeleted(user);
    await apply([ada, cy]);
    expect(await read("select id from users")).toEqual([]);
  });

  test("foreign keys that are set without a relation give the order too", async () => {
    const [order, user] = [new t.Order({ id: 900, user_id: 901 }), new t.User({ id: 901, name: "Ada" })];
    await apply([order, user]);
    expect(await read("select user_id from orders")).toEqual([[901]]);
    for (const entity of [user, order]) t.markDeleted(entity);
    await apply([user, order]);
    expect(await read("select id from users")).toEqual([]);
  });

  test("a dependent moves to a new principal before the old one goes", async () => {
    const order = await apply(new t.Order({ user: new t.User({ name: "Ada" }) }));
    t.markDeleted(order.user);
    await expect(apply(order)).rejects.toThrow("orders.user_id is required");
    order.user = new t.User({ name: "Bo" });
    await send(order);
    expect(await read("select name from users")).toEqual([["Bo"]]);
  });

  test("a new row takes the key of a deleted one", async () => {
    const order = await apply(newOrder());
    const [line] = order.orderLines;
    order.orderLines.add(new t.OrderLine({ position: 1, product: line.product, quantity: 9 }));
    t.markDeleted(line);
    await apply(order);
    expect(await read("select quantity from order_lines order by position")).toEqual([[9], [1]]);
  });

  test("a deleted entity loses its many-to-many links, loaded or not", async () => {
    const [line] = (await apply(newOrder())).orderLines;
    const tag = t.acceptChanges(new t.Tag({ ...[...line.product.tags][0] }));
    t.markDeleted(tag);
    await apply(tag);
    expect(await read("select tag_id from product_tags")).toEqual([]);
  });

  test("a row that is gone is a conflict", async () => {
    const tag = await apply(new t.Tag({ label: "old" }));
    await sql`delete from tags`.execute(database.db);
    tag.label = "new";
    await expect(apply(tag)).rejects.toBeInstanceOf(t.ConflictError);
  });

  test("what has no key is inserted and never changed, and a view is not written", async () => {
    const log = await apply(new t.Log({ message: "one" }));
    log.message = "two";
    await expect(apply(log)).rejects.toThrow("has no key");
    await expect(apply(new t.UserName({ name: "Ada" }))).rejects.toThrow("is a view");
    const keyless = t.acceptChanges(new t.LineNote({ note: "x" }));
    t.markDeleted(keyless);
    await expect(apply(keyless)).rejects.toThrow("line_notes.id is needed");
  });

  test("after any edits, the database holds what the graph shows", async () => {
    const EDITS = [
      ({ all }) => all.push(new t.User({ name: "new" })),
      ({ all, user }) => user && all.push(new t.Product({ title: "new", createdBy: user })),
      ({ all }) => all.push(new t.Tag({ label: `tag ${labels++}` })),
      ({ user, other }) => user && (user.manager = other),
      ({ user }) => user && (user.manager = null),
      ({ user, product }) => user && product && user.createdByProducts.add(product),
      ({ user, product }) => product && (product.modifiedBy = user ?? null),
      ({ product, tag }) => product && tag && product.tags[product.tags.has(tag) ? "delete" : "add"](tag),
      ({ user }) => user && [user, ...user.createdByProducts].forEach(t.markDeleted),
      ({ product, tag }) => (product ?? tag) && t.markDeleted(product ?? tag),
    ];
    let labels = 0;
    const live = (all, Type) => all.filter((each) => each instanceof Type && t.stateOf(each) !== "deleted");
    const sorted = (rows) => rows.map(String).sort();
    const edit = fc.tuple(fc.nat(EDITS.length - 1), fc.nat(9), fc.nat(9));
    const sessions = fc.array(fc.array(edit, { size: "medium", maxLength: 30 }), { minLength: 2, maxLength: 4 });
    const holds = fc.asyncProperty(sessions, async (rounds) => {
      await empty();
      let all = [];
      for (const edits of rounds) {
        for (const [kind, first, second] of edits) {
          const one = (Type, index) => live(all, Type)[index % live(all, Type).length];
          EDITS[kind]({
            all,
            user: one(t.User, first),
            other: one(t.User, second),
            product: one(t.Product, second),
            tag: one(t.Tag, first),
          });
        }
        all = await apply(t.deserializeList(t.serialize(all), Object));
        const products = live(all, t.Product);
        const shown = {
          "select id, manager_id from users": live(all, t.User).map(({ id, manager }) => [id, manager?.id]),
          "select id, created_by, modified_by from products": products.map((each) => [
            each.id,
            each.createdBy.id,
            each.modifiedBy?.id,
          ]),
          "select id from tags": live(all, t.Tag).map(({ id }) => [id]),
          "select * from product_tags": products.flatMap(({ id, tags }) => [...tags].map((tag) => [id, tag.id])),
        };
        for (const [query, rows] of Object.entries(shown))
          expect(sorted(await read(query)), query).toEqual(sorted(rows));
        expect(t.changesIn(all)).toEqual([]);
      }
    });
    await fc.assert(holds, { numRuns: 30 });
  });

  test("it joins a transaction that is open", async () => {
    const undone = database.db.transaction().execute(async (transaction) => {
      await t.applyChanges(transaction, new t.Tag({ label: "lost" }));
      throw new Error("stop");
    });
    await expect(undone).rejects.toThrow("stop");
    expect(await read("select id from tags")).toEqual([]);
  });
});

test("an EDMX is written by its mapping: inheritance, complex types, hidden keys and a concurrency token", async () => {
  const t = await modulesOf(generate(project(), ["tracking"], fixture("fleet.edmx")), ...MODULES);
  const { db, close } = await createDatabase("sqlite", fixtureText("fleet.sqlite.sql"));
  onTestFinished(close);
  const driver = new t.Driver({ Name: "Ada", Hired: new Date(0), Active: true });
  const car = new t.Car({ Plate: "C", Fuel: t.Fuel.Electric, Seats: 2, Drivers: [driver] });
  const truck = new t.Truck({ Plate: "T", Fuel: t.Fuel.Diesel, Payload: 1.5 });
  const depot = new t.Depot({ Vehicles: [car, truck] });
  depot.Address.Place.Latitude = 59;
  await t.applyChanges(db, depot);
  expect(await valuesOf(db, "select * from Vehicles")).toEqual([
    [1, "C", 6, 2, "car", 1],
    [2, "T", 5, null, null, 1],
  ]);
  expect(await valuesOf(db, "select * from Trucks, Licences, Depots")).toEqual([[2, 1.5, 1, 1, 1, null, 59, 1]]);

  const stale = t.deserialize(t.serialize(depot), t.Depot);
  depot.Address.City = "Oslo";
  depot.Vehicles.delete(car);
  t.markDeleted(truck);
  await t.applyChanges(db, depot);
  expect(depot.Version).toBe(2);
  expect(await valuesOf(db, "select plate, depot_id, (select count(*) from Trucks) from Vehicles")).toEqual([
    ["C", null, 0],
  ]);
  stale.Address.City = "Bergen";
  await expect(t.applyChanges(db, stale)).rejects.toBeInstanceOf(t.ConflictError);
});
