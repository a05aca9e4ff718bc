// The cases that cannot pass under Wine, or on any Windows, by their reason.
const REASONS = {
  "Wine's cmd.exe expands a variable again in what it has already expanded": ["a batch file gets %PATH% as text"],
  "the set-up has no Git for Windows": [
    "a walk stays out of a nested worktree",
    "a tracked file is checked although a pattern matches it",
    "an ignored output from another branch is removed",
  ],
  "the case itself runs tar, which Wine lacks": [
    "npm installs it beside Prettier 2",
    "npm installs it beside an old esbuild",
  ],
  "Windows has no executable bit and no /bin/sh": ["an executable template makes an executable file"],
};

export const SKIPPED = new Map(
  Object.entries(REASONS).flatMap(([reason, names]) => names.map((name) => [name, reason])),
);
