#!/usr/bin/env node
// This folder is CommonJS because starting Node's ES module loader costs a fifth of a one-file run.
require("../dist/spawn.cjs").spawnAhead();
require("./start.js").start("cli");
