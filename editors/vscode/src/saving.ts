import { Disposable, TextDocumentSaveReason, workspace, type TextDocument } from "vscode";

const savedByUs = new WeakSet<TextDocument>();

/** Saves without telling `onUserSave`, or else generating on save would go round in circles. */
export async function saveQuietly(documents: TextDocument[]): Promise<void> {
  for (const document of documents) {
    savedByUs.add(document);
    try {
      await document.save();
    } finally {
      savedByUs.delete(document);
    }
  }
}

/** Leaves out saves on a timer, as formatting on save does: they come in the middle of typing. */
export function onUserSave(listener: (document: TextDocument) => void): Disposable {
  const wanted = new WeakSet<TextDocument>();
  return Disposable.from(
    workspace.onWillSaveTextDocument(({ document, reason }) => {
      if (reason === TextDocumentSaveReason.AfterDelay || savedByUs.has(document)) wanted.delete(document);
      else wanted.add(document);
    }),
    workspace.onDidSaveTextDocument((document) => {
      if (wanted.delete(document)) listener(document);
    }),
  );
}
