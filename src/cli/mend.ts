import { presharpCommand } from "../workspace/package-manager.js";
import { OPTIONS } from "./options.js";

/** The command line of a check, less what makes it one, ready to paste into a shell. */
export function mendCommand(words: string[]): string {
  const kept: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index] as string;
    if (word === "--") {
      kept.push(...words.slice(index));
      break;
    }
    const takesValue = OPTIONS.some(([flags]) => flags.includes("<") && flags.split(/,? /).includes(word));
    const option = words.slice(index, (takesValue ? ++index : index) + 1);
    if (!/^--(check|staged|quiet|watch|reporter)(=|$)/.test(word)) kept.push(...option);
  }
  return [presharpCommand(), ...kept.map(quoted)].join(" ");
}

function quoted(word: string): string {
  if (process.platform === "win32") return /^[\w@+=:./\\-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`;
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
