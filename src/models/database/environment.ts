import path from "node:path";
import { parseEnv } from "node:util";
import { decode, withLineEnd } from "../../workspace/encoding.js";
import { baseFolder, foldersUpFrom, readIfPresent } from "../input.js";
import { badSource } from "../options.js";

/** A variable from the environment, else from the nearest `.env` that has it. Paths in it start from `folder`. */
export function readVariable(name: string): { value: string; folder: string } {
  const set = process.env[name]?.trim();
  if (set) return { value: set, folder: process.cwd() };
  for (const folder of foldersUpFrom(baseFolder())) {
    const variables = readDotEnv(path.join(folder, ".env"));
    const value = variables[name]?.replace(
      /\$\{(\w+)\}/g,
      (all, other: string) => process.env[other] ?? variables[other] ?? all,
    );
    if (value) return { value, folder };
  }
  throw badSource(`${name} is not set. Set it in the environment, or in a .env file in or above ${baseFolder()}.`);
}

function readDotEnv(file: string): Record<string, string | undefined> {
  const bytes = readIfPresent(file);
  // Decoded leniently, because an error here would show a line of the file.
  return bytes ? (parseEnv(withLineEnd(decode(bytes).text, "\n")) as Record<string, string>) : {};
}
