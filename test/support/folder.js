import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** A new temporary folder. The checks on Windows use it too, so it needs nothing but Node. */
export class Folder {
  constructor(prefix) {
    this.dir = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), prefix)));
  }

  path(name) {
    return path.join(this.dir, name);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }
}
