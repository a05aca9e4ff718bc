import os from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    testTimeout: 120_000,
    // Most tests only wait for the CLI, so no core is kept free.
    maxWorkers: Math.min(os.availableParallelism(), 8),

    hookTimeout: 120_000,
    // The debugger's tests need WebSocket, which Node 20 has behind a flag.
    execArgv: "WebSocket" in globalThis ? [] : ["--experimental-websocket"],
  },
});
