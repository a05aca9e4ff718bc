import fs from "node:fs";
import { posix, win32 } from "node:path";
import { expect, test } from "vitest";
import { sourceKind } from "../../src/template/kinds.ts";
import { specifierOf } from "../../src/template/rewrites.ts";
import { isInside, relativePath, reservedNameIn } from "../../src/workspace/paths.ts";
import { splitCommand } from "../../src/workspace/command.ts";
import { patiently } from "../../src/workspace/write.ts";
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

// The link stands in for a file system that ignores case.
test.runIf(isLinux)("an output that is on the disk in another case is an error", () => {
  const folder = project({ "user.ts.presharp": "a", "User.ts": "a" });
  fs.symlinkSync("User.ts", folder.path("user.ts"));
  expect(folder.exits(2)).toMatch(/PS4008: user\.ts and the existing User\.ts differ only in case/);
});
