import fs from "node:fs";
import path from "node:path";
import { hash } from "../hash.js";
import { load } from "../load.js";
import { namesIn } from "./disk.js";
import { isAnotherRun } from "./temporaries.js";

const SCRATCH_NAME = /^presharp-[a-z]+-(\w{8})-(\d+)-\w{6}$/;

/** Makes a folder in the system's temporary directory, for the caller to remove. Removes those of killed runs. */
export function makeScratchFolder(purpose: string): string {
  const os = load<typeof import("node:os")>("node:os");
  const parent = fs.realpathSync.native(os.tmpdir());
  // Containers may share the directory, and a process id means nothing outside its own.
  const machine = hash(os.hostname() + processNamespace(), 8);
  for (const name of namesIn(parent)) {
    const [, maker, id] = SCRATCH_NAME.exec(name) ?? [];
    if (maker === machine && Number(id) !== process.pid && !isAnotherRun(Number(id)))
      removeOwn(path.join(parent, name));
  }
  return fs.mkdtempSync(path.join(parent, `presharp-${purpose}-${machine}-${process.pid}-`));
}

function processNamespace(): string {
  try {
    return fs.readlinkSync("/proc/self/ns/pid");
  } catch {
    return "";
  }
}

function removeOwn(folder: string): void {
  try {
    const { uid } = fs.lstatSync(folder);
    if (uid === (process.getuid?.() ?? uid)) fs.rmSync(folder, { recursive: true, force: true });
  } catch {
    // Another run was quicker, or a file in it is still open.
  }
}
