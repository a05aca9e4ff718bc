import { vi } from "vitest";

/** Waits until `condition` no longer throws. The limit only ends a test that has failed. */
export const until = (condition) => vi.waitFor(condition, { timeout: 30_000, interval: 10 });
