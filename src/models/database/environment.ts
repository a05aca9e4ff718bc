import path from "node:path";
import { load } from "../../load.js";
import { decode } from "../../workspace/encoding.js";
import { baseFolder, foldersUpFrom, readIfPresent } from "../input.js";
import { badSource } from "../options.js";

/** A variable from the environment, else from the nearest `.env` that has it. Paths in it start from `folder`. */
export function readVariable(name: string): { value: string; folder: string } {
  const set = process.env[name]?.trim();
  if (set) return { value: set, folder: process.cwd() };
  for (const folder of foldersUpFrom(baseFolder())) {
    const value = readDotEnv(path.join(folder, ".env"), name);
    if (value) return { value, folder };
  }
  throw badSource(`${name} is not set. Set it in the environment, or in a .env file in or above ${baseFolder()}.`);
}

function readDotEnv(file: string, name: string): string | undefined {
  const bytes = readIfPresent(file);
  if (!bytes) return undefined;
  // Decoded leniently, because an error here would show a line of the file.
  const variables = load<typeof import("dotenv")>("dotenv").parse(decode(bytes).text);
  const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
  if (!value) return undefined;
  // A copy, since expand() writes to it.
  const processEnv = { ...variables, ...(process.env as Record<string, string>), [name]: value };
  // Releases after 13 run the commands in `$(...)`, so the range in package.json must stay below them.
  const { expand } = load<typeof import("dotenv-expand")>("dotenv-expand");
  return expand({ parsed: { [name]: value }, processEnv }).parsed?.[name];
}
