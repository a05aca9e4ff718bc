import fc from "fast-check";

const scale = Number(process.env.PRESHARP_PROPERTY_SCALE ?? 1);
const seed = Number(process.env.PRESHARP_PROPERTY_SEED ?? 1);

/** Options for a test that calls `check`. */
export const patience = { timeout: 120_000 * Math.max(1, scale) };

/** Requires that `predicate` holds for `runs` values, times PRESHARP_PROPERTY_SCALE. */
export function check(arbitrary, runs, predicate) {
  const property = fc.asyncProperty(arbitrary, async (value) => void (await predicate(value)));
  return fc.assert(property, { seed, numRuns: Math.ceil(runs * scale), includeErrorInReport: true });
}

export const oneOf = (...values) => fc.constantFrom(...values);

/** Texts strung together from those fragments. */
export const soup = (fragments, maxLength) =>
  fc.array(oneOf(...fragments), { maxLength, size: "max" }).map((parts) => parts.join(""));

/** Each comment style: how a template is wrapped, and the markers of its block. */
export const STYLES = {
  slashes: { open: "//", leader: "// ", marker: "// #@" },
  dashes: { open: "--", leader: "-- ", marker: "-- #@" },
  semicolon: { open: ";", leader: "; ", marker: "; #@" },
  hash: { open: "#", leader: "# ", marker: "# @" },
  block: { open: "/*", leader: "", close: "*/", marker: "/* #@ */", scriptMarker: "// #@" },
  indentedBlock: { open: "/*", leader: "\t ", close: "*/", marker: "/* #@ */", scriptMarker: "// #@" },
  doc: { open: "/**", leader: " * ", close: " */", marker: "/* #@ */", scriptMarker: "// #@" },
  jsx: { open: "{/*", leader: "  ", close: "*/}", marker: "{/* #@ */}" },
  html: { open: "<!--", leader: "", close: "-->", marker: "<!-- #@ -->" },
};
export const style = oneOf(...Object.values(STYLES));
export const indent = oneOf("", "", "  ", "\t", "\t\t ");
export const lineEnd = oneOf("\n", "\r\n", "\r");

/** The lines of a comment that holds those lines of template. */
export function commentLines({ open, leader, close }, margin, rows, marker = "PRESHARP_TEMPLATE") {
  return [`${open} ${marker}`, ...rows.map((row) => leader + row), ...(close ? [close] : [])].map(
    (row) => margin + row,
  );
}
