import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The debugger's tests need WebSocket, which Node 20 has behind a flag.
    execArgv: "WebSocket" in globalThis ? [] : ["--experimental-websocket"],
  },
});
