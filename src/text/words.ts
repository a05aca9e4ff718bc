const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu;

/** Before the capital in `userName`, and the last capital in `XMLFile`, but not in `userIDs`. */
const CASE_BOUNDARY =
  /(?=\p{Lu})(?:(?<=[\p{Ll}\p{Lo}\p{N}]\p{M}*)|(?<=\p{Lu}\p{M}*)(?=.\p{M}*\p{Ll})(?!.s(?!\p{Ll})))/u;

/** The words of a name. The splitter of change-case drops combining marks, and with them the vowels of Hindi or Thai. */
export function words(text: string): string[] {
  return (text.match(WORD) ?? []).flatMap((word) => (/[\p{Ll}\p{Lo}]/u.test(word) ? word.split(CASE_BOUNDARY) : word));
}
