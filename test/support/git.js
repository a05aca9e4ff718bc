import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { project } from "./project.js";

export function git(folder, ...words) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  return execFileSync("git", [...identity, ...words], { cwd: folder.dir, encoding: "utf8", stdio: "pipe" });
}

export function commit(folder) {
  if (!folder.exists(".git")) git(folder, "init", "-q", "-b", "main");
  git(folder, "add", "-A");
  git(folder, "commit", "-qm", "change");
  return folder;
}

/** A checkout of that project in which presharp has never run. */
export function clone(folder, ...options) {
  const copy = project();
  git(copy, "clone", "-q", ...options, `file://${folder.dir}`, ".");
  return copy;
}

export function replaceIn(folder, name, old, fresh) {
  const text = folder.read(name);
  if (!text.includes(old)) throw new Error(`${name} has no ${old}`);
  fs.writeFileSync(folder.path(name), text.replace(old, fresh));
  return folder;
}
