import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DIALECTS } from "../../sql/dialects/index.js";
import { root } from "../support/project.js";

const filesNamingADatabase = (room) =>
  readdirSync(join(root, "sql", room), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .filter((file) =>
      new RegExp(Object.keys(DIALECTS).join("|"), "i").test(readFileSync(join(root, "sql", room, file), "utf8")),
    );

// The linter holds the imports, but cannot see a name in a string.
test("only dialects/ names a database", () => {
  expect(["statement", "values", "relations", "translate"].flatMap(filesNamingADatabase)).toEqual([]);
  expect(filesNamingADatabase("dialects")).toContain("index.ts");
});
