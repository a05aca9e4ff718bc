import { expect, test } from "vitest";
import { project, region } from "./support/project.js";

test.each([
  ["npm/10.8.2 node/v20.19.0", "npx presharp"],
  ["pnpm/9.6.0 npm/? node/v20.19.0", "pnpm presharp"],
  ["yarn/4.1.0 npm/? node/v20.19.0", "yarn presharp"],
  ["bun/1.2.0 npm/? node/v22.6.0", "bun run presharp"],
])("a check that %s started names the command %s", (agent, command) => {
  const output = project({ "a.ts": region("1") }).exits(1, "--check", "a.ts", {
    env: { npm_config_user_agent: agent },
  });
  expect(output).toContain(`To update, run: ${command} a.ts`);
});

test.each([
  ["package-lock.json", "{}", "npm install --save-dev"],
  ["pnpm-lock.yaml", "lockfileVersion: '9.0'\n", "pnpm add -D"],
  ["yarn.lock", "# yarn lockfile v1\n", "yarn add -D"],
  ["bun.lock", "{}", "bun add -D"],
])("a missing package is to be installed by the owner of %s", (lock, text, command) => {
  const folder = project({ [lock]: text, "package.json": "{}", "app/a.ts": region("1") });
  expect(folder.exits(2, "--format", "oxfmt")).toContain(`Run "${command} oxfmt"`);
});
