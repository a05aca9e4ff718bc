import assert from "node:assert/strict";
import fs from "node:fs";
import { check, eventually, region, writing } from "./support.js";

check("watch mode follows inputs, new folders, errors and changes of case", async (project) => {
  const outputs = () => project.files().filter((name) => name.endsWith(".out"));
  const expect = (get, value) => eventually(() => assert.deepEqual(get(), value, `${get()}\n${watching.printed}`));
  const block = () => project.blockOf("src/a.ts");
  const index = () => project.read("index.txt");
  project.write({
    "data/n.json": "1",
    "src/a.ts": region('<%= PreSharp.readData("../data/n.json") %>'),
    "index.txt.presharp": '<%= PreSharp.glob("**/*.out").join() %>',
    "t.presharp": writing({ "Gen/One.out": "1" }),
  });
  const watching = project.start("--watch");
  await expect(block, "1\n");

  project.write({ "data/n.json": "2" });
  await expect(block, "2\n");
  project.write({ "new/deep/Api.out.presharp": "a" });
  await expect(index, "Gen/One.out,new/deep/Api.out");

  project.rename("new/deep/Api.out.presharp", "new/deep/api.out.presharp");
  await expect(index, "Gen/One.out,new/deep/api.out");
  project.write({ "t.presharp": writing({ "gen/one.out": "1" }) });
  await expect(index, "gen/one.out,new/deep/api.out");
  fs.rmSync(project.path("gen/one.out"));
  await expect(outputs, ["gen/one.out", "new/deep/api.out"]);
  assert.doesNotMatch(watching.printed, /error|warning/);

  project.write({ "data/n.json": "{" });
  await eventually(() => assert.match(watching.printed, /data\/n\.json:1:\d+: error PS3010/));
  project.write({ "data/n.json": "3" });
  await expect(block, "3\n");
  fs.rmSync(project.path("new/deep/api.out.presharp"));
  await expect(index, "gen/one.out");
  project.exits(0, "--check");
});
