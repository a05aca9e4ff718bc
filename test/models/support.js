import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, vi } from "vitest";
import { loadDatabase } from "../../src/models/index.js";
import { packageRoot, Project } from "../support/project.js";
import { createDatabase } from "./engines.js";

export const fixture = (name) => path.join(packageRoot, "fixtures/models", name);
export const fixtureText = (name) => fs.readFileSync(fixture(name), "utf8");

export const names = (items) => items.map(({ name }) => name);
export const named = (items, name) => items.find((item) => item.name === name);
export const byName = (items) => Object.fromEntries(items.map((item) => [item.name, item]));

export function loadFrom(url, options) {
  vi.stubEnv("DATABASE_URL", url);
  return loadDatabase({ env: "DATABASE_URL" }, options).finally(() => vi.unstubAllEnvs());
}

/** The diagnostic that a loader fails with. */
export async function failureOf(loading) {
  const thrown = await loading.then(
    () => undefined,
    (error) => error,
  );
  expect(thrown?.diagnostic, String(thrown)).toBeDefined();
  return thrown.diagnostic;
}

const STRICTEST = {
  strict: true,
  noUncheckedIndexedAccess: true,
  noImplicitOverride: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  exactOptionalPropertyTypes: true,
  erasableSyntaxOnly: true,
  verbatimModuleSyntax: true,
};

/** Compiles all of the project's TypeScript to out/, and requires that tsc has no complaint. */
export function compile(project, options = {}) {
  const compilerOptions = {
    ...STRICTEST,
    module: "nodenext",
    target: "es2022",
    skipLibCheck: true,
    rootDir: ".",
    outDir: "out",
    ...options,
  };
  project.write({ "package.json": `{ "type": "module" }`, "tsconfig.json": JSON.stringify({ compilerOptions }) });
  const tsc = path.join(packageRoot, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: project.dir, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
  return project;
}

/** Adds ready templates to db/ as a user would, runs them and compiles their output. */
export function generate(project, templates, from, env = {}) {
  project.install("kysely", "@types/node");
  for (const name of templates) project.exits(0, "add", name, "db", "--from", from);
  project.exits(0, { env });
  return compile(project);
}

/** The exports of those compiled modules of db/, together. */
export async function modulesOf(project, ...modules) {
  const all = modules.map((name) => import(pathToFileURL(project.path(`out/db/${name}.js`)).href));
  return Object.assign({}, ...(await Promise.all(all)));
}

/** A database that has run `script`, and a project with the templates generated from it. */
export async function generateFromDatabase(engine, script, templates, files = {}) {
  const database = await createDatabase(engine, script);
  const project = new Project().write(files);
  const close = () => database.close().finally(() => project.remove());
  try {
    generate(project, templates, "env:DATABASE_URL", { DATABASE_URL: database.url });
  } catch (error) {
    await close();
    throw error;
  }
  return { ...database, project, close };
}
