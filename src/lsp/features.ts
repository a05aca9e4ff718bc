// The answers to the editor's questions about a place in a file.
import {
  LSPErrorCodes,
  ResponseError,
  type Location,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
} from "vscode-languageserver";
import type { Analysis } from "./compiler.js";
import { completionsAt, withDetails } from "./completion.js";
import { cursorIn, nameAt, type Cursor } from "./cursor.js";
import { hoverAt, signaturesAt } from "./describe.js";
import { directiveCompletions, directiveHover, fileNamedBy, tagAt } from "./directives.js";
import { fileOf } from "./documents.js";
import { workspaceEdit, type FileEdit } from "./edits.js";
import { actionsFor, generatedHover, lensesFor } from "./generated.js";
import { findModule } from "./modules.js";
import { keyOf, type Place } from "./places.js";
import type { Subject } from "./project.js";
import { definitionsAt, referencesTo, sharedNameAt } from "./references.js";
import { renamableAt, renameEdits } from "./rename.js";
import type { Session } from "./session.js";

type Question<Answer> = (analysis: Analysis, cursor: Cursor) => Answer;
const TOP = { line: 0, character: 0 };

export function answerQuestions(session: Session): void {
  const { connection, documents, project, compiler } = session;
  const locationOf = ({ file, range }: Place): Location => ({ uri: documents.uriOf(file), range });
  const textOf = ({ file }: Subject): string => documents.textOf(file) ?? "";
  let lastCompletion: TextDocumentPositionParams | undefined;

  async function subjectOf({ uri }: TextDocumentIdentifier): Promise<Subject | undefined> {
    const file = fileOf(uri);
    return file === undefined ? undefined : project.subjectOf(file);
  }

  /** `null` outside the code of tags. */
  function ask<Answer>(
    subject: Subject | undefined,
    { position }: TextDocumentPositionParams,
    question: Question<Answer>,
  ): Answer | null {
    const cursor = subject && cursorIn(subject, position);
    return subject && cursor ? compiler.ask(subject.templates, (analysis) => question(analysis, cursor)) : null;
  }

  /** Asks a program of all the project's templates and scripts that have the name under the cursor. */
  async function askProject<Answer>(
    params: TextDocumentPositionParams,
    question: Question<Answer>,
  ): Promise<Answer | null> {
    const subject = await subjectOf(params.textDocument);
    const word = ask(subject, params, sharedNameAt);
    const cursor = subject && cursorIn(subject, params.position);
    if (!cursor || !word) return ask(subject, params, question);
    project.diskMayHaveChanged();
    compiler.diskMayHaveChanged();
    const { templates, scripts } = await project.mentioning(word, subject.settings);
    const others = templates.filter(({ module }) => module !== cursor.template.module);
    return compiler.ask([cursor.template, ...others], (analysis) => question(analysis, cursor), scripts);
  }

  connection.onCompletion(async (params) => {
    const { position, context } = params;
    const subject = await subjectOf(params.textDocument);
    const inTag = subject && tagAt(subject, textOf(subject), position);
    if (!inTag) return null;
    const own = directiveCompletions(inTag, position, subject.templates[0]?.program.file ?? subject.file);
    lastCompletion = own ? undefined : params;
    return (
      own ?? ask(subject, params, (analysis, cursor) => completionsAt(analysis, cursor, context?.triggerCharacter))
    );
  });
  connection.onCompletionResolve(async (item) => {
    const params = lastCompletion;
    if (!params) return item;
    return (
      ask(await subjectOf(params.textDocument), params, (analysis, cursor) => withDetails(analysis, cursor, item)) ??
      item
    );
  });
  connection.onHover(async (params) => {
    const subject = await subjectOf(params.textDocument);
    if (!subject) return null;
    const inTag = tagAt(subject, textOf(subject), params.position);
    if (!inTag) return generatedHover(subject, params.position.line, session);
    return ask(subject, params, hoverAt) ?? directiveHover(inTag) ?? null;
  });
  connection.onSignatureHelp(async (params) => ask(await subjectOf(params.textDocument), params, signaturesAt));
  connection.onDefinition(async (params) => {
    const subject = await subjectOf(params.textDocument);
    const inTag = subject && tagAt(subject, textOf(subject), params.position);
    if (!inTag) return null;
    const file = fileNamedBy(inTag, (specifier) => {
      const found = findModule(specifier, inTag.tag.template.file, subject.settings, documents.view());
      return typeof found === "string" ? found : undefined;
    });
    const places =
      file === undefined ? ask(subject, params, definitionsAt) : [{ file, range: { start: TOP, end: TOP } }];
    return places?.map(locationOf);
  });
  connection.onReferences((params) =>
    askProject(params, (analysis, cursor) => {
      const node = nameAt(analysis, cursor);
      const declarations = new Set(
        params.context?.includeDeclaration === false ? definitionsAt(analysis, cursor).map(keyOf) : [],
      );
      return (node ? referencesTo(analysis, node) : [])
        .filter((each) => !declarations.has(keyOf(each)))
        .map(locationOf);
    }),
  );
  connection.onPrepareRename(async (params) => {
    const renamable = ask(await subjectOf(params.textDocument), params, renamableAt);
    if (typeof renamable === "string") return refusal(renamable);
    return renamable ? { range: renamable.range, placeholder: renamable.name } : null;
  });
  connection.onRenameRequest(async (params) => {
    const edits = await askProject(params, (analysis, cursor) => {
      const renamable = renamableAt(analysis, cursor);
      return typeof renamable === "object" ? renameEdits(analysis, renamable, params.newName) : renamable;
    });
    if (typeof edits === "string") return refusal(edits);
    const byFile = new Map<string, FileEdit>();
    for (const { file, ...edit } of edits ?? []) {
      if (!byFile.has(file)) byFile.set(file, { file, edits: [] });
      byFile.get(file)?.edits.push(edit);
    }
    return edits ? workspaceEdit([...byFile.values()], session) : null;
  });
  connection.onCodeLens(async ({ textDocument }) => {
    const subject = await subjectOf(textDocument);
    return subject ? lensesFor(subject, session) : [];
  });
  connection.onCodeAction(async ({ textDocument, range, context }) => {
    // Editors ask for a kind when they apply actions unasked, as on saving, and these run code.
    const subject = context.only?.length ? undefined : await subjectOf(textDocument);
    return subject ? actionsFor(subject, range, session) : [];
  });
}

function refusal(message: string): ResponseError<void> {
  return new ResponseError(LSPErrorCodes.RequestFailed, message);
}
