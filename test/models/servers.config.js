// For .ci/databases: the tests that run on every engine, and the checks that need a server or ../shared.
import fs from "node:fs";
import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";

const checks = fs.existsSync("../shared/samples") ? "{servers,samples}" : "servers";

export default defineConfig({
  test: {
    ...base.test,
    include: [
      "test/models/{engines,context,apply-changes,names,writes}.test.js",
      `test/models/${checks}.check.js`,
      "test/models/mysql-scripts.check.js",
    ],
  },
});
