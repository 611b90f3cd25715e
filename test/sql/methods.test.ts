// With no build step a function cannot see the code around it, so `capturing` gives it its tree as the plugins would.
import { sql } from "kysely";
import { inspect } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { ATTACHED, toLambdaSite } from "../../compiler/tree/lambda.js";
import { from, linq, quote } from "../../runtime/index.js";
import { sqlFunction } from "../../sql/index.js";
import * as planning from "../../sql/translate/plan.js";
import { dialects, server, useDatabase } from "./databases.js";
import { bothWays, comparable, evaluate, inMemory, librarySql } from "./library.js";

vi.mock("../../sql/translate/plan.js", { spy: true });

function capturing(names, text) {
  const fn = new Function(...Object.keys(names), `return ${text}`)(...Object.values(names));
  const site: any = toLambdaSite(text);
  const readers = site.names.map((name) => () => (name in names ? names : globalThis)[name]);
  return Object.assign(fn, { [Symbol.for(ATTACHED)]: [JSON.stringify(site), ...readers] });
}

describe.each(dialects)("%s", (dialect) => {
  const db = useDatabase(dialect, librarySql);
  const query = (text, ...holes) => evaluate(linq.sql, text, db, holes);
  const sorted = ({ authors, books }) => ({ authors: authors.orderBy((a) => a.id), books: books.orderBy((b) => b.id) });
  const memory = sorted({ authors: from(inMemory.authors), books: from(inMemory.books) });

  test.each<(tables: any) => any>([
    ({ books }) => books.where((b) => b.price > 5 && b.author.city === "Paris").select((b) => b.title),
    ({ books }) =>
      books
        .orderByDescending((b) => b.inPrint)
        .thenBy((b) => b.price)
        .thenByDescending((b) => b.id)
        .skip(1)
        .take(4),
    ({ authors }) =>
      authors
        .selectMany(
          (a) => a.books,
          (a, b) => ({ a, b }),
        )
        .orderBy(({ b }) => b.id)
        .select(({ a, b }) => a.name + b.id),
    ({ authors, books }) =>
      authors.join(
        books,
        (a) => a.id,
        (b) => b.authorId,
        (a, b) => [a.id, b.id],
      ),
    ({ authors, books }) =>
      authors.leftJoin(
        books.where((b) => b.genre !== null).select((b) => ({ b })),
        (a) => a.id,
        (x) => x.b.authorId,
        (a, x) => [a.id, x?.b.genre],
      ),
    ({ authors, books }) =>
      authors
        .groupJoin(
          books,
          (a) => a.id,
          (b) => b.authorId,
          (a, all) => ({ a, all }),
        )
        .select(({ a, all }) => [a.id, all.count(), all]),
    ({ authors }) =>
      authors.join(
        [{ city: "Paris", n: 1 }],
        (a) => a.city,
        (c) => c.city,
        (a, c) => a.id + c.n,
      ),
    ({ books }) => books.groupBy((b) => b.genre),
    ({ books }) =>
      books.groupBy(
        (b) => b.genre,
        (b) => b.stock,
        (key, all) => [key, all.sum(), all],
      ),
    ({ books }) => books.countBy((b) => b.authorId),
    ({ books }) =>
      books
        .orderByDescending((b) => b.price)
        .distinctBy((b) => b.genre)
        .select((b) => b.author.name),
    ({ books }) => books.distinctBy((b) => ({ by: b.author, old: b.added < new Date(0) })).take(3),
    ({ books }) => books.orderBy((b) => b.stock).select((b, index) => [index, b.id]),
    ({ books }) =>
      books
        .orderBy((b) => b.stock)
        .index()
        .where(([index]) => index % 2 === 1)
        .select(([index, b]) => [index, b.author.name]),
    ({ books }) =>
      books
        .where((b, index) => index > b.stock)
        .skip(1)
        .index()
        .index(),
    ({ books }) => books.select((b, index) => b.author.books.filter((other) => other.id > index).length).reverse(),
    ({ books }) =>
      books
        .groupBy((b) => b.genre)
        .orderBy((g) => g.count())
        .select((g, rank) => [rank, g.key, g.select((b, n) => b.id * n)]),
    ({ books }) =>
      books
        .groupBy((b) => b.authorId)
        .select((g) => [
          g
            .select((b) => b.genre)
            .distinct()
            .count(),
          g
            .where((b) => b.inPrint)
            .select((b) => b.author.mentor?.city)
            .distinct()
            .count(),
        ]),
    ({ books }) =>
      books
        .groupBy((b) => b.inPrint)
        .select((g) => [
          g.distinctBy((b) => b.genre).count(),
          g
            .select((b) => b.author.mentor)
            .distinct()
            .count(),
        ]),
    ({ books }) =>
      books
        .orderByDescending((b) => b.added)
        .take(6)
        .skip(1)
        .take(4)
        .where((b) => b.id > 1)
        .index(),
    ({ books }) => books.count((b) => b.inPrint),
    ({ books }) => books.any((b) => b.stock > 99),
    ({ books }) => books.all((b) => b.id > 0),
    ({ books }) => books.all((b) => b.price > -9 && b.genre),
    ({ books }) => books.sum((b) => b.price),
    ({ books }) => books.average((b) => b.stock),
    ({ books }) => books.min((b) => b.added),
    ({ books }) => books.minBy((b) => b.price),
    ({ books }) => books.maxBy((b) => b.stock),
    ({ books }) => books.first((b) => !b.inPrint),
    ({ books }) => books.last((b) => b.inPrint),
    ({ books }) => books.single((b) => b.id === 3),
    ({ books }) => books.firstOrDefault((b) => b.id < 0, "none"),
    ({ books }) => books.take(0).singleOrDefault("none"),
  ])("as in memory: %s", async (chain) => {
    const result = chain(sorted(db));
    expect(comparable(await (result.toArray?.() ?? result), true)).toStrictEqual(comparable(chain(memory), true));
  });

  test.each([
    "from b in books orderby b.id skip 1 take 4 where b.inPrint select b.genre distinct take 2",
    "from b in books orderby b.price descending, b.id distinct by b.genre skip 1 select b.id",
    "from b in books orderby b.id group b.id by b.genre skip 1 take 2 into g take 1 select g",
    "from a in authors orderby a.id select from b in a.books orderby b.id descending distinct by b.genre select b.id take 2",
    "from a in authors orderby a.id from b in (from b in a.books orderby b.id skip a.id - 2 take a.id / 2 select b) select b.id",
  ])("as in memory: %s", async (text) => {
    const { fromDatabase, fromMemory } = await bothWays(db, text, { ordered: true });
    expect(fromDatabase).toStrictEqual(fromMemory);
  });

  test("a chain gives the SQL of its query", () => {
    const chain = db.books
      .where((b) => b.genre !== null)
      .select((b) => ({ b, size: b.genre.length }))
      .orderBy(({ b }) => b.price)
      .select(({ b, size }) => [size, b.genre, b.author.name])
      .take(3);
    expect(chain.toSql()).toEqual(
      query(
        "from b in books where b.genre !== null let size = b.genre.length orderby b.price select [size, b.genre, b.author.name] take 3",
      ).toSql(),
    );
  });

  test("a rank and a distinct count each take one pass", () => {
    expect(
      db.books
        .orderBy((b) => b.stock)
        .select((b, rank) => ({ id: b.id, rank }))
        .toSql().sql,
    ).toBe(
      'select "b"."id", row_number() over (order by "b"."stock") - 1 as "rank" from "books" as "b" order by "b"."stock"',
    );
    expect(
      query("from b in books group b by b.genre into g select (from x in g select x.stock distinct).count()").toSql()
        .sql,
    ).toBe('select count(distinct "b"."stock") as "value" from "books" as "b" group by "b"."genre"');
  });

  test("a chain of concat or union stays flat", async () => {
    const part = (id) => query("from b in books where b.id === $0 select b.id > 2 ? b.id : null", id);
    const nothing = query("from b in books where b.id === 1 select null");
    const ids = Array.from({ length: 200 }, (_, index) => (index % 7) + 1);
    const all = ids.reduce((earlier, id) => earlier.concat(part(id)), nothing.concat(nothing));
    expect(all.toSql().sql.match(/\(select/g)).toHaveLength(1);
    expect(await all.count()).toBe(202);
    expect(await ids.reduce((earlier, id) => earlier.union(part(id)), nothing).count()).toBe(6);
  });

  test("a translation is cached for each chain, whatever it captured", async () => {
    const titleOf = (id) =>
      db.books
        .where(capturing({ id }, "(b) => b.id === id"))
        .select((b) => b.title)
        .single();
    expect(await titleOf(1)).toBe("Notes");
    const before = vi.mocked(planning.toPlan).mock.calls.length;
    expect(await titleOf(3)).toBe("Nana");
    expect(vi.mocked(planning.toPlan).mock.calls.length).toBe(before);
  });

  test("what cannot be translated says why", async () => {
    const least = 1;
    expect(() => db.books.where((b) => b.id > least)).toThrow(/'least' is not a parameter[^]*hole/);
    expect(() => db.books.where("id > 1")).toThrow(/'where' needs a function/);
    expect(() => db.books.select((b, index) => index).toSql()).toThrow(/no index until they have an order/);
    expect(() => db.books.orderBy((b) => b.author).toSql()).toThrow(/cannot sort by a row[^]*\^{8}\n/);
    expect(() => query("from b in books take while b.id < 3 select b").toSql()).toThrow(
      /'take while' depends on the rows before/,
    );
    expect(() => query("from b in books take $0 select b", "3").toSql()).toThrow(/'take' needs a number/);
  });

  test("a limit of the database is told in the query's terms", async () => {
    const members = Array.from({ length: 2100 }, (_, index) => `m${index}: b.id + ${index}`);
    await expect(query(`from b in books select { ${members} }`).toArray()).rejects.toThrow(
      /A row of this query has more/,
    );
    const mentors = query(`from a in authors select a${"?.mentor".repeat(70)} ? 1 : 0`).toArray();
    if (dialect === "sqlite") await expect(mentors).rejects.toThrow(/joins more than the 64 tables/);
    else expect(await mentors).toHaveLength(6);
  });

  test("Math.random() shuffles a chain", () =>
    expect(db.books.orderBy(() => Math.random()).toSql().sql).toMatch(/order by random\(\)$/));

  test("printing a query runs nothing", () =>
    expect(inspect(db.books.where((b) => b.inPrint).take(1))).toMatch(/^SqlQuery \{ books.where\(…\).take\(…\) \}/));

  describe("quoted functions", () => {
    const isDear = quote((b, limit) => b.price > limit);
    const inPrint = quote((b) => b.inPrint);

    test("are inlined where they are called or passed, and in each other", async () => {
      const both = quote(
        capturing({ isDear, rules: { inPrint }, limit: 10 }, "(b) => isDear(b, limit) && rules.inPrint(b)"),
      );
      expect(
        await db.books
          .where(both)
          .orderBy((b) => b.id)
          .select((b) => b.id)
          .toArray(),
      ).toEqual([1, 6]);
      expect(
        await query(
          "from a in authors where a.books.some(b => $0(b, 100)) || a.books.length && a.books.every($1) select a.id",
          isDear,
          inPrint,
        ).toArray(),
      ).toEqual([4]);
      expect(query("from b in books where $0(b, 5) select b", isDear).toSql()).toEqual(
        query("from b in books where b.price > 5 select b").toSql(),
      );
    });

    test("can be combined at run time, and compute what needs no row in the program", async () => {
      const either = (a, b) => quote(capturing({ a, b }, "(row) => a(row) || b(row)"));
      const hasId = (id) => quote(capturing({ id }, "(row) => row.id === id"));
      expect(await db.books.count([1, 2, 5, 9].map(hasId).reduce(either))).toBe(3);
      const named = quote((b, title) => b.title === title.normalize().split(/ +/)[0]);
      expect(await query("from b in books where $0(b, $1) select b.id", named, "Nana  again").toArray()).toEqual([3]);
    });

    test("may not call themselves", () => {
      const names = { self: undefined };
      names.self = quote(capturing(names, "(a) => a.mentor ? self(a.mentor) : a.id"));
      expect(() => db.authors.select(names.self).toSql()).toThrow(/calls itself/);
    });
  });

  test("tables and from() can be used inside a function", async () => {
    const above = capturing({ db }, "(b) => b.stock > db.books.asQuery().average((other) => other.stock)");
    expect(await db.books.count(above)).toBe(3);
    const stock = capturing({ from }, "(a) => from(a.books).where((b) => b.inPrint).sum((b) => b.stock)");
    expect(
      await db.authors
        .orderBy((a) => a.id)
        .select(stock)
        .toArray(),
    ).toEqual([7, 0, 9, 12, 0, 0]);
    expect(
      await db.books
        .over([3, 9])
        .join(
          db.books,
          (id) => id,
          (b) => b.id,
          (_, b) => b.title,
        )
        .toArray(),
    ).toEqual(["Nana"]);
  });

  describe("include", () => {
    const [ada, , emile] = inMemory.authors;

    test("brings associations along, to any depth", async () => {
      const found = db.authors
        .include({ mentor: { books: true }, authors: false })
        .include({ books: { author: true } });
      expect(await found.single((a) => a.id === 3)).toEqual({
        ...emile,
        mentor: { ...ada, books: ada.books },
        books: emile.books.map((book) => ({ ...book, author: emile })),
      });
      expect((await found.first((a) => a.id === 1)).mentor).toBe(null);
    });

    test("lasts through later operators", async () => {
      const some = db.authors
        .include({ books: true })
        .orderBy((a) => a.id)
        .take(1);
      for (const later of [
        some.distinct(),
        some.union(some),
        some.where((a) => a.books.length > 0),
        some.groupBy((a) => a).select((g) => g.key),
      ])
        expect(await later.toArray()).toEqual([{ ...ada, books: ada.books }]);
    });

    test("names what it cannot include", () => {
      expect(() => db.authors.include({ book: true }).toSql()).toThrow(/no association 'book'. It has: .*books/);
      expect(() =>
        db.authors
          .select((a) => a.id)
          .include({})
          .toSql(),
      ).toThrow(/needs the rows of a table/);
    });
  });

  describe("SQL of one's own", () => {
    const like = sqlFunction("boolean", "$1 like $2 -- not $3");

    test("a function binds its arguments", async () => {
      const found = query("from b in books where $0(b.title, $1) select b.id", like, "L'%");
      expect(found.toSql().sql).not.toContain("L'");
      expect(await found.toArray()).toEqual([4]);
      expect(await query("from b in books where !$0(b.genre, 'n%') select b", like).count()).toBe(5);
    });

    test("a function has a text for each database, and needs no row", async () => {
      const head = sqlFunction("string", { sqlite: "substr($1, 1, $2) || '$1'", postgres: "left($1, $2) || '$1'" });
      const later = sqlFunction("date", { sqlite: "datetime($1, '+1 day')", postgres: "$1 + interval '1 day'" });
      const twice = sqlFunction("number", "$1 * 2");
      const row = query(
        "from b in books where b.id === 2 select [$0($3, $4), $1(b.added), $1($5), $2(b.id + 1) / 4]",
        head,
        later,
        twice,
        "abc",
        2,
        new Date(0),
      );
      expect(await row.single()).toEqual(["ab$1", new Date("2020-02-02"), new Date(86_400_000), 1.5]);
    });

    test("a function that is misused says so", () => {
      expect(() => like("a", "b")).toThrow(/only inside a database query/);
      expect(() => sqlFunction("bool" as any, "1")).toThrow(/type of its result/);
      expect(() => query("from b in books select $0(b.title)", like).toSql()).toThrow(
        /uses \$2, but the call has 1 argument/,
      );
      const other = sqlFunction("number", { [dialect === "sqlite" ? "postgres" : "sqlite"]: "1" });
      expect(() => query("from b in books select $0()", other).toSql()).toThrow(`has no SQL for ${dialect}`);
    });

    test("a statement is a source that can be queried further", async () => {
      const stocked = (least) =>
        db.books.fromSql(sql`select * from books where stock >= ${least} and title <> '?$1'; `);
      const names = (source) =>
        source
          .where((b) => b.id > 1)
          .orderBy((b) => b.id)
          .select((b) => b.author.name)
          .toArray();
      expect([await names(stocked(7)), await names(stocked(8))]).toEqual([["Émile", "100% Bo_b"], ["100% Bo_b"]]);
      expect(await db.books.fromSql(db.kysely.selectFrom("books").selectAll().where("id", "=", 3)).single()).toEqual(
        inMemory.books[2],
      );
      expect(() => db.books.fromSql("select * from books")).toThrow(/needs Kysely's 'sql' tag/);
    });
  });

  describe("streaming and aborting", () => {
    const ids = () => db.books.orderBy((b) => b.id).select((b) => b.id);

    test("a stream is an async query that can be read again, and queried inside", async () => {
      const stream = ids().stream();
      expect(await stream.take(2).toArray()).toEqual([1, 2]);
      expect(await stream.select(async (id) => id + (await db.books.count())).sum()).toBe(77);
    });

    test("a signal stops a query before it is sent, and a stream between its rows", async () => {
      await expect(ids().toArray({ signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
      const controller = new AbortController();
      const seen = [];
      const read = async () => {
        for await (const id of ids().stream({ signal: controller.signal })) if (seen.push(id) === 2) controller.abort();
      };
      await expect(read()).rejects.toMatchObject({ name: "AbortError" });
      expect([seen, await ids().toArray({ signal: new AbortController().signal })]).toEqual([
        [1, 2],
        [1, 2, 3, 4, 5, 6, 7],
      ]);
      await expect(ids().toArray(controller.signal)).rejects.toThrow(/takes nothing but '\{ signal \}'/);
    });
  });
});

describe.runIf(server)("routines in queries", () => {
  const db = useDatabase(
    "postgres",
    `${librarySql}
    create function with_tax(amount numeric, rate float8 default 0.5) returns float8 language sql as 'select amount * (1 + rate)';
    create function books_of(author integer) returns setof books language sql as 'select * from books where author_id = author';
    create function added_since(since timestamptz, ids integer[]) returns table (book_id integer, added_at timestamptz) language sql
      as 'select id, added from books where added >= since and id = any(ids)';
    create function up_to(n integer) returns setof integer language sql as 'select generate_series(1, n)';`,
  );
  const rows = (text, ...holes) => evaluate(linq.sql, text, db, [db.$functions, ...holes]).toArray();

  test("a scalar one is an expression, even where it needs no row", async () => {
    expect(await rows("from b in books where b.id === 2 select [$0.withTax(b.price), $0.withTax($1, 1)]", 3)).toEqual([
      [12, 6],
    ]);
    expect(() => db.$functions.withTax(1)).toThrow(/only inside a database query/);
    await expect(rows("from b in books select $0.withTax()")).rejects.toThrow(/takes 2 arguments/);
  });

  test("one that gives rows is a query, whose arguments may use a row", async () => {
    expect(
      await db.$functions
        .booksOf(4)
        .select((b) => b.author.name)
        .toArray(),
    ).toEqual(["100% Bo_b"]);
    expect(await db.$functions.addedSince(new Date("2020-02-01"), [1, 2]).toArray()).toEqual([
      { bookId: 2, addedAt: new Date("2020-02-01") },
    ]);
    expect(
      await rows(
        "from a in authors where a.id > 3 from n in $0.upTo($0.booksOf(a.id).count() * 2).defaultIfEmpty() orderby a.id, n select n",
      ),
    ).toEqual([1, 2, undefined, undefined]);
  });
});
