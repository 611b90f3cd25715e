import assert from "node:assert/strict";
import * as vscode from "vscode";
import { eventually } from "../support/cases.js";
import { execute, expectSquiggles, open, replace } from "../support/editor.js";
import { click, keys, press, read, screenshot, testOnScreen } from "../support/keyboard.js";

const HEAD = 'import { linq, range } from "linqua";\n';
const shows = (selector, expected) => eventually(async () => assert.deepEqual(await read(selector), expected));
const says = (selector, pattern) => eventually(async () => assert.match((await read(selector)).join("|"), pattern));
const pressAll = async (...names) => {
  for (const name of names) await press(name).then(() => new Promise((resolve) => setTimeout(resolve, 200)));
};

testOnScreen(
  "run: the lens opens a grid that sorts, filters, opens groups, copies and charts, by keyboard",
  async () => {
    const editor = await open(
      "run.ts",
      `${HEAD}const sales = [["Oslo", 3], ["<b>Rome</b>", 10], ["Oslo", 4]] as const;\nexport const q = linq\`\n  from [city, n] in sales\n  group n by city into g\n  select { city: g.key, total: g.sum(), g }\n\`;\n`,
    );
    await replace(editor, "10]", "12]");
    await eventually(() => click('.codelens-decoration a:text("Run query")'));
    await shows("#view td", ["Oslo", "7", "2 rows", "<b>Rome</b>", "12", "1 row"]);
    await says("#summary", /^Rows 1–2 of 2 · [\d.]+ ms$/);
    await click('#view th:text("total")');
    await pressAll("Enter");
    await shows("#view td.text", ["<b>Rome</b>", "Oslo"]);
    await screenshot("grid");
    await pressAll("ArrowDown", "ArrowDown", "End", "Enter");
    await shows("#view td", ["3", "4"]);
    await pressAll("Backspace", "/");
    await keys("osl");
    await shows("#view td", ["Oslo", "7", "2 rows"]);
    await pressAll("Backspace", "Backspace", "Backspace", "Tab", "Enter");
    await shows(".chart span", ["<b>Rome</b>", "12", "Oslo", "7"]);
    await screenshot("chart");
    await pressAll("Tab", "Enter");
    await eventually(async () =>
      assert.equal(await vscode.env.clipboard.readText(), "city,total,g\n<b>Rome</b>,12,1 row\nOslo,7,2 rows\n"),
    );
  },
);

testOnScreen("run: a parameter is asked for, and a huge query is shown a page at a time", async () => {
  await open(
    "run-asks.ts",
    `${HEAD}export const multiples = (of: number) => linq\`▮from n in range(1, 1e15) where n % of === 0 select n\`;\n`,
  );
  void execute("linqua.runQuery");
  await says(".quick-input-title", /the value of 'of'/);
  await keys("7\n");
  await says("#summary", /^Rows 1–100, and more/);
  await click("#next");
  await says("#view td", /^707\|714\|/);
});

testOnScreen("run: an exception is shown on its clause, and a run can be cancelled", async () => {
  const editor = await open(
    "run-throws.ts",
    `${HEAD}export const q = linq\`▮\n  from n in range(0, 1e15)\n  where JSON.parse("{")\n  select n\n\`;\n`,
  );
  await execute("linqua.runQuery");
  await says("#failure", /^SyntaxError/);
  await expectSquiggles(editor, ['where JSON.parse("{")']);
  await screenshot("exception");
  await replace(editor, 'JSON.parse("{")', "n < 2");
  await execute("linqua.runQuery", editor.document.uri, editor.selection.active);
  await says("#summary", /^Rows 1–2, reading/);
  await click("#cancel");
  await shows("#failure", ["Cancelled."]);
  await shows("#summary", ["Rows 1–2, stopped before the end"]);
  await shows("#copy:disabled", ["Copy as CSV"]);
  await expectSquiggles(editor, []);
});
