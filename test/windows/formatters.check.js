import assert from "node:assert/strict";
import { check, install, region } from "./support.js";

const json = JSON.stringify;

check("Biome follows a config from a package, with no link", (project) => {
  install(project.dir, ["@biomejs/biome"]);
  project.write({
    "biome.json": json({ extends: ["@acme/style/biome"], files: { includes: ["**", "!left"] } }),
    "node_modules/@acme/style/package.json": json({ exports: { "./biome": "./shared.json" } }),
    "node_modules/@acme/style/shared.json": json({ javascript: { formatter: { quoteStyle: "single" } } }),
    "src/a.ts": region('f( "a" )'),
    "left/a.ts": region('f( "a" )'),
    "src/broken.ts.presharp": "let = = 1",
  });
  assert.match(project.exits(2), /PS7003: Biome rejects line 1, column 1 of src\/broken\.ts/);
  assert.equal(project.blockOf("src/a.ts"), "f('a');\n");
  assert.equal(project.blockOf("left/a.ts"), 'f( "a" )\n');

  const printed = project.write({ "biome.json": json({ extends: ["./missing.json"] }) }).exits(2);
  assert.match(printed, /PS7002: Biome cannot run/);
  assert.doesNotMatch(printed, /presharp-biome-/);
});

check("Prettier formats a file with CRLF, which keeps it", (project) => {
  install(project.dir, ["prettier"]);
  project
    .write({ ".prettierrc": "singleQuote: true", "src/a.ts": region('f( "a" )').replaceAll("\n", "\r\n") })
    .generate();
  assert.equal(project.blockOf("src/a.ts"), "f('a');\r\n");
});
