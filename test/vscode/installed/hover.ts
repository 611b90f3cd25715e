import assert from "node:assert/strict";
import { eventually, test } from "../support/cases.js";
import { hovers, open, withQuery } from "../support/editor.js";

async function expectHover(name, query, pattern) {
  const editor = await open(name, withQuery(query));
  await eventually(async () => {
    const found = await hovers(editor);
    assert.equal(found.length, 1, JSON.stringify(found));
    assert.match(found[0], pattern);
  });
}

test("hover gives a range variable's type", () =>
  expectHover("hover-variable.ts", "from c in ${customers} select ▮c.name", /c: Customer/));

test("hover gives a member's documentation", () =>
  expectHover("hover-member.ts", "from c in ${customers} select c.na▮me", /name: string[^]*registered name/));

test("hover in a hole is left to the built-in TypeScript", () =>
  expectHover("hover-hole.ts", "from c in ${cust▮omers} select c", /customers: Customer\[\]/));
