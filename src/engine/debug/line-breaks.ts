import { Scanner } from "../../script/scanner.js";
import { JAVASCRIPT_LINE_END } from "../compile/transpile.js";

export interface Range {
  start: number;
  end: number;
}

/** A line end after these would end the statement. */
const NO_BREAK_AFTER = /^(return|throw|break|continue|yield|async|await|using)$/;

/** The tokens of JavaScript, those inside a template literal's `${}` included. */
export function atomsOf(code: string, offset = 0): Range[] {
  const atoms: Range[] = [];
  const scanner = new Scanner(code);
  for (let kind = scanner.next(); kind !== "end"; kind = scanner.next()) {
    if (kind === "comment") continue;
    if (kind !== "template") atoms.push({ start: offset + scanner.start, end: offset + scanner.end });
    let position = scanner.start;
    for (const [start, end] of kind === "template" ? scanner.templateParts : []) {
      for (const atom of atomsOf(code.slice(position, start - 1), offset + position)) atoms.push(atom);
      position = end + (code[end] === "`" ? 1 : 2);
      atoms.push({ start: offset + start - 1, end: offset + position });
    }
  }
  return atoms;
}

/**
 * Changes the line ends between the atoms of printed JavaScript, which has all its semicolons, so that each atom stands
 * on the line that `lines` gives for it, where the syntax allows. The text begins on `firstLine`.
 */
export function layOut(
  code: string,
  atoms: Range[],
  lines: number[],
  firstLine: number,
): { text: string; starts: number[]; overflows: boolean } {
  const starts: number[] = [];
  let [text, line, wanted, overflows] = ["", firstLine, firstLine, false];
  let previous = { text: ";", end: atoms[0]?.start ?? 0 };
  for (const [index, { start, end }] of atoms.entries()) {
    const atom = code.slice(start, end);
    const gap = code.slice(previous.end, start);
    const target = lines[index] ?? 0;
    const mayBreak = gap === "" ? mayPart(previous.text, atom) : !code.startsWith("=>", start);
    if (target > line && mayBreak && !NO_BREAK_AFTER.test(previous.text)) {
      text += "\n".repeat(target - line);
      line = target;
    } else text += gap.search(JAVASCRIPT_LINE_END) < 0 ? gap : " ";
    // Only a literal with more lines than it had in this file can push code down.
    overflows ||= target > wanted && line > target;
    wanted = Math.max(wanted, target);
    starts.push(text.length);
    text += atom;
    line += atom.match(JAVASCRIPT_LINE_END)?.length ?? 0;
    previous = { text: atom, end };
  }
  return { text, starts, overflows };
}

/** Of atoms that touch, most may be halves of an operator or a number. */
function mayPart(before: string, after: string): boolean {
  return /^[([{;]$/.test(before) || (after === "." && /^([)\]]|[a-z_$][\w$]*)$/i.test(before));
}
