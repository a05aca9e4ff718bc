import {
  commands,
  FoldingRange,
  FoldingRangeKind,
  type FoldingRangeProvider,
  type TextDocument,
  type TextEditor,
} from "vscode";
import { blocksIn } from "./blocks.js";

/**
 * VS Code folds by indentation only while no provider answers. So this one asks what would fold without it, and
 * answers with that too.
 */
export class BlockFolding implements FoldingRangeProvider {
  /** The documents for which the next call is this provider's own question coming back. */
  readonly #asking = new WeakSet<TextDocument>();

  async provideFoldingRanges(document: TextDocument): Promise<FoldingRange[] | undefined> {
    if (this.#asking.delete(document)) return undefined;
    const blocks = blocksIn(document.getText());
    if (blocks.length === 0) return undefined;
    this.#asking.add(document);
    let usual: FoldingRange[] | undefined;
    try {
      usual = await commands.executeCommand("vscode.executeFoldingRangeProvider", document.uri);
    } finally {
      this.#asking.delete(document);
    }
    const starts = new Set(blocks.map(({ start }) => start));
    return [
      ...blocks.map(({ start, end }) => new FoldingRange(start, end, FoldingRangeKind.Region)),
      ...(usual ?? []).filter(({ start }) => !starts.has(start)),
    ];
  }
}

export async function foldBlocks({ document }: TextEditor): Promise<void> {
  const selectionLines = blocksIn(document.getText()).map(({ start }) => start);
  if (selectionLines.length === 0) return;
  // With no direction, a block that is folded already would fold what surrounds it.
  await commands.executeCommand("editor.fold", { selectionLines, levels: 1, direction: "down" });
}
