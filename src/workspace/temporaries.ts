import fs from "node:fs";
import path from "node:path";
import { pause } from "../terminal.js";
import { errorCode, namesIn } from "./disk.js";
import { TEMPORARY_NAME } from "./paths.js";

/** A process id may be used again, but no write takes this long. */
const ABANDONED_AFTER_MS = 10 * 60 * 1000;
const TURN_SUFFIX = "-turn.tmp";
/** A run that was suspended in its turn must not hold up the others for ever. */
const LONGEST_WAIT_MS = 5000;

/** Beside the file, because only a rename within one file system is atomic. */
export function temporaryBeside(file: string): string {
  return path.join(path.dirname(file), `.presharp-${process.pid}-${Math.random().toString(36).slice(2, 10)}.tmp`);
}

export function temporariesIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => TEMPORARY_NAME.test(name))
    .map((name) => path.join(folder, name));
}

/**
 * Runs `body` while no other run does so in that folder. Each puts down a file of its own and then looks for those of
 * others, so a killed run leaves nothing that blocks the next.
 */
export function inTurn(folder: string, body: () => void): void {
  const own = path.join(folder, `.presharp-${process.pid}${TURN_SUFFIX}`);
  const isTaken = (): boolean => temporariesIn(folder).some((file) => file.endsWith(TURN_SUFFIX) && isInUse(file));
  try {
    for (const deadline = Date.now() + LONGEST_WAIT_MS; create(own) && isTaken() && Date.now() < deadline;) {
      sweep([own]);
      pause(1 + Math.random() * 20);
    }
    body();
  } finally {
    sweep([own]);
  }
}

/** Removes what killed runs left behind, and spares the files of a run that is going on. */
export function sweep(temporaries: string[]): void {
  for (const file of temporaries) {
    try {
      if (!isInUse(file)) fs.unlinkSync(file);
    } catch {
      // Another run was quicker, or the folder is read-only.
    }
  }
}

function create(file: string): boolean {
  try {
    fs.writeFileSync(file, "", { flag: "wx" });
    return true;
  } catch {
    // The write that follows will fail too, and say why.
    return false;
  }
}

function isInUse(temporary: string): boolean {
  if (!isAnotherRun(Number(TEMPORARY_NAME.exec(path.basename(temporary))?.[1]))) return false;
  const stats = fs.lstatSync(temporary, { throwIfNoEntry: false });
  return stats !== undefined && Date.now() - stats.mtimeMs <= ABANDONED_AFTER_MS;
}

export function isAnotherRun(id: number): boolean {
  // In a container, each run may get the same id.
  if (id === process.pid || id === 0) return false;
  try {
    process.kill(id, 0);
  } catch (thrown) {
    if (errorCode(thrown) !== "EPERM") return false;
  }
  return !isZombie(id);
}

/** A killed process keeps its id until its parent asks how it ended, which in a container may be never. */
function isZombie(id: number): boolean {
  try {
    return process.platform === "linux" && /^State:\s+Z/m.test(fs.readFileSync(`/proc/${id}/status`, "latin1"));
  } catch {
    return false;
  }
}
