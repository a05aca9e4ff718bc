import { isProblem } from "../../diagnostics/diagnostic.js";
import { currentHost } from "../../engine/api/host.js";
import { hash } from "../../hash.js";
import { cached } from "../cache.js";
import type { Draft } from "../draft.js";
import { finish } from "../finish.js";
import { readSource } from "../input.js";
import type { Model } from "../model.js";
import { badSource, checkOptions, type ModelOptions } from "../options.js";
import { addRelations } from "./associations.js";
import { Conceptual } from "./conceptual.js";
import { children, Document } from "./document.js";
import { readFunctionImports } from "./functions.js";
import { addStorage } from "./storage.js";
import { readEnums } from "./types.js";

/** Reads an Entity Framework model: EDMX 1 to 3, or bare CSDL. */
export async function loadEdmx(source: string | { text: string }, options: ModelOptions = {}): Promise<Model> {
  checkOptions("loadEdmx", options);
  if (typeof source === "string" && source !== "" && !/^\s*</.test(source)) {
    const { file, bytes } = readSource(source);
    const read = (): Draft => draftOf(new Document(file, bytes, currentHost()?.encoding));
    return finish(await cached({ key: ["edmx file", hash(bytes, 32)] }, read), options);
  }
  const text: unknown = (source as { text?: unknown } | undefined)?.text;
  if (typeof text !== "string") throw badSource(`loadEdmx takes a path, or the XML itself as { text: xml }.`);
  return finish(await cached({ key: ["edmx text", text] }, () => draftOfText(text)), options);
}

function draftOf(document: Document): Draft {
  const model = new Conceptual(document);
  for (const set of model.containers.flatMap((container) => children(container, "EntitySet"))) {
    model.entity(set, document.required(set, "EntityType")).setName ??= document.required(set, "Name");
  }
  const tablePaths = addStorage(model);
  addRelations(model);
  const { entities, complexTypes } = model;
  const enums = readEnums(document, model.declarations);
  return { source: "edmx", entities, complexTypes, enums, functions: readFunctionImports(model), tablePaths };
}

/** The text has no file to point into, so its position goes in the message, and the error stands at the call. */
function draftOfText(text: string): Draft {
  // It is decoded already, whatever its declaration says.
  const bytes = Buffer.from(
    text.replace(/^(\s*<\?xml[^>]*?)\sencoding\s*=\s*(["']).*?\2/, "$1").replace(/^\s+(?=<\?xml)/, ""),
  );
  try {
    return draftOf(new Document("text", bytes, undefined));
  } catch (thrown) {
    if (!isProblem(thrown) || !thrown.diagnostic.location) throw thrown;
    const { location, ...diagnostic } = thrown.diagnostic;
    thrown.message = `At line ${location.line}, column ${location.column} of the text: ${diagnostic.message}`;
    thrown.diagnostic = { ...diagnostic, message: thrown.message };
    throw thrown;
  }
}
