import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { toTypeScript } from "../../sql/scaffold/write-model.js";
import { startEditor } from "../support/editor.js";
import { createProject } from "../support/project.js";
import { addLibrary } from "./project.js";

const SHARED = `import { quote } from "linqua";
import { sqlFunction } from "linqua/sql";
import { connect, type Book, type BookRow } from "./db.js";
export const db = await connect("sqlite:no-such-file.db");
const home = "Oslo";
export const isLow = quote((b: Book, least: number) => b.stock < least);
export const isLocal = quote((b: BookRow) => b.author.city === home && isLow(b, 3));
export const isOdd = quote((b: Book) => b.title.normalize() === home);
export const over = (least: number) => quote((b: Book) => b.stock > least);
export const like = sqlFunction<(text: string, pattern: string) => boolean>("boolean", "$1 like $2");
export function isCheap(b: Book) { return b.stock < 2; }
export const isHome = (b: Book) => b.title === home;
`;

let editor;
beforeAll(async () => {
  const project = createProject({ "shared.ts": SHARED, "strict/linqua.json": { warnings: { "bare-name": "error" } } });
  addLibrary(project);
  editor = await startEditor(project);
});
afterAll(async () => {
  expect(editor.failures()).toEqual([]);
  await editor.stop();
  editor.project.remove();
});

const HEAD = `import { from, linq, quote, type SqlQuery } from "linqua";
import type { Book } from "./db.js";
import { db, isCheap, isHome, isLocal, isLow, isOdd, like, over } from "./shared.js";
declare const ids: number[], least: number;
declare function isGood(title: string): boolean;
`;
const open = (...lines) => editor.open("chains.ts", `${HEAD}${lines.join(";\n")};\n`);
const kept = (...chains) => open(...chains.map((chain, index) => `export const q${index} = ${chain}`));
const sqlOf = async (document) => /```sql\n([^]*?)```/.exec(await document.hover())?.[1].replace(/\s+/g, " ");

describe("in a file with no template", () => {
  test("what has no SQL is marked where it stands", () =>
    kept(
      "db.books.where((b) => «isGood(b.title)» && b.stock > least).select((b) => «b.title.normalize()»)",
      "await db.books.count((b) => «/^N/.test(b.title)»)",
      "db.authors.where((a) => a.books.some((b) => «isGood(b.title)»))",
      "db.books.select(«(b) => { const id = b.id; return id; }»)",
      "db.books.include({ author: true }).orderBy((b) => `${b.id}` + «b.author.name.normalize()»)",
      "ids.map((id) => db.books.first((b) => b.id === id && «isGood(b.title)»))",
      "await db.books.«last()»",
      "await db.books.where(() => true).update((b) => ({ title: «b.title.normalize()» }))",
    ).expectErrors(
      /LQ4001: 'isGood' is JavaScript/,
      /normalize/,
      /Regular/,
      /isGood/,
      /statements/,
      /normalize/,
      /isGood/,
      /order/,
      /normalize/,
    ));

  test("what has SQL is not, nor what runs in memory", () =>
    kept(
      "db.books.where((b) => ids.includes(b.id) && isGood('fixed')).orderBy((b) => b.id).thenBy((b) => b.title).index()",
      "db.books.join(db.authors, (b) => b.authorId, (a) => a.id, (b, a) => [b.title, a.name]).take(least)",
      "db.books.groupBy((b) => b.genre).select((g) => ({ genre: g.key, most: g.max((b) => b.stock) }))",
      "db.authors.include({ books: { author: true } }).where((a) => from(a.books).any((b) => b.stock > 0))",
      "db.authors.where((a) => db.books.any((b) => b.authorId === a.id))",
      "db.books.stream().where((b) => isGood(b.title))",
      "from(await db.books.toArray()).where((b) => isGood(b.title))",
      "db.books.orderBy((b) => b.id)",
      "await q7.thenBy((b) => b.title).last()",
      "await db.books.where((b) => b.id === least).update((b) => ({ stock: b.stock + 1 }))",
      "await db.books.where((b) => b.id === least).update({ stock: 1 })",
      "(books: SqlQuery<Book>, test: (b: Book) => boolean) => books.where(test).where((b) => !test(b))",
    ).expectErrors());

  test("a misspelt column is TypeScript's error alone", async () =>
    expect(await kept("db.books.where((b) => b.titel)").diagnostics()).toEqual([]));

  test("a function that is passed by name needs no 'quote', unless it has outside names", () =>
    kept("db.books.where(isCheap)", "db.books.where(«isHome»)", "db.books.where((b) => «isCheap(b)»)").expectErrors(
      /cannot see 'home', which 'isHome' uses/,
      /'isCheap' is JavaScript/,
    ));

  test("linqua check reports the same", () => {
    editor.closeAll();
    const code = "db.books.where((b) => isGood(b.title));\ndb.books.where((b) => isLow(b, 1)).delete();\n";
    editor.project.write("checked.ts", HEAD + code);
    const { status, stdout } = editor.project.linqua("check", "--warnings");
    editor.project.write("checked.ts", "");
    expect(stdout.match(/\S+ \w+ LQ\d+/g)).toEqual(["checked.ts:6:23 error LQ4001", "checked.ts:7:36 warning LQ5020"]);
    expect(status).toBe(1);
  });
});

test("what the editor accepts runs, and what it marks is refused", async () => {
  const marked = `${HEAD.replace(/^declare .*\n/gm, "").replace("./shared", "./live")}const least = 7;
    const ids = (query: SqlQuery<Book>) => query.orderBy((b) => b.id).select((b) => b.id).toArray().then(String, (error) => error.name);
    console.log(await ids(db.books.where((b) => !isLow(b, least)).where(over(least))));
    console.log(await ids(db.books.where(isCheap).where((b) => like(b.title, "M%"))));
    console.log(await ids(db.books.where(«isOdd»)));
    try { db.books.where(«isHome»).toSql(); } catch (error) { console.log((error as Error).name); }`;
  editor.changeOnDisk("live.ts", SHARED.replace("no-such-file", "library"), 1);
  const document = editor.open("program.ts", marked);
  await document.expectErrors(/normalize/, /'home'/);
  editor.project.write("program.ts", document.text);
  expect(editor.project.linqua("run", "program.ts").stdout).toBe("6\n2\nTranslationError\nReferenceError\n");
});

describe("quoted functions and SQL functions", () => {
  test("are translated where they are passed or called", () =>
    kept(
      "db.books.where(isLocal).where(over(3)).where((b) => isLow(b, least) && like(b.title, 'A%'))",
      "linq.sql`from a in ${db.authors} where a.books.some(${isLocal}) || a.books.some(b => ${isLow}(b, 1)) select ${like}(a.name, 'A%')`",
    ).expectErrors());

  test("a fault in another file is shown on the function's name", () =>
    kept("db.books.where(«isOdd»)", "linq.sql`from b in db.books where «${isOdd}»(b) select b`").expectErrors(
      /In 'isOdd': 'normalize'/,
      /In 'isOdd'/,
    ));

  test("a fault in this file is shown in the function, if a database uses it", () =>
    kept(
      "quote((b: Book) => «isGood(b.title)»)",
      "quote((b: Book) => isGood(b.title) && b.id)",
      "db.books.where(q0).where((b) => q0(b))",
    ).expectErrors(/isGood/));

  test("one that calls itself twice is refused at once", () =>
    open(
      "const fib: (n: number) => number = quote((n: number) => (n < 2 ? n : «fib(n - 1)» + «fib(n - 2)»))",
      "export const q = db.books.select((b) => fib(b.id))",
    ).expectErrors(/calls itself/, /calls itself/));
});

describe("writes", () => {
  test("are marked where they cannot be one statement", () =>
    kept(
      "db.books.where(isLocal).update(«(b) => { b.stock++; return b; }»)",
      "db.books.where((b) => «isGood(b.title)»).delete()",
      "db.books.where((b) => «isGood(b.title)»).update({ stock: 1 })",
      "(db.books.select((b) => b.id) as unknown as SqlQuery<Book>).«delete()»",
      "db.$track().books.where(isLocal).update(quote((b: Book) => ({ stock: «Math.random()» })))",
    ).expectErrors(/statements/, /isGood/, /isGood/, /rows of a table/, /random/));

  test("are not otherwise, whatever an object holds", () =>
    kept(
      "(changes: Partial<Book>) => db.books.where(isLocal).update(changes)",
      "(books: SqlQuery<Book>) => books.update((b) => ({ title: b.author.name, stock: least }))",
      "(books: SqlQuery<Book>) => books.take(1).delete()",
      "linq.sql`from b in db.books where b.author.city === null select b`.update({ added: new Date(), genre: null })",
    ).expectErrors());

  test("may compute the name of a column, and are still marked for the rest", () =>
    kept(
      "(k: 'id' | 'stock') => db.books.where(isLocal).update((b) => ({ [k]: b[k] + 1 }))",
      "(k: 'id' | 'stock') => db.books.where(isLocal).update((b) => ({ [k]: 1, title: «b.title.normalize()» }))",
      "(k: 'id' | 'stock') => db.books.where((b) => «isGood(b.title)»).update(() => ({ [k]: 1 }))",
    ).expectErrors(/normalize/, /isGood/));
});

describe("routines", () => {
  const column = (name, type) => ({ name, type, declared: type });
  const model = {
    version: 2,
    dialect: "postgres",
    tables: {
      films: {
        name: "film",
        key: ["id"],
        columns: { id: column("id", "integer"), title: column("title", "text") },
        associations: {
          tags: { table: "tags", many: true, on: { id: "filmId" }, through: { table: "links", on: { tagId: "id" } } },
        },
      },
      tags: { name: "tag", key: ["id"], columns: { id: column("id", "integer") } },
      links: { name: "link", columns: { filmId: column("film_id", "integer"), tagId: column("tag_id", "integer") } },
    },
    routines: {
      rating: { name: "rating_of", parameters: [column("film", "integer")], returns: column("value", "integer") },
      newest: { name: "newest_films", parameters: [column("most", "integer")], many: true, table: "films" },
    },
  };
  const withFilms = (code) => {
    editor.changeOnDisk("films.ts", toTypeScript(model), 1);
    return open('import { connect } from "./films.js"', 'const pg = await connect("")', code);
  };

  test.each([
    ["pg.films.▮where((f) => pg.$functions.rating(f.id) > 3 && f.tags.length > 0)", /"rating_of" ?\(.*"link"/],
    ["pg.$functions.newest(5).▮select((f) => f.title)", /from "newest_films" ?\(/],
    [
      "linq.▮sql`from f in ${pg.$functions}.newest(5) select ${pg.$functions.rating}(f.id)`",
      /"rating_of".*"newest_films"/,
    ],
  ])("%s", async (code, sql) => {
    const document = withFilms(`export const q = ${code}`);
    await document.expectErrors();
    expect(await sqlOf(document)).toMatch(sql);
  });

  test("a call that is never awaited", async () =>
    expect(await withFilms("pg.$call.rating(1); await pg.$call.rating(2)").diagnostics()).toMatchObject([
      { code: "LQ5020" },
    ]));
});

describe("the hover on a method", () => {
  test.each([
    [
      "db.books.▮where((b) => b.stock > least).select((b) => b.title)",
      /select "\w+"."title" .*from "books" .* where "\w+"."stock" > /,
    ],
    ["await db.books.where(isLocal).▮count()", /count\(\*\).* join "authors" .*"city" = \? and .*"stock" < 3/],
    ["db.books.▮where((b) => like(b.title, 'A%'))", /"title"\W* like /],
    ["db.books.where(isCheap).▮update((b) => ({ stock: b.stock + 1 }))", /^update "books" .*set "stock" = .* where /],
    ["db.books.where(isCheap).▮update({ stock: least })", /^update "books" .*set "stock" = \?/],
    ["db.books.where(isCheap).▮delete()", /^delete from "books" .* where /],
    ["db.books.▮firstOrDefault(over(1))", /where "\w+"."stock" > .* limit 1/],
    ["db.authors.▮include({ books: true })", /from "books".* from "authors"/],
    ["linq.sql`from b in db.books where b.inPrint select b`.▮orderBy((b) => b.id)", /"in_print".* order by/],
  ])("%s", async (chain, sql) => expect(await sqlOf(kept(chain))).toMatch(sql));

  test.each([
    "db.books.▮where((b) => isGood(b.title))",
    "from(ids).▮where((id) => id > 1)",
    "(books: SqlQuery<Book>) => books.▮delete()",
    "(k: 'id' | 'stock') => db.books.where(isCheap).▮update(() => ({ [k]: 1, title: 'A' }))",
  ])("has no SQL on %s", async (chain) => expect(await sqlOf(kept(chain))).toBeUndefined());
});

describe("warnings", () => {
  async function expectWarnings(document, code) {
    const found = await document.diagnostics();
    expect(document.marked(found.map(({ range }) => range))).toBe(
      document.marked(
        document.ranges.map(({ start, end }) => ({ start: document.positionAt(start), end: document.positionAt(end) })),
      ),
    );
    expect(new Set(found.map((it) => it.code))).toEqual(new Set([code]));
  }
  const ALL = "db.books.where(() => true)";

  test("a write that is never awaited", () =>
    expectWarnings(
      open(
        `${ALL}.«delete»()`,
        `least > 1 && ${ALL}.«update»({ stock: 1 })`,
        "db.authors.«insert»({ name: 'A' })",
        "db.«$transaction»(async (tx) => { tx.authors.«upsert»({ id: 1, name: 'A' }); })",
        `ids.forEach(() => ${ALL}.«delete»())`,
        `ids.forEach(async () => { await ${ALL}.«delete»(); })`,
        `await ids.map(() => ${ALL}.«delete»())`,
        `const forgotten = ${ALL}.«delete»()`,
        `// @ts-ignore\n${ALL}.delete()`,
        `await ${ALL}.delete(); void ${ALL}.delete(); ${ALL}.delete().catch(() => 0)`,
        `await Promise.all(ids.map(() => ${ALL}.delete())); await db.$transaction(() => ${ALL}.delete())`,
        `const later = ${ALL}.delete(); await later; new Set(ids).delete(1)`,
      ),
      "LQ5020",
    ));

  test("with no build step, the outside names of a function", async () => {
    const text = `${HEAD}export const q = db.books.where((b) => b.stock > Math.abs(«least»)), s = quote((n: number) => n > «least»), r = from(ids).where((n) => n > least);`;
    await expectWarnings(editor.open("strict/chains.ts", text.replaceAll('"./', '"../')), "LQ5007");
  });

  test("a name that hides a global", () =>
    expectWarnings(kept("db.books.where((b) => b.stock > «escape» && b.id < Infinity);\nconst escape = 1"), "LQ5017"));
});
