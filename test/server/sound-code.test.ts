// Code that is right must pass. Each case has a twin, a step away, that must not.
import { describe, expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS } from "../support/project.js";

const editor = useEditor();
const DECLARATIONS = `
declare const cells: ({ t: "text"; v: string } | { t: "count"; v: number })[];
declare const pairs: (["text", string] | ["count", number])[];
declare const owners: { pet: { kind: "cat"; lives: number } | { kind: "dog" } }[];
declare const byText: (a: string, b: string) => number;
declare const isText: (x: unknown) => x is string;
declare const isOk: (x: unknown) => Promise<boolean>;
declare function by<T>(key: (x: T) => number): (a: T, b: T) => number;
`;

async function expectInFile(code) {
  const document = editor.open("query.ts", IMPORTS + DECLARATIONS + code);
  await document.expectErrors();
}
const expectErrors = (query, tag = "linq") => expectInFile(`export const q = ${tag}\`${query}\`;`);
/** The test stands in a query, since an error that plain TypeScript gives too is left to it. */
const expectRows = (query, type) =>
  expectInFile(`const q = linq\`${query}\`;
    type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
    declare function agree(verdict: Same<ReturnType<typeof q.toArray>, (${type})[]>): void;
    linq\`from p in people select agree(true)\`;`);

describe("a comparer", () => {
  test.each([
    "orderby p.name using ${byText} select p",
    "orderby p.age, p.name descending using byText select p",
    "where p.email !== null orderby p.email using ${byText} select p",
    "orderby p.email using «${byText}» select p",
    "orderby p.age using «byText» select p",
    "orderby p.name using by((x) => x.length + x.«nope») select p",
    "orderby p.age > 1 ? 'a' : 'b' using (x: 'a' | 'b', y: 'a' | 'b') => 0 select p",
    "select from t in p.tags orderby t using ${byText} select t",
  ])("%s", (rest) => expectErrors(`from p in people ${rest}`));

  test("may be awaited, as may its key", () =>
    expectErrors(
      "from p in people orderby Promise.resolve(p.name) using await Promise.resolve(byText) select p",
      "linq.async",
    ));

  test("keeps the narrowing around the query", () =>
    expectInFile(
      "export const f = (o: { by?: typeof byText }) => o.by && linq`from p in people orderby p.name using o.by select p`;",
    ));
});

describe("a condition that has a name", () => {
  test.each([
    "let has = p.email !== null where has select p.email.length",
    "let has = p.email !== null where !has select «p.email».length",
    "let has = p.email !== null select «p.email».length",
    "let none = p.email === null where !none select p.email.length",
    "let none = p.email === null where none || p.email.length > 1 select «p.email».length",
    "let has = p.email !== null where has && p.email.length > 1 select p",
    "let has = p.email !== null select has ? p.email.length : «p.email».length",
    "let has = p.email !== null let ok = has && p.age > 1 take while ok select p.email.length",
    "let has = p.email !== null skip while has select «p.email».length",
    "let text = ${isText}(p.email) where text select p.email.length",
    "let email = p.email where email select email.length + p.email.length",
    "let has = p.email !== null select from t in p.tags where has select p.email.length",
    "let has = p.email !== null select people.map((p) => has && «p.email».length)",
    "let has = p.email !== null select from p in people where has select «p.email».length",
    "let has = p.email !== null where has select p.tags.map((t) => from v in visits select p.email.length)",
    "from s in shapes let kind = s.kind where kind === 'circle' select s.radius",
    "from s in shapes let { kind } = s where kind === 'circle' select s.radius + s.«side»",
    "from o in owners let cat = o.pet.kind === 'cat' where cat select o.pet.lives",
  ])("%s", (rest) => expectErrors(`from p in people ${rest}`));
});

describe("a union that a pattern takes apart", () => {
  test.each([
    "from { t, v } in ${cells} let n = 1 where t === 'text' select v.trim()",
    "from { t, v } in ${cells} let n = 1 where t === 'count' select v.«trim»()",
    "from { t: kind, v } in cells orderby kind from p in people where kind === 'text' select v.trim()",
    "from [t, v] in pairs take 2 where t === 'text' select v.trim()",
    "from p in people from { t, v } in cells let n = 1 select t === 'text' ? v.trim() : v.toFixed()",
    "from p in people join { t, v } in cells on p.name equals t let n = 1 where t === 'text' select v.trim()",
    "from c in cells let { t, v } = c let n = 1 where t === 'text' select v.trim()",
    "from c in cells select c into { t, v } let n = 1 where t === 'text' select v.trim()",
  ])("%s", (query) => expectErrors(query));
});

describe("an array that a pattern takes apart is a tuple", () => {
  test.each([
    "from p in people select [p.name, p.age] into [name, age] select age.toFixed() + name.trim()",
    "from p in people select [p.name, p.age] into [name, age] select name.«toFixed»()",
    "from p in people select [p.name, [p.age, p]] distinct take 2 into [, [age, q]] where age > 1 select q.id",
    "from p in people select { pair: p.id ? [p.name, 1] : ['', 2] } into { pair: [a, b] } select b.toFixed()",
    "from p in people group p by [p.name, p.age] into { key: [name, age] } select age.toFixed()",
    "from [name, age] in (from p in people select [p.name, p.age]) select age.toFixed()",
    "from [word, n] in [['a', 1], ['b', 2]] where n !== 3 select n.toFixed() + word.trim()",
  ])("%s", (query) => expectErrors(query));
});

describe("scopes are the query's own", () => {
  test.each([
    "from p in people from visits in visits select visits.page",
    "from p in people where visits.length let visits = visits.length + 1 select visits.toFixed()",
    "from p in people select from p in p.tags select p.length",
    "from v in people select from t in v.tags join v in visits on v.id equals v.personId select v.page",
    "from p in people select [from v in visits where p.email !== null select p.email.length, «p.email».length]",
    "from p in people where «[p.id]» take while «console.log(p)» select p",
    "from p in people where false select p.«nmae»",
    "from p in people let kind = 'a' let none = [] where kind === 'b' select none",
  ])("%s", (query) => expectErrors(query));

  test("an outside variable may change before a row is read", () =>
    expectInFile(`let text: string | null = "a";
      linq\`from c in text take text.length select «text».length\`;
      text = null;`));
});

test("a condition of a thousand parts narrows, and each part is checked", () => {
  const parts = Array.from({ length: 1000 }, (_, n) => `p.id > ${n}`);
  parts.splice(500, 0, "p.email !== null", "p.«nmae»");
  return expectErrors(`from p in people where ${parts.join(" && ")} && p.email.length select p.email.length`);
});

describe("under linq.async", () => {
  test.each([
    "from p in people where ${isOk}(p) select p",
    "from p in people take while p.id > 0 && isOk(p) select p",
    "from p in people from n in [Promise.resolve(1)] select n.toFixed()",
    "from p in people take await Promise.resolve(1) select from t in await Promise.resolve(p.tags) select t.length",
    "from p in people where «isOk(p)» && p.id > 0 select p",
    "from p in people select from t in p.tags where «isOk(t)» select t",
  ])("%s", (query) => expectErrors(query, "linq.async"));
});

describe("skip, take and distinct", () => {
  test.each([
    "take while p.email !== null distinct by p.email.length select p.email.length",
    "skip while p.email !== null select «p.email».length",
    "skip «'1'» distinct by p.«nmae» take while p.«ega» select p take «${null}»",
    "// where p.age > ${people.length /* a */}\n where p.id && /* ${linq`from q in people select q.«nmae»`} */ p.age select p",
  ])("%s", (rest) => expectErrors(`from p in people ${rest}`));

  test("leave the select its context", () =>
    expectInFile(`const named = new Map(linq\`from p in people select [p.name, p] distinct take 2\`);
      linq\`from [, p] in named select p.«nope»\`;
      linq<{ k: "a" }>\`from p in people select { k: "a" } skip 1\`;
      linq<«string»>\`from p in people select p.id take 1\`;
      const groups: Iterable<Iterable<{ k: "a" }>> = linq\`from p in people group { k: "a" } by p.id take 1\`;`));
});

test.each([
  ["from p in people select 'a'", "string"],
  ["from p in people select p.id ? 'a' : 'b' into k select k", "'a' | 'b'"],
  ["from p in people select (from t in p.tags select t ? 'a' : 'b').first()", "'a' | 'b'"],
  ["from p in people select (from t in p.tags select 1).first()", "number"],
  [
    "from p in people group 1 by p.id ? 'a' : 'b' into g select [g.key, g.first()] as const",
    "readonly ['a' | 'b', number]",
  ],
  ["from p in people let k = p.id ? 'a' : 'b' select k", "string"],
  ["from p in people left join v in visits on p.id equals v.personId select v?.page", "string | undefined"],
])("the rows of %s are %s", (query, type) => expectRows(query, type));

test("a wrong row type is told from the right one", () =>
  expect(expectRows("from p in people select p.id", "string")).rejects.toThrow());
