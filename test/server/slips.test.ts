// With types too, one slip gives one error, and its fix leaves none.
import { expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS, moduleOf } from "../support/project.js";
import { SLIPS, TYPED_SLIPS } from "../support/slips.js";

const editor = useEditor();
const expectErrors = (queries, ...patterns) =>
  editor.open("query.ts", IMPORTS + queries.map((query) => `linq\`${query}\`;\n`).join("")).expectErrors(...patterns);

test("each slip has one error", () => expectErrors(SLIPS.map(([marked]) => marked)));
test("no fixed query has any", () => expectErrors([...SLIPS, ...TYPED_SLIPS].flatMap(([, fixed]) => fixed ?? [])));

test.each(TYPED_SLIPS.map(([marked, fixed]) => [marked, fixed]))("%s", async (marked, fixed) => {
  const document = editor.open("query.ts", moduleOf(marked));
  await document.expectErrors(/^LQ1005/);
  const [fix] = (await document.actions(["quickfix"])).filter(({ isPreferred }) => isPreferred);
  expect(fix && (await document.after(fix.title))).toBe(fixed && moduleOf(fixed));
});

test("a misspelt type is no alias", () =>
  expectErrors(["from p in people select p.id as «nubmer»", "from p in people select p as «Persn»"], /^TS/, /^TS/));

test("the rest of a query with a slip is still checked", () =>
  expectErrors(["from p in people where p.id «<>» 1 && p.«nmae» select «distinct» p.«ega»"]));
