// The only part of the server that runs the project's code, and only when the user asks.
import { MessageType, ShowMessageNotification, type Location, type TextEdit } from "vscode-languageserver";
import { readSettings } from "../config/nearest.js";
import { diagnosticOf, hasErrors, Problem, type Diagnostic } from "../diagnostics/diagnostic.js";
import { withEngine, type Engine } from "../engine/client.js";
import { originOf } from "../pipeline/origin.js";
import { runPipeline } from "../pipeline/run.js";
import type { Report } from "../results/outcome.js";
import type { Discovery } from "../workspace/discover.js";
import { readFile } from "../workspace/disk.js";
import { decode, withLineEnd } from "../workspace/encoding.js";
import { LOCK_NAME } from "../workspace/paths.js";
import { editsBetween, linesOf, workspaceEdit, type FileEdit } from "./edits.js";
import { findingOf } from "./findings.js";
import { positionOf } from "./places.js";
import type { Session } from "./session.js";

export const GENERATE = "presharp.generate";
export const ORIGIN = "presharp.origin";
const OWNER = "run";

export class Commands {
  readonly #session: Session;
  #last: Promise<unknown> = Promise.resolve();
  /** The texts that the last run's own edit leads to, which must not count as the next edit. */
  #expected = new Map<string, string>();

  constructor(session: Session) {
    this.#session = session;
  }

  /** Takes away the diagnostics of the last run, whose places are no longer certain. */
  edited(file: string): void {
    const text = this.#session.documents.bufferOf(file)?.getText();
    if (text === undefined || text !== this.#expected.get(file)) this.#session.board.post(OWNER, []);
  }

  /** Offers the editor what a run on that file would write, its lock included. */
  generate(file: string): Promise<null> {
    const { documents, connection } = this.#session;
    return this.#inTurn(file, async (engine) => {
      const unsaved = documents.view();
      const before = new Map(unsaved.changes);
      const nearest = await readSettings({ cwd: documents.folderOf(file), check: true }, engine, documents.view());
      const report = await runPipeline(nearest, engine, { discovery: only(file), unsaved });
      if (hasErrors(report.diagnostics)) return this.#show(report.diagnostics, file);
      const now = documents.view().changes;
      const changes = this.#editsFor(report);
      if (
        [file, ...changes.map((each) => each.file)].some(
          (each) => String(before.get(each) ?? now.get(each)) !== String(now.get(each)),
        )
      ) {
        throw new Problem("usage", "The file was edited while its templates ran. Generate it again.");
      }
      if (changes.length > 0) {
        const edit = workspaceEdit(changes, this.#session);
        const { applied, failureReason } = await connection.workspace.applyEdit({ label: "Generate", edit });
        if (!applied)
          throw new Problem("usage", `The editor did not take the generated text. ${failureReason ?? ""}`.trim());
      }
      return this.#show(
        report.diagnostics.map((each) => moved(each, changes)),
        file,
      );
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

  #editsFor({ changes, outcomes }: Report): FileEdit[] {
    const { documents } = this.#session;
    const encoding = outcomes[0]?.source.settings.encoding;
    // An output that is right on the disk may be wrong in its buffer.
    const products = new Map(outcomes.flatMap((outcome) => outcome.products.map((each) => [each.file, each.content])));
    const contents = new Map([...products, ...changes.map(({ file, after }) => [file, after] as const)]);
    this.#expected = new Map();
    return [...contents].flatMap(([file, content]): FileEdit[] => {
      const buffered = documents.bufferOf(file)?.getText();
      const stored = buffered === undefined ? readFile(file, true) : undefined;
      const current = buffered ?? (stored && decode(stored, encoding).text);
      const base = changes.find((each) => each.file === file)?.before;
      if (
        buffered !== undefined &&
        base &&
        !products.has(file) &&
        !file.endsWith(LOCK_NAME) &&
        !isSameText(buffered, decode(base, encoding).text)
      ) {
        throw new Problem("usage", `This run changes ${file}, which has unsaved edits. Save it first.`);
      }
      if (!content) return [{ file, edits: [], operation: "delete" }];
      const text = (current?.startsWith("\uFEFF") ? "\uFEFF" : "") + decode(content, encoding).text;
      this.#expected.set(file, text);
      if (text === current) return [];
      return [
        { file, edits: editsBetween(current ?? "", text), operation: current === undefined ? "create" : undefined },
      ];
    });
  }

  #show(diagnostics: Diagnostic[], file: string): null {
    const { board, documents } = this.#session;
    board.post(
      OWNER,
      diagnostics.filter(({ location }) => location).map((each) => findingOf(each, file, documents)),
    );
    const failure = diagnostics.find(({ severity }) => severity === "error");
    return failure ? this.#tell(MessageType.Error, failure.message) : null;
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

function isSameText(first: string, second: string): boolean {
  return withLineEnd(first.replace(/^\uFEFF/, ""), "\n") === withLineEnd(second, "\n");
}

/** A warning's place is in the text before the run, and blocks above it may have grown. */
function moved(diagnostic: Diagnostic, changes: FileEdit[]): Diagnostic {
  const { location } = diagnostic;
  if (!location) return diagnostic;
  const growth = ({ range, newText }: TextEdit): number =>
    range.end.line < location.line ? linesOf(newText).length - (range.end.line - range.start.line) : 0;
  const edits = changes.find(({ file }) => file === location.file)?.edits ?? [];
  return {
    ...diagnostic,
    location: { ...location, line: edits.reduce((line, edit) => line + growth(edit), location.line) },
  };
}
