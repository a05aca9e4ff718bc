import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Project } from "../support/project.js";
import { fixture, generate, modulesOf } from "./support.js";

const USAGE = `
import { acceptChanges, deserialize, Product, serialize, Tag, User } from "./db/tracking.js";

const product = acceptChanges(new Product({ title: "Pen", tags: [new Tag()], createdBy: new User() }));
export const title: string = deserialize(serialize(product), Product).title;
// @ts-expect-error A user is no tag.
product.tags.add(new User());
// @ts-expect-error The database computes it.
product.doubled = 2;`;

const projects = [new Project().write({ "usage.ts": USAGE }), new Project()];
let t, fleet;
beforeAll(async () => {
  t = await modulesOf(generate(projects[0], ["tracking"], fixture("shop.sqlite.sql")), "tracking");
  fleet = await modulesOf(generate(projects[1], ["tracking"], fixture("fleet.edmx")), "tracking");
});
afterAll(() => projects.forEach((each) => each.remove()));

const stored = (Type, values) => t.acceptChanges(new Type(values));
function changesOf(entity, tracking = t) {
  const changes = [];
  tracking.onChange(entity, ({ property, oldValue, newValue }) => changes.push([property, oldValue, newValue]));
  return changes;
}

describe("state", () => {
  test("goes from added to unchanged, modified and deleted", () => {
    const user = new t.User({ id: 1, name: "Ada" });
    expect([t.stateOf(user), t.originalValues(user)]).toEqual(["added", undefined]);
    expect(t.stateOf(t.acceptChanges(user))).toBe("unchanged");
    user.name = "Ida";
    user.name = "Eva";
    expect([t.stateOf(user), t.originalValues(user), t.changedProperties(user)]).toEqual([
      "modified",
      { id: 1, name: "Ada" },
      ["name"],
    ]);
    user.name = "Ada";
    expect(t.stateOf(user)).toBe("unchanged");
    t.markDeleted(user);
    expect([t.stateOf(user), t.changesIn(user).length]).toEqual(["deleted", 1]);
    expect(t.changesIn(t.acceptChanges(user))).toEqual([]);
  });

  test("compares by value, and sees a change made within one", () => {
    const profile = stored(t.Profile, { avatar: new Uint8Array([1]) });
    profile.avatar = Buffer.from([1]);
    expect(t.stateOf(profile)).toBe("unchanged");
    profile.avatar[0] = 2;
    expect([t.stateOf(profile), ...t.originalValues(profile).avatar]).toEqual(["modified", 1]);
  });

  test("a subclass is tracked, and JSON.stringify gives the plain values", () => {
    class Person extends t.User {}
    const person = new Person({ name: "Ada", orders: [new t.Order()] });
    expect([t.stateOf(person), JSON.stringify(person)]).toEqual(["added", '{"name":"Ada"}']);
  });
});

describe("relations", () => {
  test("both ends and the foreign key stay in step", () => {
    const [ada, bo, order] = [stored(t.User, { id: 1 }), stored(t.User, { id: 2 }), new t.Order()];
    const facts = () => [order.user?.id, order.user_id, ada.orders.size, bo.orders.has(order)];
    order.user = ada;
    expect(facts()).toEqual([1, 1, 1, false]);
    bo.orders.add(order);
    expect(facts()).toEqual([2, 2, 0, true]);
    bo.id = 3;
    expect(facts()).toEqual([3, 3, 0, true]);
    order.user_id = 9;
    expect(facts()).toEqual([undefined, 9, 0, false]);
    ada.orders.add(order);
    ada.orders.clear();
    expect(facts()).toEqual([undefined, null, 0, false]);
  });

  test("linking loaded rows changes nothing, and null clears a key whose row is not loaded", () => {
    const [user, product] = [stored(t.User, { id: 1 }), stored(t.Product, { created_by: 1, modified_by: 5 })];
    product.createdBy = user;
    expect(t.changesIn(user)).toEqual([]);
    product.modifiedBy = null;
    expect(t.changedProperties(product)).toEqual(["modified_by"]);
  });

  test("one-to-one lets the former partner go", () => {
    const [first, second] = [new t.Profile(), new t.Profile()];
    const user = new t.User({ id: 1, profile: first });
    second.user = user;
    expect([first.user, first.user_id, user.profile === second]).toEqual([null, null, true]);
  });

  test("many-to-many shows on both ends, and a change that is undone is none", () => {
    const tag = new t.Tag({ id: 1 });
    const product = stored(t.Product, { id: 1, tags: [tag] });
    tag.products.delete(product);
    expect([product.tags.size, t.stateOf(product), t.changesIn(product).length]).toEqual([0, "unchanged", 2]);
    product.tags.add(tag);
    expect(t.changesIn(product)).toEqual([]);
  });

  test("a deletion cascades as the database does, and stays in the graph", () => {
    const [note, product] = [new t.LineNote(), new t.Product()];
    const order = new t.Order({ orderLines: [new t.OrderLine({ lineNotes: [note], product })] });
    const user = stored(t.User, { orders: [order] });
    t.markDeleted(order);
    expect([t.stateOf(note), t.stateOf(product), user.orders.size, t.changesIn(user).length]).toEqual([
      "deleted",
      "unchanged",
      0,
      3,
    ]);
    expect(() => user.orders.add(order)).toThrow("is deleted");
  });

  test("a new entity that is taken out again is forgotten", () => {
    const [user, order] = [stored(t.User, { id: 1 }), new t.Order()];
    user.orders.add(order);
    user.orders.delete(order);
    expect(t.changesIn(user)).toEqual([]);
  });

  test("only the right kind of entity is taken", () => {
    expect(() => (new t.Order().user = new t.Tag())).toThrow("cannot link orders to tags");
    expect(() => new t.User().orders.add({ id: 1 })).toThrow("Expected a tracked entity");
  });
});

describe("notification", () => {
  test("comes once for each change, when both ends agree", () => {
    const [ada, bo] = [new t.User({ id: 1 }), new t.User({ id: 2 })];
    const order = new t.Order({ id: 7, user: ada });
    const [ofOrder, ofAda, seen] = [changesOf(order), changesOf(ada), []];
    const stop = t.onChange(ada, () => seen.push(order.user_id, bo.orders.size));
    order.id = 7;
    order.user = bo;
    stop();
    ada.name = "Ada";
    expect(ofOrder).toEqual([
      ["user", ada, bo],
      ["user_id", 1, 2],
    ]);
    expect(ofAda).toEqual([
      ["orders", order, null],
      ["name", undefined, "Ada"],
    ]);
    expect(seen).toEqual([2, 1]);
  });

  test("includes complex properties, at any depth and only while they are held", () => {
    const depot = fleet.acceptChanges(new fleet.Depot({ Address: { City: "Oslo" } }));
    const [changes, former] = [changesOf(depot, fleet), depot.Address];
    depot.Address.Place.Latitude = 59;
    expect([fleet.stateOf(depot), fleet.originalValues(depot)]).toEqual([
      "modified",
      { Address: { City: "Oslo", Place: {} } },
    ]);
    depot.Address = new fleet.Address();
    former.City = "Nowhere";
    depot.Address.City = "Bergen";
    expect(changes.map(([property]) => property)).toEqual(["Address.Place.Latitude", "Address", "Address.City"]);
  });
});

describe("JSON", () => {
  test("keeps cycles, classes, states, original values and undone links", () => {
    const [car, truck, driver] = [new fleet.Car({ Id: 1 }), new fleet.Truck({ Id: 2 }), new fleet.Driver({ Id: 1 })];
    car.Drivers.add(driver);
    const depot = fleet.acceptChanges(new fleet.Depot({ Id: 1, Address: { City: "Oslo" }, Vehicles: [car, truck] }));
    depot.Address.City = "Bergen";
    car.Drivers = [new fleet.Driver()];
    fleet.markDeleted(truck);

    const copy = fleet.deserialize(fleet.serialize(depot), fleet.Depot);
    const [copied] = copy.Vehicles;
    expect([copied instanceof fleet.Car, copied.Depot === copy, copy.Address instanceof fleet.Address]).toEqual([
      true,
      true,
      true,
    ]);
    expect(fleet.originalValues(copy).Address.City).toBe("Oslo");
    const summary = (root) =>
      fleet
        .changesIn(root)
        .map((each) => `${each.constructor.name} ${fleet.stateOf(each)}`)
        .sort();
    expect(summary(copy)).toEqual([
      "Car unchanged",
      "Depot modified",
      "Driver added",
      "Driver unchanged",
      "Truck deleted",
    ]);
  });

  test("keeps values that JSON lacks, and those that look like its tags", () => {
    const settings = {
      when: new Date(5),
      big: 2n ** 70n,
      odd: [NaN, new Map([[1, new Set([2])]])],
      fake: { $date: "x" },
    };
    const [copy] = t.deserializeList(
      t.serialize([stored(t.Profile, { settings, avatar: new Uint8Array([0, 200]) })]),
      t.Profile,
    );
    expect([copy.settings, [...copy.avatar], t.stateOf(copy)]).toEqual([settings, [0, 200], "unchanged"]);
  });

  test("a long chain needs no deep stack", () => {
    let user = new t.User();
    for (let count = 0; count < 20_000; count++) user = new t.User({ manager: user });
    expect(t.changesIn(t.deserialize(t.serialize(user), t.User))).toHaveLength(20_001);
  });

  test("takes nothing that the model lacks", () => {
    const json = t.serialize(new t.User({ name: "Ada" }));
    expect(t.deserialize(json.replace('"name"', '"isAdmin"'), t.User)).not.toHaveProperty("isAdmin");
    expect(() => t.deserialize(json.replace('"users"', '"secrets"'), t.User)).toThrow("no entity secrets");
    expect(() => t.deserialize(json, t.Tag)).toThrow("Expected Tag at the root");
    expect(() => t.deserialize("{}", t.User)).toThrow("Expected the JSON that serialize gives");
  });
});
