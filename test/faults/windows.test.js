import fs from "node:fs";
import { posix, win32 } from "node:path";
import { expect, test } from "vitest";
import { sourceKind } from "../../src/workspace/source-kind.ts";
import { specifierOf } from "../../src/template/rewrites.ts";
import { isInside, relativePath, reservedNameIn } from "../../src/workspace/paths.ts";
import { shimTarget } from "../../src/workspace/cmd-shim.ts";
import { splitCommand } from "../../src/workspace/command.ts";
import { patiently } from "../../src/workspace/disk.ts";
import { project } from "../support/project.js";
import { isLinux } from "./support.js";

test.each([
  ["C:\\app", "C:\\app\\src\\a.ts", true],
  ["C:\\app", "c:/APP/src/a.ts", true],
  ["C:\\", "C:\\a.ts", true],
  ["C:\\app", "C:\\app\\..a\\b.ts", true],
  ["\\\\server\\share", "\\\\server\\share\\a.ts", true],
  ["C:\\app", "C:\\app2\\a.ts", false],
  ["C:\\app", "C:\\app\\..\\a.ts", false],
  ["C:\\app", "C:\\app/src\\../../a.ts", false],
  ["C:\\app", "D:\\app\\a.ts", false],
  ["C:\\app", "\\\\server\\app\\a.ts", false],
  ["\\\\server\\share\\app", "\\\\server\\other\\app\\a.ts", false],
])("whether %s holds %s", (folder, file, expected) => {
  expect(isInside(folder, file, win32)).toBe(expected);
});

test("locks, messages and imports have the same paths on every system", () => {
  expect(relativePath("C:\\app\\src", "c:\\app\\gen\\a.ts", win32)).toBe("../gen/a.ts");
  expect(relativePath("C:\\app", "D:\\gen\\a.ts", win32)).toBe("D:/gen/a.ts");
  expect(specifierOf("C:\\app\\parts\\a", "C:\\app", win32)).toBe("./parts/a");
  expect(specifierOf("C:\\app\\..parts\\a", "C:\\app", win32)).toBe("./..parts/a");
  expect(specifierOf("C:\\a", "C:\\app", win32)).toBe("../a");
  expect(specifierOf("D:\\parts\\a", "C:\\app", win32)).toBe("D:/parts/a");
  expect(sourceKind("C:\\_app\\a.ts.presharp")).toBe("templateFile");
  expect(sourceKind("C:\\app\\_a.presharp")).toBe("partial");
  expect(splitCommand('"C:\\Program Files\\p4.exe" edit')).toEqual(["C:\\Program Files\\p4.exe", "edit"]);
});

test.each(["con", "NUL.ts", "aux.d.ts", "Com1.txt", "lpt² .txt", "a.ts:stream", "a?.ts", "a\t.ts", ".git.", "a "])(
  "%j is reserved on Windows alone",
  (name) => {
    expect(reservedNameIn("C:\\app", `C:\\app\\gen\\${name}`, win32)).toBe(name);
    expect(reservedNameIn("C:\\app", `C:\\app\\${name}\\a.ts`, win32)).toBe(name);
    expect(reservedNameIn("/app", `/app/${name}`, posix)).toBeUndefined();
  },
);

test.each(["console.ts", "com10.ts", "a.con", ".env", "[id] (1).ts", "日本.ts"])("%j is not reserved", (name) => {
  expect(reservedNameIn("C:\\app", `C:\\app\\${name}`, win32)).toBeUndefined();
});

test.each([
  ["win32", "EPERM", "done"],
  ["win32", "EBUSY", "done"],
  ["win32", "ENOSPC", "ENOSPC"],
  ["linux", "EPERM", "EPERM"],
])("a file that another program has open is waited for: %s, %s", (platform, code, expected) => {
  let [failures, outcome] = [3, undefined];
  try {
    patiently(() => {
      if (failures-- > 0) throw Object.assign(new Error(code), { code });
      outcome = "done";
    }, platform);
  } catch (thrown) {
    outcome = thrown.code;
  }
  expect(outcome).toBe(expected);
});

test.runIf(isLinux)("where case counts, a link whose name differs only in case is followed and not renamed", () => {
  const folder = project({ "User.ts.presharp": "a" }).generate();
  fs.renameSync(folder.path("User.ts.presharp"), folder.path("user.ts.presharp"));
  fs.symlinkSync("User.ts", folder.path("user.ts"));
  expect(folder.write({ "user.ts.presharp": "b" }).generate().read("User.ts")).toBe("b");
  expect(fs.readlinkSync(folder.path("user.ts"))).toBe("User.ts");
});

const NPM_SHIM = String.raw`@ECHO off
GOTO start
:find_dp0
SET dp0=%~dp0
EXIT /b
:start
SETLOCAL
CALL :find_dp0

IF EXIST "%dp0%\node.exe" (
  SET "_prog=%dp0%\node.exe"
) ELSE (
  SET "_prog=node"
  SET PATHEXT=%PATHEXT:;.JS;=;%
)

endLocal & goto #_undefined_# 2>NUL || title %COMSPEC% & "%_prog%" --no-warnings "%dp0%\..\tool\cli.js" %*
`;
const PNPM_SHIM = String.raw`@SETLOCAL
@IF NOT DEFINED NODE_PATH (
  @SET "NODE_PATH=C:\a;C:\b"
) ELSE (
  @SET "NODE_PATH=C:\a;C:\b;%NODE_PATH%"
)
@IF EXIST "%~dp0\node.exe" (
  "%~dp0\node.exe"  "%~dp0\..\tool\cli.js" %*
) ELSE (
  @SET PATHEXT=%PATHEXT:;.JS;=;%
  node  "%~dp0\..\tool\cli.js" %*
)
`;
const targetOf = (text) => shimTarget("C:\\app\\node_modules\\.bin\\tool.cmd", text.replaceAll("\n", "\r\n"), win32);

test("a package manager's shim is read for what it starts", () => {
  const file = "C:\\app\\node_modules\\tool\\cli.js";
  expect(targetOf(NPM_SHIM)).toEqual({ file, nodeFlags: ["--no-warnings"] });
  expect(targetOf(PNPM_SHIM)).toEqual({ file, nodeFlags: [], nodePath: "C:\\a;C:\\b" });
  expect(targetOf('@"%~dp0\\..\\tool\\tool.exe"   %*\n')).toEqual({ file: "C:\\app\\node_modules\\tool\\tool.exe" });
});

test.each([
  ["a variable", `@SET MODE=strict\n${NPM_SHIM}`],
  ["another interpreter", NPM_SHIM.replaceAll("node", "bun")],
  ["an argument of its own", PNPM_SHIM.replaceAll("%*", "--strict %*")],
  ["a second step", 'node "%~dp0\\a.js" %*\nnode "%~dp0\\b.js" %*\n'],
  ["another batch file", '@"%~dp0\\other.cmd" %*\n'],
  ["nothing to start", "@echo off\n"],
])("a batch file with %s is left to cmd.exe", (_, text) => {
  expect(targetOf(text)).toBeUndefined();
});
