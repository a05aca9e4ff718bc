import { Catalog, isAt, type Name, type Other, type Table } from "../catalog.js";

/** Stands for the database that the scripts are run in, until they name it. */
const UNNAMED = "database_";

export class MysqlCatalog extends Catalog {
  readonly charsets = new Map<string, string | undefined>();

  constructor() {
    super(UNNAMED, true);
  }

  /** The name of something to make or change. The first database that the scripts take for granted is their own. */
  readonly resolve = (path: string[]): Name => {
    const name = this.nameOf(path);
    if (!this.schemas.has(name.schema) && this.schema === UNNAMED && !/^(mysql|sys)$/.test(name.schema)) {
      const targets = this.tables.flatMap(({ constraints }) => constraints.flatMap(({ target }) => target ?? []));
      const views = this.tables.flatMap(({ view }) => view ?? []);
      for (const item of [this, ...this.tables, ...this.routines, ...this.others, ...targets, ...views]) {
        if (item.schema === UNNAMED) item.schema = name.schema;
      }
      this.charsets.set(name.schema, this.charsets.get(UNNAMED));
      this.schemas.add(name.schema);
    }
    return name;
  };

  override rename(table: Table, name: Name): void {
    const prefix = `${table.name}_ibfk_`;
    super.rename(table, name);
    for (const key of table.constraints.filter((item) => item.kind === "foreign" && item.name.startsWith(prefix))) {
      key.name = `${name.name}_ibfk_${key.name.slice(prefix.length)}`;
    }
  }

  /** MariaDB lets statements on tables name a sequence. */
  sequence(name: Name): Other | undefined {
    return this.others.find((other) => isAt(other, name));
  }

  dropDatabase(schema: string): void {
    this.tables = this.tables.filter((item) => item.schema !== schema);
    this.routines = this.routines.filter((item) => item.schema !== schema);
    this.others = this.others.filter((item) => item.schema !== schema);
  }
}
