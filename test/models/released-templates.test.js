import path from "node:path";
import { expect, test } from "vitest";
import { packageRoot, project } from "../support/project.js";
import { filesWith, FIXTURES, hashesIn } from "./released-templates.js";
import { fixtureText } from "./support.js";

const [RELEASED, CURRENT] = [path.join(FIXTURES, "released-templates"), path.join(packageRoot, "templates")];

test("released templates give what they gave, and mix with the current ones", () => {
  const folder = project().install("@electric-sql/pglite");
  const outputsWith = (templates, shared) => {
    folder.write(filesWith(templates, shared)).exits(0);
    return hashesIn(folder.dir);
  };
  const released = JSON.parse(fixtureText("released-templates/outputs.json"));
  expect(outputsWith(RELEASED, RELEASED)).toEqual(released);
  // `add` replaces `_shared.presharp` with --force and keeps it without, so either may be the newer.
  expect(outputsWith(RELEASED, CURRENT)).toEqual(released);
  expect(outputsWith(CURRENT, RELEASED)).toEqual(outputsWith(CURRENT, CURRENT));
});
