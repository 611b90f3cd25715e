// With types too, one slip gives one error, and its fix leaves none.
import { expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { createProject, IMPORTS, moduleOf } from "../support/project.js";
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

test("a name with a capital may be an alias or a type", async () => {
  const document = editor.open("query.ts", moduleOf("from p in people select p.age as «Total»"));
  await document.expectErrors(/^TS2304[^]*Write '\{ Total: … \}'/);
  expect(await document.after("Name the property 'Total'")).toBe(moduleOf("from p in people select { Total: p.age }"));
});

test("the rest of a query with a slip is still checked", () =>
  expectErrors(["from p in people where p.id «<>» 1 && p.«nmae» select «distinct» p.«ega»"]));

test("what 'like' would need of its text is not asked yet", () =>
  expectErrors(["from p in people where p.email «like» 'a%' select p"]));

test("a range variable in a hole is explained, once", () => {
  const queries = ["from p in people where ${p.age} > 1 select p", "from p in people select '${p.name}'"];
  const project = createProject({ "a.ts": moduleOf(queries[0]), "b.ts": moduleOf(queries[1]) });
  const { stdout } = project.linqua("check");
  project.remove();
  expect(stdout.match(/error \w+/g)).toEqual(["error TS2304", "error LQ1003"]);
  expect(stdout).toContain("sees no range variable");
});
