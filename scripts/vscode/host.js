// Real VS Code with the packed extension: code-server on loopback, shown in Chromium. It needs Node 24 and Debian's
// chromium. The first use installs 600 MB in PRESHARP_VSCODE, or in the temporary folder.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";

export const root = path.resolve(import.meta.dirname, "../..");
const home = process.env.PRESHARP_VSCODE ?? path.join(os.tmpdir(), "presharp-vscode");
const program = path.join(home, "code-server");
const entry = path.join(program, "out/node/entry.js");

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "remote.autoForwardPorts": false,
  "telemetry.telemetryLevel": "off",
  "typescript.disableAutomaticTypeAcquisition": true,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

const npm = (cwd, ...words) => execFileSync("npm", [...words, "--loglevel", "error"], { cwd, encoding: "utf8" }).trim();
const npmInstall = (cwd, ...words) => npm(cwd, "install", "--ignore-scripts", "--no-audit", "--no-fund", ...words);

function install() {
  if (fs.existsSync(path.join(home, "node_modules/playwright-core"))) return;
  fs.mkdirSync(program, { recursive: true });
  // Its own install script builds native modules, which only the terminal and the like need.
  execFileSync("tar", ["xzf", npm(program, "pack", "code-server@4.139.1"), "--strip-components=1"], { cwd: program });
  for (const folder of [".", "lib/vscode", "lib/vscode/extensions"])
    npmInstall(path.join(program, folder), "--omit=dev");
  npmInstall(home, "--prefix", home, "playwright-core@1");
}

export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}

/** Calls `body` with the page and the folder of a new project, which has this checkout as its presharp. */
export async function withVsCode({ files, settings, asksForTrust = false, page: pageOptions }, body) {
  install();
  const extension = path.join(root, "editors/vscode");
  npm(extension, "run", "package");
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "presharp-editor-")));
  const folder = path.join(scratch, "project");
  write(folder, files);
  write(scratch, {
    "data/User/settings.json": JSON.stringify({ ...SETTINGS, ...settings }),
    "config.yaml": "auth: none",
  });
  fs.mkdirSync(path.join(folder, "node_modules"), { recursive: true });
  fs.symlinkSync(root, path.join(folder, "node_modules/presharp"));

  const env = { ...process.env, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: scratch };
  const command = [entry, "--config", path.join(scratch, "config.yaml"), "--user-data-dir", path.join(scratch, "data")];
  const vsix = path.join(extension, "presharp.vsix");
  execFileSync(process.execPath, [...command, "--install-extension", vsix], { env, stdio: "pipe" });
  command.push("--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-proxy");
  if (!asksForTrust) command.push("--disable-workspace-trust");
  const server = spawn(process.execPath, command, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(server, "exit");
  const stop = () => server.exitCode === null && server.signalCode === null && process.kill(-server.pid);
  process.on("exit", stop);
  let browser;
  try {
    const address = await new Promise((resolve, reject) => {
      server.stdout.on("data", (text) => /http:\/\/127\.0\.0\.1:\d+/.exec(text)?.forEach(resolve));
      void ended.then(() => reject(new Error("code-server did not start. It needs Node 24.")));
    });
    browser = await createRequire(path.join(home, "package.json"))("playwright-core").chromium.launch({
      executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
      args: ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    const page = await browser.newPage(pageOptions);
    page.setDefaultTimeout(60_000);
    await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    await body(new Workbench(page, folder), folder);
  } finally {
    await browser?.close();
    stop();
    await ended;
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** What a user does and sees. */
class Workbench {
  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
  }

  async #pick(text, row) {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(text);
    await this.sees(".quick-input-list .monaco-list-row.focused", row);
    await this.page.keyboard.press("Enter");
  }

  command(title) {
    return this.#pick(`>${title}`, title);
  }

  async open(file) {
    await this.#pick(path.join(this.folder, file), path.basename(file));
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${file}"]`).waitFor();
  }

  async goTo(line, column = 1000) {
    await this.#pick(`:${line}:${column}`, `line ${line}`);
    await this.seesNo(".quick-input-widget");
    await this.sees(".monaco-editor.focused");
  }

  type(text) {
    return this.page.keyboard.type(text, { delay: 80 });
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  find(selector, hasText) {
    return this.page.locator(selector, { hasText }).filter({ visible: true }).first();
  }

  sees(selector, text) {
    return this.find(selector, text).waitFor();
  }

  seesNo(selector, text) {
    return this.find(selector, text).waitFor({ state: "hidden" });
  }
}
