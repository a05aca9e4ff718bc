/** Every diagnostic. A code is never renumbered or reused. docs/diagnostics.md is generated from this table. */
export const catalogue = {
  // Regions
  commentNotClosed: { code: "PS1001", meaning: "A template's block comment is never closed." },
  commentClosedEarly: { code: "PS1002", meaning: "A block comment closes in the middle of its template." },
  endMarkerMissing: { code: "PS1003", meaning: "A start marker has no end marker." },
  strayMarker: { code: "PS1004", meaning: "A start or end marker belongs to no template." },
  markerInOutput: { code: "PS1005", meaning: "The output holds the region's own start or end marker." },
  mergeConflict: { code: "PS1006", meaning: "A merge conflict touches a template or crosses a block's marker." },
  nearMiss: { code: "PS1007", meaning: "A marker is mistyped, or (a warning) stands where it is ignored." },
  sealBroken: { code: "PS1008", meaning: "A sealed block was edited by hand." },
  editedBlock: { code: "PS1009", meaning: "A run overwrites lines that were edited in a block (a warning)." },
  foreignImport: { code: "PS1010", meaning: "A block holds an import or re-export that its template did not write." },
  strayImport: {
    code: "PS1011",
    meaning: "A run generates an import or re-export that also stands outside the block (a warning).",
  },

  // Tags and directives
  tagNotClosed: { code: "PS2001", meaning: "A tag is never closed." },
  emptyValue: { code: "PS2002", meaning: "A value tag holds no expression." },
  syntax: { code: "PS2003", meaning: "Template, helper or config code has a syntax error." },
  unbalancedBracket: { code: "PS2004", meaning: "A bracket has no partner, or a statement needs braces." },
  badDirective: { code: "PS2005", meaning: "A directive is unknown, malformed or lacks its attribute." },
  misplacedDirective: { code: "PS2006", meaning: "A directive or marker does not apply to this kind of template." },
  includeCycle: { code: "PS2007", meaning: "A template includes itself." },
  tooDeep: { code: "PS2008", meaning: "Includes or renders nest more than 100 deep, or code too deep to parse." },

  // Running
  thrown: { code: "PS3001", meaning: "A template or a helper threw an error." },
  badValue: { code: "PS3002", meaning: "A value cannot be written as text." },
  timeout: { code: "PS3003", meaning: "A template did not finish in time." },
  failed: { code: "PS3004", meaning: "A template called `PreSharp.fail`." },
  warned: { code: "PS3005", meaning: "A template called `PreSharp.warn` (a warning)." },
  outputTooLarge: { code: "PS3006", meaning: "A template wrote more than 64 MiB." },
  crashed: { code: "PS3007", meaning: "A template ran out of memory or ended its process." },
  unresolvedImport: { code: "PS3008", meaning: "A module, a package or one of its exports was not found." },
  badCall: { code: "PS3009", meaning: "A `PreSharp` function was called wrongly." },
  badData: { code: "PS3010", meaning: "A data file cannot be parsed, or is ambiguous." },
  neverSettles: { code: "PS3011", meaning: "Templates keep changing each other's inputs." },
  unsteady: { code: "PS3012", meaning: "A stale output's template reads the clock or a random source (a warning)." },
  commandFailed: { code: "PS3020", meaning: "The command of the `exec` preset failed." },
  exportClash: { code: "PS3021", meaning: "Two modules of a barrel export one name." },
  idlePreset: { code: "PS3022", meaning: "A preset's text is not written, or its glob matches nothing (a warning)." },

  // Files
  unreadable: { code: "PS4001", meaning: "A file or folder cannot be read." },
  unwritable: { code: "PS4002", meaning: "A file cannot be written or deleted." },
  readOnly: { code: "PS4003", meaning: "A file is read-only." },
  changedMeanwhile: { code: "PS4004", meaning: "A file was saved while presharp was running." },
  encoding: { code: "PS4005", meaning: "Text does not fit a file's encoding, or the encoding is not known." },
  fileTooLarge: {
    code: "PS4006",
    meaning: "A source file is, or would become, larger than 64 MiB, or a template is too long.",
  },
  notGenerated: { code: "PS4007", meaning: "An output would overwrite a file that presharp did not write." },
  outputConflict: {
    code: "PS4008",
    meaning: "Two outputs have one path, or paths that differ only in case, or two templates disagree on a JSON value.",
  },
  forbiddenOutput: {
    code: "PS4009",
    meaning: "An output is outside the root, or is a file that no template may write.",
  },
  editedOutput: { code: "PS4010", meaning: "A generated file was edited by hand (a warning)." },
  badLock: { code: "PS4011", meaning: "`presharp.lock` is from a later release, or has damaged lines (a warning)." },

  // Command line and config
  usage: { code: "PS5001", meaning: "The options are wrong or do not go together." },
  noMatch: { code: "PS5002", meaning: "An argument matches no file." },
  badConfig: { code: "PS5003", meaning: "The config is not valid." },
  cannotWatch: { code: "PS5004", meaning: "A folder cannot be watched, so changes are polled for (a warning)." },
  unsupportedVersion: { code: "PS5005", meaning: "An installed tool or driver is too old for presharp to use." },
  noOrigin: { code: "PS5006", meaning: "`--origin` names a line that its template does not write." },
  nativeMissing: { code: "PS5007", meaning: "A compiled package that presharp needs is missing, or cannot run here." },
  needsNode: { code: "PS5008", meaning: "Bun or Deno cannot do this, or Deno was not given its permissions." },

  // Models
  badModelSource: { code: "PS6001", meaning: "A model's source or options are missing or not valid." },
  driverMissing: { code: "PS6002", meaning: "The package that reads this kind of database is not installed." },
  serverUnreachable: { code: "PS6003", meaning: "A database server cannot be reached, or refuses to be read." },
  badSchema: { code: "PS6004", meaning: "A database file or a DDL script cannot be read." },
  badEdmx: { code: "PS6005", meaning: "An EDMX or CSDL document is not a valid model." },
  badTypes: { code: "PS6006", meaning: "The types of a TypeScript file cannot be resolved." },

  // Type checking
  typeError: { code: "PS8001", meaning: "TypeScript finds an error in template code." },
  badValueType: { code: "PS8002", meaning: "The type of a value tag shows that it may not be writable as text." },
  hiddenGlobal: { code: "PS8003", meaning: "Template code uses a global that it does not have when it runs." },

  // Formatters
  formatterMissing: { code: "PS7001", meaning: "The project's formatter is not installed." },
  formatterFailed: { code: "PS7002", meaning: "The formatter cannot run, for example because of its config." },
  formatterRejects: { code: "PS7003", meaning: "The formatter cannot parse generated text." },
  notFormatted: { code: "PS7004", meaning: "A file's generated blocks are left unformatted (a warning)." },
  formatterDisagrees: { code: "PS7005", meaning: "A tool of the project would change generated text (a warning)." },

  // presharp itself
  internal: { code: "PS9001", meaning: "A fault in presharp itself." },
} as const satisfies Record<string, { code: `PS${number}`; meaning: string }>;

export type DiagnosticName = keyof typeof catalogue;
