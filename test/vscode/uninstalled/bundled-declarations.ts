import assert from "node:assert/strict";
import { eventually, test } from "../support/cases.js";
import { completions, expectSquiggles, open, withQuery } from "../support/editor.js";

test("a query is checked before linqua is installed", async () => {
  const editor = await open("typo.ts", withQuery("from c in ${customers} select c.nmae"));
  // The first is the built-in TypeScript's, which has not got the package.
  await expectSquiggles(editor, ['"linqua"', "nmae"]);
});

test("a group's operators are completed before linqua is installed", async () => {
  const editor = await open("group.ts", withQuery("from c in ${customers} group c by c.city into g select g.▮"));
  await eventually(async () => {
    const labels = await completions(editor);
    assert.ok(labels.includes("key") && labels.includes("sum"), String(labels));
  });
});
