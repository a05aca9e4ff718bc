import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { window, workspace, type Uri } from "vscode";
import { Client } from "./client.js";
import { findInstallation, hasServer, type Installation } from "./installation.js";

/** Why a file has no server, in words for the user. */
export class Unavailable extends Error {}

/** One server for each installation of presharp, started when a file needs it. */
export class Servers {
  readonly #output = window.createOutputChannel("PreSharp", { log: true });
  readonly #installations = new Map<string, Installation | undefined>();
  readonly #clients = new Map<string, Promise<Client>>();

  async clientFor(uri: Uri): Promise<Client> {
    if (!workspace.isTrusted) {
      throw new Unavailable("Trust this workspace to use its presharp for completion, errors and generating.");
    }
    const folder = folderOf(uri);
    if (folder === undefined) throw new Unavailable("Open this file's project as a folder to use its presharp.");
    const installation = this.#installationFor(uri);
    if (!installation) {
      throw new Unavailable("presharp is not installed in this project. Install it to get completion and errors.");
    }
    if (!hasServer(installation)) {
      const { version } = installation;
      throw new Unavailable(`This project has presharp ${version}. Completion and errors need 0.2 or later.`);
    }
    const key = keyOf(installation);
    let client = this.#clients.get(key);
    if (!client) this.#clients.set(key, (client = this.#start(installation, folder)));
    return client;
  }

  /** Looks for installations anew, and stops the servers that no open file belongs to. */
  async refresh(): Promise<void> {
    this.#installations.clear();
    const used = new Set(workspace.textDocuments.flatMap(({ uri }) => this.#installationFor(uri) ?? []).map(keyOf));
    await this.#stop([...this.#clients.keys()].filter((key) => !used.has(key)));
  }

  async stopAll(): Promise<void> {
    this.#installations.clear();
    await this.#stop([...this.#clients.keys()]);
  }

  async #stop(keys: string[]): Promise<void> {
    const clients = keys.map((key) => this.#clients.get(key));
    for (const key of keys) this.#clients.delete(key);
    await Promise.allSettled(clients.map(async (client) => (await client)?.dispose()));
  }

  #installationFor(uri: Uri): Installation | undefined {
    if (!workspace.isTrusted || folderOf(uri) === undefined) return undefined;
    const folder = path.dirname(uri.fsPath);
    const found = this.#installations.get(folder) ?? findInstallation(folder);
    this.#installations.set(folder, found);
    return found;
  }

  async #start(installation: Installation, cwd: string): Promise<Client> {
    const node = workspace.getConfiguration("presharp").get<string>("nodePath") || "node";
    await requireNode(node, cwd);
    const isForeign = (uri: Uri): boolean => keyOf(this.#installationFor(uri) ?? installation) !== keyOf(installation);
    this.#output.info(`Starting presharp ${installation.version} from ${installation.root}`);
    const client = new Client({ installation, node, cwd, output: this.#output, isForeign });
    await client.start().catch(() => {
      throw new Unavailable("presharp did not start. The PreSharp channel of the Output panel says why.");
    });
    return client;
  }
}

/** Trust covers the workspace's folders, and not what lies beside a file from elsewhere. */
function folderOf(uri: Uri): string | undefined {
  return uri.scheme === "file" ? workspace.getWorkspaceFolder(uri)?.uri.fsPath : undefined;
}

function keyOf({ root, version }: Installation): string {
  return `${root}@${version}`;
}

async function requireNode(node: string, cwd: string): Promise<void> {
  const version = await promisify(execFile)(node, ["--version"], { cwd }).then(
    ({ stdout }) => stdout.trim(),
    () => undefined,
  );
  const [major = 0, minor = 0] = version?.slice(1).split(".").map(Number) ?? [];
  if (major > 20 || (major === 20 && minor >= 19)) return;
  const found = version === undefined ? "could not be started" : `is ${version}`;
  throw new Unavailable(`presharp needs Node 20.19 or later, and "${node}" ${found}. Set presharp.nodePath.`);
}
