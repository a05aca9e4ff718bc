const NAMES =
  /(?:^|[/\\])(?:(?:GNU|BSD)?makefile(?:\.(?!(?:pl|py|toml|ya?ml|md)$)[\w.-]+)?|Kbuild)$|\.(?:mk|mak|make)$/i;
const STATEMENT = /^(?:\S+\s*(?:::?(?:\s|$)|[:?+!]=)|\S+\s+=|\w+=\S*$|-?include\s)/;

export const isMakefile = (file: string): boolean => NAMES.test(file);

/** Whether a template's line, with no indentation, is a rule, an assignment or an include, and so no command. */
export function isMakeStatement(row: string): boolean {
  return STATEMENT.test(row.replace(/<%[=-].*?%>/g, "x").replace(/<%.*?(?:%>|$)/g, ""));
}
