import { expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS, moduleOf } from "../support/project.js";

const editor = useEditor();
const hover = (query, tag) => editor.open("query.ts", moduleOf(query, tag)).hover();
const hoverInFile = (code) => editor.open("query.ts", IMPORTS + code).hover();

test.each([
  ["from ▮p in people select p", "(range variable) p: Person"],
  ["from p in people from t in p.tags where ▮t select p", "(range variable) t: string"],
  ["from p in people let ▮n = p.age + 1 select n", "(range variable) n: number"],
  ["from { ▮email } in people select email", "(range variable) email: string | null"],
  ["from { email } in people where email select ▮email", "(range variable) email: string\n"],
  ["from p in people left join ▮v in visits on p.id equals v.personId select v", "v: Visit | undefined"],
  ["from p in people join v in visits on p.id equals v.personId into ▮seen select seen", "seen: Query<Visit>"],
  ["from p in people group p by p.age into ▮g select g", "g: Grouping<number, Person>"],
  ["from p in people select p.tags.map((▮t) => t)", "(parameter) t: string"],
  ["from p in people select p.▮name", "(property) Person.name: string\n```\nWhat they are called."],
])("%s", async (query, text) => expect(await hover(query)).toContain(text));

test.each(["from p in people where p.▮ ", "from p in people select ▮ ", "from p in people select ▮${1}"])(
  "generated text has no hover: %s",
  async (query) => expect(await hover(query)).toBeUndefined(),
);

test.each([
  ["▮from p in ${people} select p.name", "from(${people})"],
  ["from p in people ▮where p.age > ${1} select p.name", ".where((p) => p.age > ${1})"],
  [
    "from p in people ▮orderby p.age descending, p.name select p",
    ".orderByDescending((p) => p.age)\n.thenBy((p) => p.name)",
  ],
  [
    "from p in people join v in visits on p.id ▮equals v.personId select v",
    ".join(visits, (p) => p.id, (v) => v.personId, (_, v) => v)",
  ],
  ["from p in people select from t in p.tags ▮group t by t.length", ".groupBy((t) => t.length)"],
  ["from p in people ▮where p. select p", ".where(…)"],
])("a keyword shows what it does and its call: %s", async (query, call) => {
  const text = await hover(query);
  expect(text).toMatch(/^`\w+/);
  expect(text).toContain(`typescript\n${call}\n`);
});

test("a user's backticks cannot close the code block", async () => {
  const text = await hover('from p in people ▮where p.name === "\\`\\`\\` [x](command:quit)" select p');
  expect(text).toContain('````typescript\n.where((p) => p.name === "``` [x](command:quit)")\n````');
});

test("the tag shows the query's type", async () =>
  expect(await hover("from p in people select { n: p.name }", "li▮nq")).toContain("(query) Query<{ n: string; }>"));

test("outside a query, a row has its type", async () => {
  const loop = "for (const row of linq`from p in people select p`) ";
  expect(await hoverInFile(`${loop}▮row.name;`)).toContain("const row: Person");
  expect(await hoverInFile(`${loop}row.▮name;`)).toContain("What they are called.");
});

test("nothing is said that plain TypeScript says", async () => {
  expect(await hoverInFile("linq`from p in ${▮people} select p`;")).toBeUndefined();
  expect(await hoverInFile("linq`from p in people select p`; ▮visits;")).toBeUndefined();
  expect(await hoverInFile("linq`from p in people select p`.▮toArray();")).toMatch(/Person\[\]\n```$/);
});
