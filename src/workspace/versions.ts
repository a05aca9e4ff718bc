import { Problem } from "../diagnostics/diagnostic.js";

/** Compares releases such as "0.14.42". A prerelease counts as its release. */
export function isOlder(version: string, than: string): boolean {
  return version.localeCompare(than, "en", { numeric: true }) < 0;
}

/** Peers have no range, so that none blocks an install. `version` is absent where a tool is too old to tell its own. */
export function requireVersion(name: string, version: string | undefined, oldest: string, orElse?: string): void {
  if (version !== undefined && !isOlder(version, oldest)) return;
  const found = version === undefined ? "an older one" : version;
  const message = `presharp needs ${name} ${oldest} or later, and this project has ${found}. Upgrade it${orElse ? `, or ${orElse}` : ""}.`;
  const problem = new Problem("unsupportedVersion", message);
  // A bundler prints only the message of what a plugin throws.
  throw Object.assign(problem, { message: `${problem.diagnostic.code}: ${message}` });
}
