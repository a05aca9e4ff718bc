import path from "node:path";

/** What a batch file in node_modules/.bin starts. */
export interface ShimTarget {
  file: string;
  /** Node's own arguments. Absent where the file is a program, and no script. */
  nodeFlags: string[] | undefined;
  /** What pnpm puts first in NODE_PATH. */
  nodePath: string | undefined;
}

const OWN_FOLDER = String.raw`(?:%~dp0|%dp0%)\\`;
const HIDING_SCRIPTS = String.raw`set PATHEXT=%PATHEXT:;\.JS;=;%`;
const LEAVING = `endLocal & goto #_undefined_# 2>NUL \\|\\| title %COMSPEC% & (?:${HIDING_SCRIPTS} & )?`;
const NODE = String.raw`(?:node|"%_prog%"|"${OWN_FOLDER}node\.exe")`;
const CALL = new RegExp(String.raw`^(?:${LEAVING})?(?:${NODE}((?: +-[\w=.-]+)*) +)?"${OWN_FOLDER}([^"%]+)" +%\*$`, "i");
const NODE_PATH = /^set "NODE_PATH=([^"%]+?)(?:;%NODE_PATH%)?"$/i;
const SCAFFOLDING = [
  /^(?:|echo off|setlocal|endlocal|\)|\) else \(|if not defined NODE_PATH \()$/i,
  /^(?:goto start|:start|call :find_dp0|:find_dp0|set dp0=%~dp0|exit \/b(?: %errorlevel%)?)$/i,
  new RegExp(String.raw`^(?:if exist "${OWN_FOLDER}node\.exe" \(|set "_prog=(?:node|${OWN_FOLDER}node\.exe)")$`, "i"),
  new RegExp(`^${HIDING_SCRIPTS}$`, "i"),
  NODE_PATH,
];

/** Reads a batch file as npm, pnpm and Yarn 1 write them. One with any other line may do more, and gives `undefined`. */
export function shimTarget(shim: string, text: string, paths: path.PlatformPath = path): ShimTarget | undefined {
  const rows = text.split("\n").map((row) => row.trim().replace(/^@/, ""));
  const calls = rows.filter((row) => !SCAFFOLDING.some((each) => each.test(row))).map((row) => CALL.exec(row));
  const [, flags, target] = calls[0] ?? [];
  // pnpm and Yarn have one call for a Node beside the shim, and one for the Node on the search path.
  const isOneCall = calls.length === 1 || (calls.length === 2 && rows.some((row) => /^if exist/i.test(row)));
  if (target === undefined || !isOneCall || calls.some((call) => call?.[2] !== target)) return undefined;
  if (flags === undefined && !/\.(exe|com)$/i.test(target)) return undefined;
  return {
    file: paths.join(paths.dirname(shim), target),
    nodeFlags: flags?.split(" ").filter(Boolean),
    nodePath: rows.map((row) => NODE_PATH.exec(row)?.[1]).find(Boolean),
  };
}
