// Stands in for the acceptance harness's `runCases`, in the folder that .ci/windows lays out.
import { runCases as runAll } from "../acceptance/plain-harness.mjs";
import { SKIPPED } from "./skipped.js";
import { install } from "./support.js";

export async function runCases(cases) {
  const skipped = Object.keys(cases).filter((name) => SKIPPED.has(name));
  const taken = Object.entries(cases).filter(([name]) => !SKIPPED.has(name));
  for (const name of skipped) console.log(`SKIP ${name}: ${SKIPPED.get(name)}`);
  await runAll(Object.fromEntries(taken.map(([name, body]) => [name, (project) => body(withoutLinks(project))])));
  console.log(`${skipped.length} skipped`);
}

function withoutLinks(project) {
  project.link = (...names) => {
    install(project.dir, names);
    return project;
  };
  return project;
}
