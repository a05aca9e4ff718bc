import { type Dialect, DIALECTS } from "../../dialects.js";

/** The others refuse it. */
const SYNTAX = 100;
/** SQLite takes any word for a type, so a type's name says less. */
const TYPE = 10;
const HABIT = 1;

/** Where a column's type stands, so that a column named `serial` is no sign. */
const COLUMN = String.raw`(?:[(,]|\bADD(?: COLUMN)?(?: IF NOT EXISTS)?) ?(?!(?:COLUMN|CONSTRAINT|NOT|DISTINCT|SELECT|CASE|KEY|INDEX)\b)(?:\w+ |(?:""|\x60\x60|\[_\]) ?)`;
const type = (names: string) => new RegExp(String.raw`${COLUMN}(?:${names})(?!\w)`);
const statement = (start: string) => new RegExp(String.raw`; ?(?:${start})(?!\w)`);

/** Each sign with the dialects that it speaks for. It counts once, however often it occurs. */
const SIGNS: [RegExp, number, ...Dialect[]][] = [
  [/\bAUTOINCREMENT\b|\bWITHOUT ROWID\b|\) ?STRICT ?[;,]|\bCOLLATE (NOCASE|RTRIM)\b/, SYNTAX, "sqlite"],
  [statement("PRAGMA|CREATE VIRTUAL TABLE|INSERT OR \\w+"), SYNTAX, "sqlite"],
  [/\b(STRFTIME|UNIXEPOCH|JULIANDAY|RANDOMBLOB) ?\(|\bDATETIME ?\(''|\bSQLITE_(MASTER|SCHEMA)\b/, SYNTAX, "sqlite"],
  [/\bINTEGER (NOT NULL )?PRIMARY KEY\b/, 2 * HABIT, "sqlite"],

  [/[\w)'"]::[\w"]|\$\$/, SYNTAX, "postgres"],
  [statement("CREATE (EXTENSION|DOMAIN|POLICY|MATERIALIZED VIEW|UNLOGGED)|COMMENT ON"), SYNTAX, "postgres"],
  [
    /\bAS ENUM ?\(|\b(ALWAYS|DEFAULT) AS IDENTITY\b|\bOWNER TO\b|\bROW LEVEL SECURITY\b|\bFROM STDIN\b/,
    SYNTAX,
    "postgres",
  ],
  [
    /\bSET SEARCH_PATH TO\b|; ?SET SEARCH_PATH\b|\bPG_CATALOG\b|\bINDEX CONCURRENTLY\b|\bUSING (GIN|GIST|BRIN)\b/,
    SYNTAX,
    "postgres",
  ],
  [/\bALTER (COLUMN )?(?!TABLE |COLUMN )\S+ (SET DATA )?TYPE\b|\bPARTITION OF\b|\) ?INHERITS ?\(/, SYNTAX, "postgres"],
  [/\b(GEN_RANDOM_UUID|UUID_GENERATE_V\d|NEXTVAL) ?\(|\b(TABLE|EXISTS|ON) PUBLIC\./, SYNTAX, "postgres"],
  [/\bREFERENCES AUTH\.|\bEXECUTE (FUNCTION|PROCEDURE)\b/, SYNTAX, "postgres"],
  [type("(SMALL|BIG)?SERIAL[248]?"), TYPE, "postgres"],
  [type("TIMESTAMPTZ|TIMETZ|TIME(STAMP)?( ?\\(\\d\\))? WITH(OUT)? TIME ZONE"), TYPE, "postgres"],
  [type("JSONB|BYTEA|CITEXT|HSTORE|TSVECTOR|INET|CIDR|\\w+( ?\\([\\d, ]+\\))? ?\\[\\]"), TYPE, "postgres"],
  [type("UUID|INTERVAL|CHARACTER VARYING|INT4|FLOAT8|VECTOR|GEOGRAPHY"), HABIT, "postgres"],

  [/\bAUTO_INCREMENT\b|\bON UPDATE CURRENT_TIMESTAMP\b/, SYNTAX, "mysql"],
  [/\) ?ENGINE ?(=|INNODB|MYISAM)|\b(DEFAULT CHARSET|CHARACTER SET) ?=? ?\w|\bUTF8MB4|\/\*!/, SYNTAX, "mysql"],
  [/[(,] ?(UNIQUE|FULLTEXT) (KEY|INDEX)\b|, ?(KEY|INDEX) ``|\bCOMMENT ''|\) ?COMMENT ?=/, SYNTAX, "mysql"],
  [statement("DELIMITER|(UN)?LOCK TABLES|RENAME TABLE|ALTER TABLE \\S+ (MODIFY|CHANGE)"), SYNTAX, "mysql"],
  [type("(ENUM|SET)(?= ?\\('')|\\w+ ?\\(\\d+\\) UNSIGNED"), SYNTAX, "mysql"],
  [type("(TINY|MEDIUM|LONG)(TEXT|BLOB)"), HABIT, "mysql"],

  [/; GO ;|\bDBO\.|\b(NON)?CLUSTERED ?\(|\b(NON)?CLUSTERED INDEX\b/, SYNTAX, "sqlserver"],
  [/(?<!\bAS )\bIDENTITY ?\( ?\d|\bINT (NOT NULL )?IDENTITY\b|(CHAR|BINARY|\]) ?\( ?MAX ?\)/, SYNTAX, "sqlserver"],
  [/\b(GET(UTC)?DATE|SYS(UTC)?DATETIME|NEW(SEQUENTIAL)?ID|OBJECT_ID) ?\(/, SYNTAX, "sqlserver"],
  [type("DATETIME2|DATETIMEOFFSET|UNIQUEIDENTIFIER"), HABIT, "sqlserver"],

  [/``/, SYNTAX, "sqlite", "mysql"],
  [/(\bTABLE|\bEXISTS|\(|,) ?\[_\]/, SYNTAX / 2, "sqlite", "sqlserver"],
  [type("BLOB"), SYNTAX / 2, "sqlite", "mysql"],
  [type("DATETIME|TINYINT|NVARCHAR"), SYNTAX / 2, "sqlite", "mysql", "sqlserver"],
  [/\bDEFAULT \(?NOW ?\(|\bADD COLUMN IF NOT EXISTS\b|\bCREATE OR REPLACE\b/, SYNTAX / 2, "postgres", "mysql"],
  [/\bADD (CONSTRAINT \S+ )?(FOREIGN KEY|PRIMARY KEY|UNIQUE)\b/, SYNTAX / 2, "postgres", "mysql", "sqlserver"],
  [/\bALTER COLUMN\b|\bDROP CONSTRAINT\b|\bDROP TABLE [^;]* CASCADE ?;/, TYPE, "postgres", "mysql", "sqlserver"],
  [statement("CREATE (SCHEMA|SEQUENCE|TYPE|FUNCTION|PROCEDURE)|GRANT"), SYNTAX / 2, "postgres", "mysql", "sqlserver"],
];

/** What is not SQL's own words: comments, rows of a dump, and all that some dialect quotes. */
const OPAQUE =
  /--.*|^#.*|\/\*[^]*?\*\/|(?<=\bFROM stdin;)\n[^]*?^\\\.$|(?:'[^']*')+|"[^"]*"|`[^`]*`|\[[a-z_][^\]\n]*\]|(?<!\w)(\$(?:[a-z_]\w*)?\$)[^]*?\1|^GO[ \t]*$/gim;

/** The dialects that the SQL speaks for most, in the order of `DIALECTS`. All of them, where it has no sign. */
export function dialectsSuggestedBy(texts: string[]): Dialect[] {
  const outline = `;${texts.map((text) => text.replace(OPAQUE, markOf)).join(";")};`.replace(/\s+/g, " ").toUpperCase();
  const found = SIGNS.filter(([sign]) => sign.test(outline));
  const scoreOf = (dialect: Dialect) =>
    found.reduce((sum, [, weight, ...dialects]) => sum + (dialects.includes(dialect) ? weight : 0), 0);
  const best = Math.max(...DIALECTS.map(scoreOf));
  return DIALECTS.filter((dialect) => scoreOf(dialect) === best);
}

function markOf(opaque: string): string {
  const [first = ""] = opaque;
  if (/^["[](dbo|public|auth)["\]]$/i.test(opaque)) return opaque.slice(1, -1);
  if (`'"\`$`.includes(first)) return first + first;
  if (first === "[") return "[_]";
  if (/^go/i.test(opaque)) return "; GO ;";
  return /^\/\*!\d/.test(opaque) ? "/*!" : " ";
}
