import type { Settings } from "../config/settings.js";
import { hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Provenance } from "../edits/provenance.js";
import type { Records } from "../edits/record.js";
import { Repositories } from "../edits/repository.js";
import { review } from "../edits/review.js";
import type { Discovery } from "../workspace/discover.js";
import { exists } from "../workspace/disk.js";
import { decode } from "../workspace/encoding.js";
import { relativePath } from "../workspace/paths.js";
import type { FileView } from "../workspace/view.js";
import type { Change } from "../workspace/write.js";
import type { Outcome } from "../results/outcome.js";
import type { LockedPlan } from "./plan.js";
import type { Gathered } from "./sources.js";

/** What the new blocks would destroy of hand-written text, by file. */
export function handEditsIn(outcomes: Outcome[], records: Records, view: FileView): Map<string, Diagnostic[]> {
  const repositories = new Repositories();
  const found = new Map<string, Diagnostic[]>();
  for (const { source, rewritten, templates, diagnostics } of outcomes) {
    if (!rewritten || hasErrors(diagnostics)) continue;
    const { file, bytes, settings } = source;
    const rewrite = {
      file,
      before: decode(bytes, settings.encoding).text,
      after: decode(rewritten, settings.encoding).text,
      inputs: {
        files: [...templates.flatMap(({ inputs }) => inputs.files), ...settings.configInputs],
        globs: templates.flatMap(({ inputs }) => inputs.globs),
      },
      current: records.blocks(settings.root).current(file),
      recent: records.blocks(settings.root).all(file),
      isClean: settings.clean,
      isForced: settings.force,
    };
    const own = review(rewrite, repositories, view);
    if (own.length > 0) found.set(file, own);
  }
  return found;
}

/** Lists the git-ignored outputs of other branches in the ledger, so that the plan replaces or deletes them as its own. */
export function adoptLeftovers(
  gathered: Gathered,
  discovery: Discovery,
  configs: Settings[],
  provenance: Provenance,
): void {
  const { sources, ledger, gone, diagnostics } = gathered;
  const isGone = (template: string): boolean => {
    if (sources.some(({ file }) => file === template)) return false;
    if (diagnostics.some(({ location }) => location?.file === template)) return false;
    const candidate = discovery.candidates.get(template);
    return candidate ? !candidate.isSkipped?.(template) : !exists(template) && discovery.covers(template);
  };
  for (const settings of new Map(configs.map((each) => [each.root, each])).values()) {
    for (const entry of provenance.leftovers(settings.root, ledger.byFile)) {
      if (!ledger.byTemplate.has(entry.template) && isGone(entry.template)) gone.set(entry.template, settings);
      ledger.add(entry);
    }
  }
}

/** Notes the blocks of each outcome. `written` are the changes that have reached the disk. */
export function recordBlocks(outcomes: Outcome[], written: Change[], records: Records): void {
  const files = new Set(written.map(({ file }) => file));
  for (const { source, bodies, rewritten, diagnostics } of outcomes) {
    if (!bodies?.length || source.settings.clean || hasErrors(diagnostics)) continue;
    records.blocks(source.settings.root).add(source.file, bodies, !rewritten || files.has(source.file));
  }
}

export function recordFiles(plans: Map<string, LockedPlan>, records: Records): void {
  for (const [template, { settings, entries, absent }] of plans) {
    if (entries.length + absent.length === 0) continue;
    const journal = records.files(settings.root);
    const name = relativePath(settings.root, template);
    for (const file of absent) if (!exists(file)) journal.forget(file);
    for (const { file, hash, isKept } of entries) {
      if (isKept) journal.forget(file);
      else journal.add(file, { hash, template: name }, true);
    }
  }
}
