import type { ClientCapabilities, Connection } from "vscode-languageserver";
import type { Board } from "./board.js";
import type { Compiler } from "./compiler.js";
import type { Documents } from "./documents.js";
import type { Project } from "./project.js";

/** All that the server keeps for one editor. */
export interface Session {
  connection: Connection;
  capabilities: ClientCapabilities;
  documents: Documents;
  project: Project;
  compiler: Compiler;
  board: Board;
}
