import { Problem } from "../diagnostics/diagnostic.js";
import { indentOf } from "../regions/line.js";
import { parse } from "../script/parse.js";
import { outermost, Scanner, tokensOf, type Token } from "../script/scanner.js";
import { emit, stringLiteral } from "./emit.js";
import type { Expanded } from "./expand.js";
import { beginsStatement, expressionOf } from "./statements.js";
import { syntaxProblem } from "./syntax.js";

/** Without a bound, the indentation of deep code would grow with the square of its length. */
const MAX_INDENT = 20;

/** The generated block of a library region: code that writes the template's text to `writer` when it is run. */
export function emitLibrary(expanded: Expanded, writer: string): string {
  const [directive] = expanded.directives;
  if (directive) {
    const message = `${directive.name} has no meaning in a library region, which is not run. Use the imports of the file around it.`;
    throw new Problem("misplacedDirective", message, directive.location);
  }
  checkSyntax(expanded);

  const rows: string[] = [];
  let depth = 0;
  let lastToken = ";";
  const addRow = (code: string): void =>
    void rows.push(code && "  ".repeat(Math.min(Math.max(depth, 0), MAX_INDENT)) + code);
  const addCall = (argument: string): void => {
    for (const row of `${writer}.write(${argument});`.split("\n")) addRow(row);
    lastToken = ";";
  };

  for (const piece of expanded.pieces) {
    if (piece.kind === "text") {
      for (const line of piece.text.split(/(?<=\n)/)) addCall(stringLiteral(line));
      continue;
    }
    const tokens = tokensOf(piece.content);
    if (piece.kind === "value") {
      const expression = onOwnLines(expressionOf(piece, tokens)).trim();
      addCall(`String(${count(outermost(tokens), ",") > 0 ? `(${expression})` : expression})`);
      continue;
    }
    const mayRunOn = lastToken !== ";" && lastToken !== "{" && tokens[0]?.kind !== "word" && beginsStatement(tokens);
    const closers = tokens[0]?.text === "}" ? 1 : 0;
    depth -= closers;
    for (const row of dedent((mayRunOn ? ";" : "") + onOwnLines(piece.content).trim())) addRow(row);
    depth += closers + count(tokens, "{") - count(tokens, "}");
    lastToken = tokens.at(-1)?.text ?? lastToken;
  }
  // The hand-written code below the block must not go on with its last statement.
  if (!/^[;}]$/.test(lastToken)) addRow(";");
  return rows.map((row) => `${row}\n`).join("");
}

function checkSyntax(expanded: Expanded): void {
  const program = emit(expanded);
  // The code may use what the function around it allows.
  const opening = "async function* region() {";
  const parsed = parse(`${opening}${program.code}}`, "ts");
  if (!parsed) throw new Problem("tooDeep", "This template's code nests too deeply to be parsed. Flatten it.");
  if (parsed.firstError) throw syntaxProblem(program, parsed.firstError, (start) => start - opening.length);
}

/** Escapes the line ends inside literals, which would otherwise gain the block's indentation. */
function onOwnLines(code: string): string {
  if (!code.includes("\n")) return code;
  const scanner = new Scanner(code);
  let result = "";
  let position = 0;
  for (let kind = scanner.next(); kind !== "end"; kind = scanner.next()) {
    const parts: [number, number][] =
      kind === "template" ? scanner.templateParts : kind === "string" ? [[scanner.start, scanner.end]] : [];
    const isRaw = kind === "template" && code.endsWith("String.raw", scanner.start);
    for (const [start, end] of parts) {
      const escaped = code.slice(start, end).replace(/\\[^]|\n/g, (found) => {
        if (!found.endsWith("\n")) return found;
        return isRaw ? `\${${JSON.stringify(found)}}` : found === "\n" ? "\\n" : "";
      });
      result += code.slice(position, start) + escaped;
      position = end;
    }
  }
  return result + code.slice(position);
}

function dedent(code: string): string[] {
  const [first = "", ...rest] = code.split("\n");
  const margin = rest.reduce((least, row) => (row.trim() ? Math.min(least, indentOf(row).length) : least), Infinity);
  return [first, ...rest.map((row) => row.slice(margin))];
}

function count(tokens: Token[], text: string): number {
  return tokens.filter((token) => token.text === text).length;
}
