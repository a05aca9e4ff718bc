// The least that any tool must do: walk the tree and read each file. CommonJS, because that starts fastest.
const fs = require("node:fs");
const path = require("node:path");

function walk(folder) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) walk(path.join(folder, entry.name));
    else fs.readFileSync(path.join(folder, entry.name), "utf8");
  }
}

if (process.argv[2]) fs.readFileSync(process.argv[2], "utf8");
else walk(".");
