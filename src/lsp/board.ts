import type { Connection } from "vscode-languageserver";
import type { Documents } from "./documents.js";
import type { Finding } from "./findings.js";

/** The diagnostics that the editor shows. Several templates may find one fault, in a file that they all include. */
export class Board {
  readonly #connection: Connection;
  readonly #documents: Documents;
  readonly #byOwner = new Map<string, Finding[]>();

  constructor(connection: Connection, documents: Documents) {
    this.#connection = connection;
    this.#documents = documents;
  }

  findingsOf(owner: string): Finding[] {
    return this.#byOwner.get(owner) ?? [];
  }

  /** Replaces what that owner has found. `checked` is told its diagnostics even if it has none and had none. */
  post(owner: string, findings: Finding[], checked?: string): void {
    const files = new Set([...this.findingsOf(owner), ...findings].map(({ file }) => file));
    if (checked !== undefined) files.add(checked);
    if (findings.length > 0) this.#byOwner.set(owner, findings);
    else this.#byOwner.delete(owner);

    const all = [...this.#byOwner.values()].flat();
    for (const file of files) {
      const own = all.filter((each) => each.file === file).map(({ diagnostic }) => diagnostic);
      const distinct = new Map(own.map((each) => [JSON.stringify([each.range.start, each.code, each.message]), each]));
      const version = this.#documents.bufferOf(file)?.version;
      const uri = this.#documents.uriOf(file);
      void this.#connection.sendDiagnostics({ uri, version, diagnostics: [...distinct.values()] });
    }
  }
}
