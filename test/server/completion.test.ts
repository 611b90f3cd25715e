import { describe, expect, test } from "vitest";
import { useEditor, withTextEdits } from "../support/editor.js";
import { IMPORTS, moduleOf } from "../support/project.js";

const editor = useEditor();
const open = (query) => editor.open("query.ts", moduleOf(query));
const PERSON = ["age", "email", "id", "name", "tags"];
const VISIT = ["page", "personId", "seconds"];

describe("after a dot, only members", () => {
  test.each([
    ["from p in people where p.▮", PERSON],
    ["from p in people where p.▮\n select p", PERSON],
    ["from p in people where p.▮ select p", PERSON],
    ["from p in people where p.na▮ select p", PERSON],
    ["from p in people where p?.▮ && true select p", PERSON],
    ["from p in people where p. ▮\n select p", PERSON],
    ["from p in people join v in visits on p.id equals v.▮", VISIT],
    ["from p in people join v in visits on p.▮ equals v.personId select v", PERSON],
    ["from p in people join v in visits on p.▮", PERSON],
    ["from p in people where (from v in visits where v.▮", VISIT],
    ["from p in people select { a: String(from v in visits select [p.▮", PERSON],
    ["from p in people orderby p.age, p.▮\n select p", PERSON],
    ["from p in people group p.▮", PERSON],
    ["from p in people group p by p.▮ into g select g", PERSON],
    ["from p in people select \\`\\${p.▮}\\`", PERSON],
    ["from p in people select ${visits[0]!}.▮", VISIT],
    ['from s in shapes where s.kind === "circle" select s.▮', ["kind", "radius"]],
    ["from p in people where p.agee > wher select p.▮", PERSON],
    ["from { ▮ } in visits select 1", VISIT],
  ])("%j", async (query, members) => expect(await open(query).completions()).toEqual(members));
});

describe("only the keywords that can come next", () => {
  test("after take, a count or 'while', and no range variable", async () => {
    const labels = await open("from p in people take ▮ select p").completions();
    expect(labels).toEqual(expect.arrayContaining(["while", "visits"]));
    expect(labels).not.toContain("p");
    expect(await open("from p in people take while ▮ select p").completions()).toContain("p");
  });

  const CLAUSES = [
    "distinct",
    "from",
    "group",
    "join",
    "left join",
    "let",
    "orderby",
    "select",
    "skip",
    "take",
    "where",
  ];
  test.each([
    ["▮", ["from"]],
    ["fr▮", ["from"]],
    ["from p ▮", ["in"]],
    ["from p in people ▮", CLAUSES],
    ["from p in people\n wh▮\n select p", CLAUSES],
    ["from p in people join v in visits ▮", ["on"]],
    ["from p in people join v in visits on p.id ▮", ["equals"]],
    ["from p in people join v in visits on p.id equals v.personId ▮", [...CLAUSES, "into"].sort()],
    ["from p in people orderby p.id ▮", [...CLAUSES, "ascending", "descending", "using"].sort()],
    ["from p in people group p ▮", ["by"]],
    ["from p in people select p ▮", ["distinct", "into", "skip", "take"]],
    ["from p in people distinct ▮", ["by"]],
    ["from ▮", []],
    ["from p in people let n▮", []],
    ["from p in people // wh▮\n select p", []],
    ["from p in people select 1.▮", []],
  ])("%j", async (query, keywords) => expect(await open(query).completions()).toEqual(keywords));
});

describe("an operand may be a range variable or an outside name", () => {
  test.each([
    ["from p in people let y = ▮", ["p"], ["y"]],
    ["from p in people let y = ▮\n select y", ["p"], ["y"]],
    ["from p in people from t in p.tags where ▮ select p", ["p", "t"], []],
    ["from p in people where ▮ p.age select p", ["p"], []],
    ["from p in people select String(▮)", ["p"], []],
    ["from p in people select p.age into a select ▮", ["a"], ["p"]],
    ["from p in people join v in ▮", [], ["p", "v"]],
    ["from p in people join v in visits on p.id equals ▮", ["v"], ["p"]],
    ["from p in ▮", [], ["p"]],
  ])("%j", async (query, present, absent) => {
    const labels = await open(query).completions();
    expect(labels).toEqual(expect.arrayContaining([...present, "visits", "Math", "true"]));
    for (const label of [...absent, "select", "while", "tagged", "Buckets"]) expect(labels).not.toContain(label);
    expect(labels.filter((label) => label.startsWith("__linqua"))).toEqual([]);
  });

  test.each(["{ ▮", "{ id: 1, ▮", "{ ▮ }"])("and so may a shorthand property: %s", async (object) =>
    expect(await open(`from p in people select ${object}`).completions()).toContain("p"),
  );

  test("range variables come first", async () => {
    const { items } = await open("from p in people let n = 1 select ▮").request("completion");
    const first = items.sort((a, b) => a.sortText.localeCompare(b.sortText)).slice(0, 2);
    expect(first.map(({ label }) => label).sort()).toEqual(["n", "p"]);
  });
});

test("a string is completed from its type", async () =>
  expect(await open('from s in shapes where s.kind === "▮" select s').completions()).toEqual(["circle", "square"]));

async function accept(document, label) {
  const { items } = await document.request("completion");
  const item = await editor.connection.sendRequest(
    "completionItem/resolve",
    items.find((it) => it.label === label),
  );
  return { item, text: withTextEdits(document.text, [item.textEdit ?? [], item.additionalTextEdits ?? []].flat()) };
}

test("a member has its documentation", async () => {
  const { item } = await accept(open("from p in people select p.▮"), "name");
  expect(item).toMatchObject({
    detail: "(property) Person.name: string",
    documentation: { value: "What they are called." },
  });
});

test("a member that needs brackets or '?.' replaces its dot", async () => {
  expect((await accept(open('from x in [{ "a b": 1 }] select x.▮'), "a b")).text).toContain('select x["a b"]`');
  expect((await accept(open("from p in people select p.email.le▮"), "length")).text).toContain(
    "select p.email?.length`",
  );
});

test.each(["ts", "js"])("a name from another file is imported, in .%s", async (extension) => {
  const document = editor.open(`importer.${extension}`, moduleOf("from p in people where isAd▮ select p"));
  expect((await accept(document, "isAdult")).text).toContain(
    'import { isAdult, people, shapes, visits } from "./model.js"',
  );
});

describe("outside queries", () => {
  const complete = (code) => editor.open("query.ts", IMPORTS + code).completions();
  test("a row has its members", async () => {
    expect(await complete("for (const row of linq`from v in visits select v`) row.▮")).toEqual(VISIT);
    expect(await complete("linq`from v in visits select v`.where((v) => v.pa▮)")).toEqual(VISIT);
    expect(await complete("const { ▮ } = linq`from v in visits select v`.first()")).toEqual(VISIT);
  });
  test("and its strings", async () => {
    expect(await complete('linq`from s in shapes select s`.first().kind === "▮"')).toEqual(["circle", "square"]);
    expect(await complete('linq`from s in shapes select s`; shapes[0]!.kind === "▮"')).toEqual([]);
  });
  test("nothing is offered that plain TypeScript offers", async () => {
    expect(await complete("linq`from v in visits select v`.▮")).toEqual([]);
    expect(await complete("linq`from v in ${visits.▮} select v`")).toEqual([]);
    expect(await complete("linq`from v in visits select v`; peo▮")).toEqual([]);
  });
});
