import { posix, win32 } from "node:path";
import { expect, test } from "vitest";
import { canonicalPath, isInside, isInstalled } from "../../compiler/modules/paths.js";
import { pathOfUri, uriOfPath } from "../../server/workspace/uris.js";

test.each(["c:\\Users\\Zoë\\a.ts", "C:/Users/Zoë/a.ts", "c:\\Users\\x\\..\\Zoë/a.ts", "\\\\?\\c:\\Users\\Zoë\\a.ts"])(
  "%s has one spelling",
  (path) => expect(canonicalPath(path, win32)).toBe("C:\\Users\\Zoë\\a.ts"),
);

test.each(["//host/share/a.ts", "\\\\?\\UNC\\host\\share\\a.ts"])("the share %s has one spelling", (path) =>
  expect(canonicalPath(path, win32)).toBe("\\\\host\\share\\a.ts"),
);

test.each([
  ["file:///c%3A/My%20Code/%23a%5B1%5D.ts", "C:\\My Code\\#a[1].ts"],
  ["file:///C:/My%20Code/Zo%C3%AB.ts", "C:\\My Code\\Zoë.ts"],
  ["file://localhost/d:/a.ts", "D:\\a.ts"],
  ["file:///c%3A", "C:\\"],
  ["file://wsl.localhost/Debian/home/a.ts", "\\\\wsl.localhost\\Debian\\home\\a.ts"],
])("%s is %s, and back", (uri, path) => {
  expect(pathOfUri(uri, win32)).toBe(path);
  expect(pathOfUri(uriOfPath(path, win32), win32)).toBe(path);
});

test("a URI is spelt as VS Code spells it", () =>
  expect(uriOfPath("C:\\My Code\\#a.ts", win32)).toBe("file:///c%3A/My%20Code/%23a.ts"));

test("elsewhere a backslash and a colon are part of a name", () =>
  expect(pathOfUri(uriOfPath("/home/c:/a\\b.ts", posix), posix)).toBe("/home/c:/a\\b.ts"));

test.each(["untitled:Untitled-1", "git:/c%3A/a.ts", "not a uri"])("%s is no file", (uri) =>
  expect(pathOfUri(uri, win32)).toBeUndefined(),
);

test.each([
  ["C:\\code\\app\\a.ts", true],
  ["c:/CODE/App/..a.ts", true],
  ["C:\\code\\apple\\a.ts", false],
  ["D:\\code\\app\\a.ts", false],
  ["\\\\host\\code\\app\\a.ts", false],
])("%s is inside C:\\code\\app: %s", (path, expected) => expect(isInside(path, "C:\\code\\app", win32)).toBe(expected));

test("an installed package is known by either slash", () =>
  expect(["C:\\a\\node_modules\\b.ts", "C:/a/node_modules/b.ts", "C:\\my_node_modules\\b.ts"].map(isInstalled)).toEqual(
    [true, true, false],
  ));
