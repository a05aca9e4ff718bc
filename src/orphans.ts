// Makes presharp's child processes end with it, even when it is killed while they are in an endless loop.
import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { load } from "./load.js";

/** Its input closes when presharp ends, however that happens. A signal to the whole group must not end it first. */
const GUARD = 'trap "" HUP INT TERM; read line; kill -9 "$1"';

/** A looping child hears no event, and a thread to watch from would cost it a tenth of a one-file run. */
export function endWithThisProcess(child: ChildProcess): ChildProcess {
  // Windows ends a process's children with it.
  if (process.platform === "win32" || child.pid === undefined) return child;
  const { spawn } = load<typeof import("node:child_process")>("node:child_process");
  const guard = spawn("/bin/sh", ["-c", GUARD, "presharp-guard", String(child.pid)], {
    cwd: "/",
    env: {},
    stdio: ["pipe", "ignore", "ignore"],
  });
  // Without a shell, the child still ends as soon as it is idle.
  guard.on("error", () => {}).unref();
  (guard.stdin as Socket | null)?.unref?.();
  // The child's id may now be given to another process.
  return child.once("exit", () => guard.kill("SIGKILL"));
}
