const DELIMITERS = [",", ";", "\t", "|"];
const QUOTED_CELL = /((?:^|[,;\t|]) *)"[^"]*(?:""[^"]*)*"/gm;
const SAMPLE_LINES = 1000;
const HEADER = 1;
const BODY = 2;

/** The first lines that are not empty, with a stand-in for each quoted cell. */
export function sampleLines(text: string): string[] {
  return text
    .replace(QUOTED_CELL, "$1_")
    .split("\n")
    .filter((line) => /[^\s,;|]/.test(line))
    .slice(0, SAMPLE_LINES);
}

/** The delimiters that fit the lines best, all equally well. For a single column, that is the usual one. */
export function likelyDelimiters(lines: string[], usual: string): string[] {
  const fits = DELIMITERS.map((delimiter) => fit(lines, delimiter));
  const best = Math.max(...fits);
  const likely = DELIMITERS.filter((_, index) => fits[index] === best);
  // Commas and semicolons are ordinary text in a .tsv file that has tabs, or only one column.
  if (usual === "\t" && (likely.includes(usual) || best < HEADER + BODY)) return [usual];
  return best === 0 ? [usual] : likely;
}

/** Whether the header is typed as `id, name`. Only then are the spaces around values layout, and not data. */
export function isSpacedOut(lines: string[], delimiter: string): boolean {
  const cellsOf = (line: string): string[] => line.split(delimiter).filter((cell) => cell.trim() !== "");
  const names = cellsOf(lines.find((line) => cellsOf(line).length > 1) ?? "");
  return names.length > 1 && names.slice(1).every((name, before) => /^\s/.test(name) || names[before]?.endsWith(" "));
}

/** Whether the delimiter is in the first line, and whether it is in most lines from where it first appears. */
function fit(lines: string[], delimiter: string): number {
  const first = lines.findIndex((line) => line.includes(delimiter));
  const count = lines.filter((line) => line.includes(delimiter)).length;
  return (first === 0 ? HEADER : 0) + (count > 1 && count * 2 > lines.length - first ? BODY : 0);
}
