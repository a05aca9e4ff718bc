import path from "node:path";
import type { NearestSettings } from "../config/nearest.js";
import type { Settings } from "../config/settings.js";
import { diagnosticOf, startOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { sourceKind } from "../workspace/source-kind.js";
import { packageFilter, type Discovery } from "../workspace/discover.js";
import { exists } from "../workspace/disk.js";
import { byCodePoint, isInside, LOCK_NAME } from "../workspace/paths.js";
import { scan } from "../workspace/scan.js";
import type { FileView } from "../workspace/view.js";
import { Ledger } from "./ledger.js";
import type { Source } from "../results/outcome.js";

export interface Gathered {
  sources: Source[];
  ledger: Ledger;
  /** Listed templates that the run covers, and that are no longer there or no longer templates. */
  gone: Map<string, Settings>;
  diagnostics: Diagnostic[];
}

/** Reads the files that may hold templates, and the locks beside them. */
export async function gather(
  discovery: Discovery,
  nearest: NearestSettings,
  onProgress?: (done: number, total: number, file: string) => void,
  unsaved?: FileView,
): Promise<Gathered> {
  const found = new Map<string, Buffer>();
  const unread = new Set<string>();
  const diagnostics = [...discovery.diagnostics];
  let done = 0;
  for (const candidate of discovery.candidates.values()) {
    onProgress?.(done++, discovery.candidates.size, candidate.file);
    try {
      const bytes = unsaved?.changes.get(candidate.file) ?? scan(candidate);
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
  const ledger = new Ledger(new Set([...discovery.lockFolders, ...lockFolders]), unsaved);

  const isGone = (template: string): boolean => {
    if (found.has(template) || unread.has(template)) return false;
    const candidate = discovery.candidates.get(template);
    return candidate ? !candidate.isSkipped?.(template) : !exists(template) && discovery.covers(template);
  };
  const filters = new Map<Settings, (file: string) => boolean>();
  const isInScope = (file: string, settings: Settings): boolean => {
    const isNamed = discovery.candidates.has(file) && !discovery.candidates.get(file)?.isSkipped;
    if (settings === nearest.ofRun || settings.configFile === undefined || isNamed) return true;
    const filter =
      filters.get(settings) ?? packageFilter(settings, path.dirname(settings.configFile), discovery.starts);
    filters.set(settings, filter);
    return filter(file);
  };

  const sources: Source[] = [];
  for (const [file, bytes] of [...found].sort(([first], [second]) => byCodePoint(first, second))) {
    const source = await sourceOf(file, bytes, nearest);
    if (isInScope(file, source.settings) && !isGenerated(source, ledger) && !isNeededByConfig(source, ledger)) {
      sources.push(source);
    }
  }
  const gone = new Map<string, Settings>();
  for (const template of [...ledger.byTemplate.keys()].filter(isGone)) {
    const settings = await nearest.of(template).catch((thrown) => void diagnostics.push(diagnosticOf(thrown)));
    if (settings && isInside(settings.root, template) && isInScope(template, settings)) gone.set(template, settings);
  }
  return { sources, ledger, gone, diagnostics: [...diagnostics, ...ledger.diagnostics] };
}

export async function sourceOf(file: string, bytes: Buffer, nearest: NearestSettings): Promise<Source> {
  try {
    return { file, bytes, settings: await nearest.of(file) };
  } catch (thrown) {
    return { file, bytes, settings: nearest.ofRun, configFault: diagnosticOf(thrown) };
  }
}

/** What looks like a region in a generated file is text that its template wrote. */
function isGenerated({ file, bytes }: Source, ledger: Ledger): boolean {
  return sourceKind(file) === "regions" && !ledger.byTemplate.has(file) && ledger.isUnedited(file, bytes);
}

/** Without a file that the config imports, no run could start after `--clean`, not even to make it again. */
function isNeededByConfig({ file, settings: { clean, configInputs } }: Source, ledger: Ledger): boolean {
  return clean && (ledger.byTemplate.get(file)?.some((entry) => configInputs.includes(entry.file)) ?? false);
}
