import path from "node:path";
import type { Settings } from "../config/settings.js";
import { diagnosticOf, startOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { sourceKind } from "../template/kinds.js";
import type { Discovery } from "../workspace/discover.js";
import { exists } from "../workspace/disk.js";
import { byCodePoint, isInside, LOCK_NAME } from "../workspace/paths.js";
import { scan } from "../workspace/scan.js";
import { Ledger } from "./ledger.js";
import type { Source } from "./outcome.js";

export interface Gathered {
  sources: Source[];
  ledger: Ledger;
  /** Listed templates that the run covers, and that are no longer there or no longer templates. */
  gone: string[];
  diagnostics: Diagnostic[];
}

/** Reads the files that may hold templates, and the locks beside them. */
export function gather(
  discovery: Discovery,
  { root, clean, configInputs }: Settings,
  onFile?: (done: number, file: string) => void,
): Gathered {
  const found = new Map<string, Buffer>();
  const unread = new Set<string>();
  const diagnostics = [...discovery.diagnostics];
  let done = 0;
  for (const candidate of discovery.candidates.values()) {
    onFile?.(done++, candidate.file);
    try {
      const bytes = scan(candidate);
      if (bytes) found.set(candidate.file, bytes);
    } catch (thrown) {
      unread.add(candidate.file);
      diagnostics.push(diagnosticOf(thrown, startOf(candidate.file)));
    }
  }

  // A link may lead to a template in a folder that was not walked.
  const unwalked = new Set([...found.keys()].map((file) => path.dirname(file)));
  const lockFolders = [...unwalked].filter(
    (each) => !discovery.folders.has(each) && exists(path.join(each, LOCK_NAME)),
  );
  const ledger = new Ledger(new Set([...discovery.lockFolders, ...lockFolders]));

  const isGone = (template: string): boolean => {
    if (found.has(template) || unread.has(template) || !isInside(root, template)) return false;
    const candidate = discovery.candidates.get(template);
    return candidate ? !candidate.isSkipped?.(template) : !exists(template) && discovery.covers(template);
  };
  // What looks like a region in a generated file is text that its template wrote.
  const isGenerated = ({ file, bytes }: Source): boolean =>
    sourceKind(file) === "regions" && !ledger.byTemplate.has(file) && ledger.isUnedited(file, bytes);
  // Without a file that the config imports, no run could start, not even to make it again.
  const isNeeded = ({ file }: Source): boolean =>
    clean && (ledger.byTemplate.get(file)?.some((entry) => configInputs.includes(entry.file)) ?? false);
  const sources = [...found]
    .map(([file, bytes]) => ({ file, bytes }))
    .filter((source) => !isGenerated(source) && !isNeeded(source))
    .sort((first, second) => byCodePoint(first.file, second.file));
  const gone = [...ledger.byTemplate.keys()].filter(isGone);
  return { sources, ledger, gone, diagnostics: [...diagnostics, ...ledger.diagnostics] };
}
