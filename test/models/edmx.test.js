import { describe, expect, test } from "vitest";
import { loadEdmx } from "../../src/models/index.js";
import { project } from "../support/project.js";
import { byName, failureOf, fixture, fixtureText, named, names } from "./support.js";

const model = await loadEdmx(fixture("fleet.edmx"));
const { Vehicle, Car, Truck, Depot, Driver } = byName(model.entities);
const csdl = (body) => `<Schema Namespace="N" Alias="Self">\n${body}\n</Schema>`;

test("inheritance: own properties, inherited keys", () => {
  expect(Vehicle).toMatchObject({ abstract: true, setName: "Vehicles", comment: "Anything with wheels." });
  expect(Truck).toMatchObject({ base: "Vehicle", abstract: false, keys: ["Id"], properties: [{ name: "Payload" }] });
});

test("facets, also those that only the storage model has", () => {
  expect(byName([Vehicle, Car, Truck, Depot].flatMap(({ properties }) => properties))).toMatchObject({
    Plate: { type: "string", sourceType: "String", nullable: false, maxLength: 8, fixedLength: true, unicode: false },
    Payload: { type: "number", precision: 8, scale: 2 },
    Seats: { default: "4" },
    Version: { generated: true, readonly: true, concurrencyToken: true },
  });
  expect(Vehicle.properties[0]).toMatchObject({ name: "Id", generated: true });
  expect(Driver.properties.map(({ type }) => type)).toEqual(["number", "string", "Date", "Uint8Array", "boolean"]);
  expect(named(Driver.properties, "Name")).not.toHaveProperty("maxLength");
});

test("complex types and enums", () => {
  expect(names(model.complexTypes)).toEqual(["Address", "Position"]);
  expect(named(Depot.properties, "Address")).toMatchObject({ type: "Address", complexType: "Address" });
  expect(named(Vehicle.properties, "Fuel")).toMatchObject({ type: "Fuel", enum: "Fuel" });
  expect(model.enums).toMatchObject([{ sourceType: "Byte", members: [{ value: 0 }, { value: 5 }, { value: 6 }] }]);
});

test("associations", () => {
  expect(Vehicle.relations).toMatchObject([
    { name: "Depot", many: false, nullable: true, inverse: "Vehicles", dependent: true, columns: ["depot_id"] },
    { name: "Drivers", many: true, through: { table: "Licences" } },
  ]);
});

test("function imports, with and without a return type", () => {
  expect(model.functions.map(({ name, returns }) => [name, returns])).toEqual([
    ["Retire", undefined],
    ["IdleDrivers", "Driver[]"],
    ["Plates", "string[]"],
  ]);
  expect(model.functions[0]).toMatchObject({
    path: ["fleet", "usp_retire"],
    parameters: [{ name: "Plate", mode: "in" }],
  });
});

test("tables follow the mapping", () => {
  const columns = named(model.tables, "Vehicles").columns.map(({ name, nullable }) => `${name}${nullable ? "?" : ""}`);
  expect(columns.sort()).toEqual(["depot_id?", "fuel", "kind?", "plate", "seats?", "vehicle_id"]);
  expect(Truck.storage.map(({ table }) => table)).toEqual(["Vehicles", "Trucks"]);
});

test("text, UTF-16 and the older versions give the same model", async () => {
  const text = fixtureText("fleet.edmx");
  const older = text
    .replace('Version="3.0"', 'Version="1.0"')
    .replaceAll("2009/11", "2007/06")
    .replace("utf-8", "utf-16");
  expect(await loadEdmx({ text })).toEqual(model);
  expect(await loadEdmx(project({ "a.edmx": Buffer.from(`\uFEFF${older}`, "utf16le") }).path("a.edmx"))).toEqual(model);
});

test("a type whose base is left out takes over its members, and keeps the types that it needs", async () => {
  const cars = await loadEdmx(fixture("fleet.edmx"), { include: "Car" });
  expect(cars.entities.map(({ base, properties }) => [base, names(properties)])).toEqual([
    [undefined, ["Id", "Plate", "Fuel", "Seats"]],
  ]);
  expect([names(cars.enums), cars.complexTypes, cars.functions]).toEqual([["Fuel"], [], []]);
});

describe("a model that is not valid", () => {
  test.each([
    ['<ComplexType Name="Address"><Property Name="x" Type="Self.Adress"/></ComplexType>', 'Did you mean "Address"?'],
    ['<EntityType Name="A" BaseType="Self.A"/>', "derives from or contains itself"],
    ['<EntityType Name="A"/><EntityType Name="A"/>', "declared twice"],
    ['<EntityType Name="A"><Key><PropertyRef Name="x"/></Key></EntityType>', "names no property"],
    ["<EntityType/>", "has no Name"],
    ['<EnumType Name="E"><Member Name="A" Value="x"/></EnumType>', "must be an integer"],
  ])("%s", async (body, message) => {
    const failure = await failureOf(loadEdmx(project({ "a.csdl": csdl(body) }).path("a.csdl")));
    expect(failure).toMatchObject({ code: "PS6005", location: { line: 2 }, message: expect.stringContaining(message) });
  });

  test.each([
    [{ text: "<html/>" }, "no conceptual model"],
    [{ text: '<Edmx Version="4.0"/>' }, "OData 4"],
    [{ text: "<Schema>\n<a></Schema>" }, "At line 2"],
    ["<Schema/>", "{ text: xml }"],
  ])("%j", async (source, message) => {
    expect((await failureOf(loadEdmx(source))).message).toContain(message);
  });
});
