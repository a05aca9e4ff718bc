// The only part of the server that runs the project's code, and only when the user asks.
import { MessageType, ShowMessageNotification, type Location } from "vscode-languageserver";
import { readSettings } from "../config/nearest.js";
import { catalogue } from "../diagnostics/catalogue.js";
import { diagnosticOf, hasErrors, Problem, type Diagnostic } from "../diagnostics/diagnostic.js";
import { withEngine, type Engine } from "../engine/client.js";
import { originOf } from "../pipeline/origin.js";
import { runPipeline } from "../pipeline/run.js";
import type { Discovery } from "../workspace/discover.js";
import { sameContent } from "../workspace/disk.js";
import { FileView } from "../workspace/view.js";
import { workspaceEdit } from "./edits.js";
import { findingOf } from "./findings.js";
import { positionOf } from "./places.js";
import { editsFor, isSameText, moved } from "./run-edits.js";
import type { Session } from "./session.js";

export const GENERATE = "presharp.generate";
export const ORIGIN = "presharp.origin";
const runOf = (file: string): string => `run of ${file}`;

export class Commands {
  readonly #session: Session;
  /** The files whose runs have left diagnostics. */
  readonly #failed = new Set<string>();
  #last: Promise<unknown> = Promise.resolve();
  /** The texts that the last run's own edit leads to, which must not count as the next edit. */
  #expected = new Map<string, string>();

  constructor(session: Session) {
    this.#session = session;
  }

  /** Takes away what runs found in that file, since the places are no longer certain, and all that its own run found. */
  edited(file: string): void {
    const { board, documents } = this.#session;
    const expected = this.#expected.get(file);
    if (expected !== undefined && isSameText(expected, documents.bufferOf(file)?.getText() ?? "")) return;
    for (const source of this.#failed) {
      const findings = board.findingsOf(runOf(source));
      const kept = source === file ? [] : findings.filter((each) => each.file !== file);
      if (kept.length < findings.length) board.post(runOf(source), kept);
      if (kept.length === 0) this.#failed.delete(source);
    }
  }

  closed(file: string): void {
    this.#session.board.post(runOf(file), []);
  }

  /** Offers the editor what a run on that file would write, its lock included. */
  generate(file: string): Promise<null> {
    const { documents, connection, project } = this.#session;
    return this.#inTurn(file, async (engine) => {
      const before = documents.view();
      if (!before.read(file, true)) throw new Problem("usage", `There is no file ${file}.`);
      const nearest = await readSettings({ cwd: documents.folderOf(file), check: true }, engine, before);
      const report = await runPipeline(nearest, engine, { discovery: only(file), unsaved: copyOf(before) });
      if (hasErrors(report.diagnostics)) return this.#show(report.diagnostics, file);
      const { changes, texts } = editsFor(report, documents);
      const now = documents.view().changes;
      const wasEdited = (each: string): boolean =>
        before.changes.has(each) && !sameContent(before.changes.get(each), now.get(each));
      if ([file, ...texts.keys()].some(wasEdited)) {
        throw new Problem("usage", "The file was edited while its templates ran. Generate it again.");
      }
      this.#expected = texts;
      if (changes.length > 0) {
        const edit = workspaceEdit(changes, this.#session);
        const { applied, failureReason } = await connection.workspace.applyEdit({ label: "Generate", edit });
        if (!applied)
          throw new Problem("usage", `The editor did not take the generated text. ${failureReason ?? ""}`.trim());
        for (const change of changes) project.noticed(change.file);
      }
      const warnings = report.diagnostics.map((each) => moved(each, changes));
      return this.#show(warnings, file);
    });
  }

  /** `line` counts from 0. */
  origin(file: string, line: number): Promise<Location | null> {
    const { documents, connection, capabilities } = this.#session;
    return this.#inTurn(file, async (engine) => {
      const view = documents.view();
      const bytes = view.read(file, true);
      if (!bytes) throw new Problem("usage", `There is no file ${file}.`);
      const nearest = await readSettings({ cwd: documents.folderOf(file) }, engine, view);
      const { origin, report } = await originOf({ file, bytes }, line + 1, nearest, engine, documents.view());
      // A line without an origin is no fault of the file.
      const stale = report.diagnostics.find(({ code }) => code === catalogue.noOrigin.code);
      if (stale) return this.#tell(MessageType.Warning, stale.message);
      if (hasErrors(report.diagnostics)) return this.#show(report.diagnostics, file);
      if (!origin) return this.#tell(MessageType.Info, `Line ${line + 1} is hand-written.`);
      const [uri, start] = [documents.uriOf(origin.file), positionOf(origin)];
      const range = { start, end: start };
      if (capabilities.window?.showDocument?.support) {
        await connection.window.showDocument({ uri, selection: range, takeFocus: true });
      } else this.#tell(MessageType.Info, `Written by ${origin.file}:${origin.line}:${origin.column}`);
      return { uri, range };
    });
  }

  #inTurn<Result>(file: string, body: (engine: Engine) => Promise<Result>): Promise<Result | null> {
    const result = this.#last.then(() => withEngine(body)).catch((thrown) => this.#show([diagnosticOf(thrown)], file));
    this.#last = result;
    return result;
  }

  /** What has no place is told as a message, and so is the first error, which may be in a file that is not open. */
  #show(diagnostics: Diagnostic[], file: string): null {
    const { board, documents } = this.#session;
    const findings = diagnostics.filter(({ location }) => location).map((each) => findingOf(each, file, documents));
    board.post(runOf(file), findings);
    this.#failed.add(file);
    const first = diagnostics.find(({ severity }) => severity === "error");
    for (const each of diagnostics) {
      if (each !== first && each.location) continue;
      this.#tell(each.severity === "error" ? MessageType.Error : MessageType.Warning, each.message);
    }
    return null;
  }

  #tell(type: MessageType, message: string): null {
    void this.#session.connection.sendNotification(ShowMessageNotification.type, {
      type,
      message: `presharp: ${message}`,
    });
    return null;
  }
}

/** A file that need not be on the disk yet. */
function only(file: string): Discovery {
  return {
    candidates: new Map([[file, { file }]]),
    folders: new Set(),
    lockFolders: new Set(),
    starts: [],
    temporaries: [],
    diagnostics: [],
    covers: () => false,
  };
}

/** A run lays its own changes over its view. */
function copyOf({ changes }: FileView): FileView {
  const view = new FileView();
  for (const [file, content] of changes) view.changes.set(file, content);
  return view;
}
