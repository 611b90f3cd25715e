import { describe, expect, test } from "vitest";
import { startEditor, useEditor } from "../support/editor.js";
import { IMPORTS, moduleOf } from "../support/project.js";

const editor = useEditor({ "hidden.ts": "interface Secret { n: number }\nexport const secrets: Secret[] = [];\n" });
const after = (title, code) => editor.open("query.ts", code).after(title);

test.each([
  [
    "Swap the join's keys",
    "from p in people join v in visits on ▮v.personId equals p.id select v",
    "from p in people join v in visits on p.id equals v.personId select v",
  ],
  ["Add 'select { p, t }'", "from p in people from t in p.tags▮", "from p in people from t in p.tags select { p, t }"],
  [
    "Change to 'equals'",
    "from p in people join v in visits on p.id ▮== v.personId select v",
    "from p in people join v in visits on p.id equals v.personId select v",
  ],
  ["Change spelling to 'email'", "from p in people select p.▮emial", "from p in people select p.email"],
  ["Change spelling to 'name'", "from p in people select p.▮nmae", "from p in people select p.name"],
  ["Change spelling to 'visits'", "from v in ▮vists select v", "from v in visits select v"],
])("%s", async (title, before, fixed) => expect(await after(title, moduleOf(before))).toBe(moduleOf(fixed)));

test.each([
  ["▮From p in people select p", "from p in people select p"],
  ["from p ▮of people select p", "from p in people select p"],
  ["from p in people ▮order by p.age select p", "from p in people orderby p.age select p"],
  ["from p in people orderby p.age ▮desc select p", "from p in people orderby p.age descending select p"],
  ["from p in people select ▮new { p.name, years = p.age }", "from p in people select { name: p.name, years: p.age }"],
])("a habit from another language has a preferred fix: %s", async (before, fixed) => {
  const [action] = await editor.open("query.ts", moduleOf(before)).actions(["quickfix"]);
  expect(action).toMatchObject({ isPreferred: true, diagnostics: [{ code: "LQ1005" }] });
  expect(editor.applied(action.edit)["query.ts"]).toBe(moduleOf(fixed));
});

test("a missing import is added", async () =>
  expect(
    await after('Update import from "./model.js"', moduleOf("from p in people where ▮isAdult(p) select p")),
  ).toContain("import { isAdult, people,"));

describe("a query's type", () => {
  test("is written after its tag", async () =>
    expect(
      await after("Write the query's type", moduleOf("▮from p in people select { name: p.name, n: 1 }")),
    ).toContain("linq<{ name: string; n: number }>`"));

  test("brings its imports", async () =>
    expect(await after("Write the query's type", moduleOf("▮from p in people group p by p.age"))).toBe(
      `${IMPORTS}import type { Grouping } from "linqua";\nimport type { Person } from "./model.js";\n` +
        "export const result = linq<Grouping<number, Person>>`from p in people group p by p.age`;\n",
    ));

  test("is updated by a quick fix", async () => {
    const document = editor.open(
      "query.ts",
      moduleOf("from p in people select { a: p.age, ▮b: p.name }", "linq<{ a: number }>"),
    );
    expect(await document.after("Update the query's type", ["quickfix"])).toContain("linq<{ a: number; b: string }>`");
  });

  test("is refused, with the reason, where it has no name", () =>
    expect(
      after(
        "Write the query's type",
        `import { secrets } from "./hidden.js";\n${moduleOf("▮from s in secrets select s")}`,
      ),
    ).rejects.toThrow(/cannot be named here/));
});

test.each([
  ["Convert to query syntax", "export const names = new Map(people.▮map((p) => [p.id, p.name]));"],
  ["Introduce 'let'", "export const q = linq`from p in people select new Map([«[p.id, p.name]»])`;"],
])("%s is refused where the result would not type-check", (title, code) =>
  expect(after(title, IMPORTS + code)).rejects.toThrow(/would not type-check/),
);

test("a join is not offered for a test that later clauses need for its narrowing", async () => {
  const document = editor.open(
    "query.ts",
    moduleOf("from p in people from v in visits where ▮p.email === v.page select p.email.length"),
  );
  expect(await document.diagnostics()).toMatchObject([{ code: "LQ5002" }]);
  expect(await document.actions(["quickfix"])).toEqual([]);
});

test("an action that was offered for an older text is refused", async () => {
  const document = editor.open("query.ts", moduleOf("▮from p in people select p.name"));
  const [action] = await document.actions(["refactor.rewrite.linqua.desugar"]);
  document.set(moduleOf("from v in visits select v"));
  await expect(editor.connection.sendRequest("codeAction/resolve", action)).rejects.toThrow(/has changed/);
});

test("a client that cannot resolve actions gets their edits at once", async () => {
  const simple = await startEditor(editor.project, {
    capabilities: { textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } } } },
  });
  const [action] = await simple
    .open("query.ts", moduleOf("▮from p in people select p.name"))
    .actions(["refactor.rewrite.linqua.desugar"]);
  expect(simple.applied(action.edit)["query.ts"]).toContain("from(people).select((p) => p.name)");
  await simple.stop();
});
