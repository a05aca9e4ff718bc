import { afterAll, afterEach, beforeAll, expect, onTestFinished } from "vitest";
import { Project } from "../support/project.js";
import { Editor } from "./client.js";

/** One project and one server for a whole suite. Each test begins with no open buffer. */
export function sharedEditor(files, prepare = () => {}) {
  const session = {};
  beforeAll(async () => {
    session.folder = new Project().write(files);
    prepare(session.folder);
    session.editor = await Editor.start(session.folder.dir);
  });
  afterEach(() => {
    session.editor.close();
    session.editor.messages.length = 0;
    // A crash of TypeScript would otherwise show only as a slow answer.
    expect(session.editor.logged.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await session.editor.stop();
    session.folder.remove();
  });
  return session;
}

/** A server that ends with the test. */
export async function ownEditor(folder, options) {
  const editor = await Editor.start(folder.dir, options);
  onTestFinished(() => void editor.child.kill("SIGKILL"));
  return editor;
}
