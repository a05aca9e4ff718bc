// Bun and Deno give a version of Node too, so their own is what tells them apart.
export const RUNTIME: "Node" | "Bun" | "Deno" = process.versions["bun"]
  ? "Bun"
  : process.versions["deno"]
    ? "Deno"
    : "Node";

interface Deno {
  permissions: { querySync(what: { name: string }): { state: string } };
}

/** Templates and native packages may do anything, so nothing less than all of these is enough. */
export function lacksPermissions(): boolean {
  const deno = RUNTIME === "Deno" ? (globalThis as { Deno?: Deno }).Deno : undefined;
  const needed = ["read", "write", "env", "run", "sys", "ffi"];
  return deno !== undefined && needed.some((name) => deno.permissions.querySync({ name }).state !== "granted");
}
