import Sqlite from "better-sqlite3";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startEditor } from "../support/editor.js";
import { createProject } from "../support/project.js";
import { addLibrary } from "./project.js";

let editor;
beforeAll(async () => {
  const project = createProject();
  addLibrary(project);
  editor = await startEditor(project);
});
afterAll(async () => {
  expect(editor.failures()).toEqual([]);
  await editor.stop();
  editor.project.remove();
});

const HEAD = `import { linq } from "linqua";
import { connect, type Author, type Book } from "./db.js";
const db = await connect("sqlite:no-such-file.db");
declare const ids: number[], wanted: Set<string>, since: Date, city: string | undefined, loose: any;
declare const rates: { genre: string; rate: number }[];
declare function isGood(title: string): boolean;
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
`;
const open = (code) => editor.open("query.ts", `${HEAD}${code}\n`);
const query = (text) => open(`export const result = linq.▮sql\`${text}\`;`);
const oneLine = (text) => text?.replace(/\s+/g, " ");

describe("what cannot be translated is marked where it stands", () => {
  test.each([
    ["from b in ${db.books} where «isGood(b.title)» select b", /LQ4001: 'isGood' is JavaScript/],
    ["from b in db.books where «/^N/.test(b.title)» select b", /Regular expressions/],
    ["from b in db.books select «b.title.normalize()»", /'normalize' of a string has no translation/],
    ["from b in db.books select «b.added?.getFullYear()»", /time zone[^]*getUTCFullYear/],
    ["from b in db.books select «b.stock.toPrecision(2)»", /'toPrecision' of a number/],
    ["from b in db.books select «b.stock << 2»", /'<<'/],
    ["from b in db.books select «Math.random()»", /Math.random/],
    ["from b in db.books orderby b.title using «new Intl.Collator()» select b", /comparer/],
    ["from b in db.books orderby «{ a: b.id }» select b", /cannot sort by an object/],
    ["from a in db.authors select «a.books.reduce((sum, b) => sum + b.stock, 0)»", /'reduce'[^]*'sum'/],
    ["from a in db.authors select «a.books.filter((b, i) => i > 0)»", /no index/],
    ["from a in db.authors select a.books.map(«b => { const x = b.id; return x; }»)", /statements/],
    ["from a in db.authors where a.books.some(b => «isGood(b.title)») select a", /'isGood'/],
    ["from a in db.authors select «(from b in a.books select b.id).last()»", /no order/],
    ["from a in db.authors group a by «a.books»", /sequences/],
    ["from b in db.books select «(b as any).titel»", /no column or association 'titel'/],
    ["from b in db.books.where(b => «isGood(b.title)») select b", /'isGood'/],
    ["from n in «${ids}» select n", /LQ4002/],
  ])("%s", (text, pattern) => query(text).expectErrors(pattern));

  test("every such place is marked, and not only the first", () =>
    query(
      "from b in db.books where «isGood(b.title)» && b.stock > 0 select { t: «b.title.normalize()», id: b.id }",
    ).expectErrors(/isGood/, /normalize/));

  test("on both sides of a condition that only the running program decides", () =>
    query("from b in db.books where city === undefined || «isGood(b.title)» select b").expectErrors(/isGood/));

  test("in a query whose source is another query", () =>
    open(`const titles = linq.sql\`from b in db.books select { b, size: b.title.length }\`;
      export const result = linq.sql\`from x in titles where x.size > 1 select «x.b.author.name.normalize()»\`;`).expectErrors(
      /normalize/,
    ));

  test("in a table of a hundred columns", () => {
    const columns = Array.from({ length: 100 }, (_, index) => `c${index} text not null`);
    new Sqlite(editor.project.path("wide.db")).exec(`create table wide (${columns})`).close();
    editor.project.linqua("scaffold", "sqlite:wide.db", "--out", "wide.ts");
    return open(`const { wide } = await (await import("./wide.js")).connect("");
      export const result = linq.sql\`from w in wide select «w.c99.normalize()»\`;`).expectErrors(/normalize/);
  });

  test("a misspelt column is TypeScript's error alone", () =>
    query("from b in db.books select b.«titel»").expectErrors(/does not exist/));
});

test.each([
  "from b in db.books where ids.includes(b.id) && wanted.has(b.title) && b.added !== null && b.added >= since select b",
  "from b in db.books where isGood('fixed') && b.stock > ids.length * 2 && b.title === city?.trim() select b.id",
  "from b in db.books join r in rates on b.genre equals r.genre select (b.price ?? 0) * r.rate",
  "from n in ids from b in db.books where b.id === n select b",
  "from b in db.books where b.title === loose.anything.at.all select b",
  "from b in loose select b.whatever()",
  "from b in db.books group b by b.author.name into g select { name: g.key, most: g.max(b => b.stock) }",
  "from b in db.books orderby Math.random() select Math.floor(b.stock / 2) + Number(b.inPrint)",
  "from a in db.authors select (from b in a.books select b.id).take(a.id)",
  "from b in db.books.take(3) select b.author.books.length",
])("what translates has no error: %s", (text) => query(text).expectErrors());

describe("the tag's hover", () => {
  test("shows the type and the formatted SQL", async () => {
    const hover = await query(
      "from b in ${db.books} where b.author.city === ${city} orderby b.id select { id: b.id }",
    ).hover();
    expect(hover).toContain("SqlQuery<{ id: number; }>");
    expect(hover).toContain(`\`\`\`sql
select
  "b"."id"
from
  "books" as "b"
  left join "authors" as "author" on "author"."id" = "b"."author_id"
where
  "author"."city" = ?
order by
  "b"."id"
\`\`\``);
  });

  test("names a source that is another query", async () => {
    const hover = await open(`const cheap = linq.sql\`from b in db.books where b.stock < 3 select b\`;
      export const result = linq.▮sql\`from b in \${cheap} select b.title\`;`).hover();
    expect(oneLine(hover)).toContain('from "${cheap}" as "b"');
  });

  test.each(["from b in db.books where isGood(b.title) select b", "from b in db.books where b.id === loose select b"])(
    "has no SQL where there is none to be sure of: %s",
    async (text) => expect(await query(text).hover()).not.toContain("```sql"),
  );
});

describe("the type of the rows", () => {
  test.each([
    ["from b in db.books select b", "SqlQuery<Book>"],
    ["from b in db.books select { b, by: b.author.mentor }", "SqlQuery<{ b: Book; by: Author | null; }>"],
    ["from a in db.authors select { n: a.name, all: a.books }", "SqlQuery<{ n: string; all: readonly Book[]; }>"],
    ["from a in db.authors select from b in a.books select b", "SqlQuery<Book[]>"],
    ["from b in db.books group b by b.genre", "SqlQuery<SqlGroup<string | null, Book>>"],
  ])("%s", async (text, type) => expect(oneLine(await query(text).hover())).toContain(type));

  test("has no association that was not fetched, at any depth", () =>
    open(`const row = await linq.sql\`from b in db.books select { ...b, by: { who: b.author }, all: b.author.books }\`.first();
      export const fine = [row.title, row.by.who.name, row.all[0]?.id];
      export const unfetched = [row.«author», row.by.who.«books», row.all[0]?.«author»];`).expectErrors());

  test("keeps an association that is selected under its own name", () =>
    open(`const row = await linq.sql\`from b in db.books select { ...b, author: b.author }\`.first();
      export const same: Same<typeof row.author, Author> = true;`).expectErrors());

  test("has its associations again when the query is the source of another", () =>
    open(`const groups = linq.sql\`from b in db.books group { b } by b.genre\`;
      export const names: string[] = await linq.sql\`from g in groups where g.count() > 1 from x in g select x.b.author.name\`.toArray();`).expectErrors());

  test("decides what the aggregates of a query give", () =>
    open(`const prices = linq.sql\`from b in db.books select b.price\`;
      const [sum, min, mean] = [await prices.sum(), await prices.min(), await prices.average()];
      export const same: [Same<typeof sum, number>, Same<typeof min, number | null>, Same<typeof mean, number | null>] = [true, true, true];`).expectErrors());
});

test("linqua check reports the same, with no database", () => {
  editor.closeAll();
  editor.project.write(
    "checked.ts",
    `${HEAD}export const result = linq.sql\`from b in db.books where isGood(b.title) select b\`;\n`,
  );
  const { status, stdout } = editor.project.linqua("check");
  expect(stdout).toMatch(/checked\.ts:8:57 error LQ4001: 'isGood' is JavaScript/);
  expect(stdout.match(/ error /g)).toHaveLength(1);
  expect(status).toBe(1);
});
