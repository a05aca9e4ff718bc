export { loadDatabase, type DatabaseOptions, type DatabaseSource } from "./database/load.js";
export { loadEdmx } from "./edmx/load.js";
export type { Entity, Enum, Model, Property, Relation, Routine, Table } from "./model.js";
export type { ModelOptions } from "./options.js";
export { loadTypes } from "./typescript/load.js";
