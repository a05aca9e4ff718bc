import type { Settings } from "../config/settings.js";
import { diagnosticOf, error, hasErrors, startOf, warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Provenance } from "../edits/provenance.js";
import { isScriptFile } from "../regions/context.js";
import { exceedsAnyOutput, exists, leadsToFile, readFile, sameContent } from "../workspace/disk.js";
import { contentHash, lockFileOf, type LockEntry } from "../workspace/lock.js";
import { isInside, realPath, relativePath } from "../workspace/paths.js";
import { Conflicts } from "./conflicts.js";
import { planJsonFiles } from "./json-files.js";
import type { Ledger } from "./ledger.js";
import { changesOf, type Outcome, type Product, type Plan } from "../results/outcome.js";
import { whyOffLimits } from "./product.js";

export interface LockedPlan extends Plan {
  /** Those of the template's nearest config. */
  settings: Settings;
  /** What the lock lists for this template once the plan is done. */
  entries: LockEntry[];
  /** Its old entries for files that some template still writes. Each stays until that template has done so. */
  awaiting: LockEntry[];
  /** The files that it no longer writes, and that are not there once the plan is done. */
  absent: string[];
}

/** Decides what each source may write and delete. `gone` are listed templates that the run covers but did not find. */
export function planChanges(
  outcomes: Map<string, Outcome>,
  gone: Map<string, Settings>,
  ledger: Ledger,
  provenance: Provenance,
  settings: Settings,
): Map<string, LockedPlan> {
  return new Planning(outcomes, gone, ledger, provenance, settings).plans;
}

/** A module is also an input of the template that writes it when a library imports it, so there it takes a call that reads. */
function amends({ templates }: Outcome, file: string): boolean {
  return templates.some(
    ({ inputs, outputs, job }) =>
      inputs.files.includes(file) &&
      outputs.includes(file) &&
      (!isScriptFile(file) || /\.read[A-Z]/.test(job?.template.text ?? "")),
  );
}

class Planning {
  readonly plans = new Map<string, LockedPlan>();
  readonly #outcomes: Map<string, Outcome>;
  readonly #ledger: Ledger;
  readonly #provenance: Provenance;
  readonly #settings: Settings;
  readonly #conflicts: Conflicts;
  /** Those in which templates set values. */
  readonly #jsonFiles: Set<string>;

  constructor(
    outcomes: Map<string, Outcome>,
    gone: Map<string, Settings>,
    ledger: Ledger,
    provenance: Provenance,
    settings: Settings,
  ) {
    this.#provenance = provenance;
    this.#outcomes = outcomes;
    this.#ledger = ledger;
    this.#settings = settings;
    const products = [...outcomes.values()].flatMap((outcome) => outcome.products);
    this.#conflicts = new Conflicts(products, settings.cwd);
    this.#jsonFiles = new Set([...outcomes.values()].flatMap(({ assignments }) => assignments.map(({ file }) => file)));

    const sound = [...outcomes.values()].filter(({ diagnostics }) => !hasErrors(diagnostics));
    for (const [file, own] of [...gone, ...sound.map(({ source }) => [source.file, source.settings] as const)]) {
      const awaiting = ledger.byTemplate.get(file)?.filter((entry) => this.#conflicts.isClaimed(entry.file)) ?? [];
      this.plans.set(file, { settings: own, changes: [], diagnostics: [], entries: [], awaiting, absent: [] });
    }
    for (const [file, plan] of this.plans) this.#planWrites(outcomes.get(file), plan);
    planJsonFiles(outcomes, this.plans, (file) => this.#writerOf(file), settings.cwd);
    for (const [file, plan] of this.plans) if (!hasErrors(plan.diagnostics)) this.#planDeletions(file, plan);
  }

  /** The template that generates a whole file, be it outside this run. */
  #writerOf(file: string): string | undefined {
    const own = [...this.#outcomes.values()].find(({ products }) => products.some((each) => each.file === file));
    return own?.source.file ?? this.#otherOwnerOf(file)?.template;
  }

  #otherOwnerOf(file: string): LockEntry | undefined {
    return this.#ledger.byFile.get(file)?.find((entry) => !this.plans.has(entry.template) && exists(entry.template));
  }

  #planWrites(outcome: Outcome | undefined, plan: LockedPlan): void {
    if (!outcome) return;
    const { source, products } = outcome;
    const lockProblem = products.length > 0 ? this.#ledger.unusable.get(lockFileOf(source.file)) : undefined;
    plan.diagnostics = lockProblem ? [lockProblem] : products.flatMap((each) => this.#judge(each, outcome) ?? []);
    if (hasErrors(plan.diagnostics)) return;
    plan.changes = changesOf(outcome);
    plan.entries = products.map((product) => this.#entryFor(product, outcome));
  }

  #entryFor({ file, spelling, content, existing }: Product, outcome: Outcome): LockEntry {
    const [listed] = this.#ledger.byFile.get(file) ?? [];
    const isAmended = amends(outcome, file);
    const isTakenOver = existing !== undefined && !listed && !this.#wasGenerated(file, existing, outcome);
    // Others edit an amended file too, and that alone must not make the lock stale.
    const hash = isAmended && listed?.isKept && sameContent(existing, content) ? listed.hash : contentHash(content);
    const isKept = isAmended || isTakenOver || this.#ledger.isKept(file);
    return { file, spelling, template: outcome.source.file, hash, isKept };
  }

  #wasGenerated(file: string, content: Buffer, { source }: Outcome): boolean {
    return this.#provenance.wasGenerated(
      { file, template: source.file, hash: contentHash(content) },
      source.settings.root,
    );
  }

  #judge(product: Product, outcome: Outcome): Diagnostic | undefined {
    const template = outcome.source.file;
    const { file, content, existing, location } = product;
    const { cwd, force } = this.#settings;
    const name = relativePath(cwd, file);
    const isLeaving = (other: string): boolean => this.#isOrphan(other) && this.#isDeletable(other);
    const conflict = this.#conflicts.of(product, this.#ledger.byFile.has(file), isLeaving);
    if (conflict) return conflict;
    if (this.#outcomes.get(file)?.templates.length) {
      const message = `The output ${name} is a file that holds templates. Choose another path, or delete that file.`;
      return error("forbiddenOutput", message, location);
    }
    if (force) return undefined;

    const entries = this.#ledger.byFile.get(file);
    const owner = this.#otherOwnerOf(file);
    if (owner && !entries?.some((entry) => entry.template === template)) {
      const message = `${name} is written by ${relativePath(cwd, owner.template)}. Choose another path, run both templates together, or take it over with --force.`;
      return error("outputConflict", message, location);
    }
    if (!existing || sameContent(existing, content) || this.#ledger.isUnedited(file, existing)) return undefined;
    if (this.#wasGenerated(file, existing, outcome) && this.#provenance.isIgnored(file)) return undefined;
    if (!entries) {
      const message = `${name} exists, and presharp did not write it. Move it away, or overwrite it with --force.`;
      return error("notGenerated", message, location);
    }
    // An amended file is made from its edited self.
    if (amends(outcome, file)) return undefined;
    const message = `${name} was edited by hand, and a run overwrites it. Make the change in its template instead.`;
    return warning("editedOutput", message, location);
  }

  #planDeletions(template: string, plan: LockedPlan): void {
    const files = new Set(this.#ledger.byTemplate.get(template)?.map((entry) => entry.file));
    // Where several templates list a file, the first speaks for all.
    const orphans = [...files].flatMap((file) => {
      const [entry] = this.#ledger.byFile.get(file) ?? [];
      return entry?.template === template && this.#isOrphan(file) ? [entry] : [];
    });
    if (orphans.length === 0) return;
    const predating = this.#provenance.predating(
      template,
      orphans.map(({ file }) => file),
    );
    for (const entry of orphans) {
      const { file } = entry;
      if (this.#jsonFiles.has(file)) continue;
      if (this.#ledger.isKept(file) || predating.has(file)) {
        // It stays listed through --clean, so that the next run may write it again.
        if (plan.settings.clean && this.#outcomes.has(template)) plan.entries.push({ ...entry, isKept: true });
        continue;
      }
      try {
        const before = this.#deletableContent(file);
        if (before) plan.changes.push({ file, before, after: undefined });
        if (before || !exists(file)) plan.absent.push(file);
        else plan.diagnostics.push(this.#whyKept(file, template));
      } catch (thrown) {
        plan.diagnostics.push(diagnosticOf(thrown));
        plan.changes = [];
        return;
      }
    }
  }

  /** Listed only by templates that have been seen not to write it any more. */
  #isOrphan(file: string): boolean {
    const isDone = ({ template }: LockEntry): boolean => {
      const plan = this.plans.get(template);
      return plan !== undefined && !hasErrors(plan.diagnostics);
    };
    return !this.#conflicts.isClaimed(file) && (this.#ledger.byFile.get(file)?.every(isDone) ?? false);
  }

  #isDeletable(file: string): boolean {
    try {
      return !this.#ledger.isKept(file) && this.#deletableContent(file) !== undefined;
    } catch {
      return false;
    }
  }

  /** Anyone can edit a lock, so nothing that it says is taken on trust. */
  #deletableContent(file: string): Buffer | undefined {
    const content = this.#mayBeOutput(file) && !exceedsAnyOutput(file) ? readFile(file) : undefined;
    return content && this.#ledger.isUnedited(file, content) ? content : undefined;
  }

  #mayBeOutput(file: string): boolean {
    const isPlainFile = realPath(file) === file && leadsToFile(file);
    return isPlainFile && !whyOffLimits(file, this.#settingsOfWriter(file)) && !this.#ledger.byTemplate.has(file);
  }

  #settingsOfWriter(file: string): Settings {
    return this.plans.get(this.#ledger.byFile.get(file)?.[0]?.template ?? "")?.settings ?? this.#settings;
  }

  #whyKept(file: string, template: string): Diagnostic {
    const name = relativePath(this.#settings.cwd, file);
    if (this.#mayBeOutput(file)) {
      const message = `${name} is no longer generated, but it was edited, so it is kept. Delete it if you do not need it.`;
      return warning("editedOutput", message, { ...startOf(file), sourceLine: "" });
    }
    const reason = isInside(this.#settingsOfWriter(file).root, realPath(file))
      ? "a link or no generated file"
      : "outside the root";
    const message = `This lock lists ${name}, which is ${reason}. It is left alone, and no longer listed.`;
    return warning("badLock", message, { ...startOf(lockFileOf(template)), sourceLine: "" });
  }
}
