import { load } from "./load.js";

/** The first `length` hex digits of a SHA-256. */
export function hash(content: string | Uint8Array, length: number): string {
  return load<typeof import("node:crypto")>("node:crypto")
    .createHash("sha256")
    .update(content)
    .digest("hex")
    .slice(0, length);
}
