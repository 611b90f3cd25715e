import { CamelCasePlugin, DummyDriver, Kysely, MysqlAdapter, MysqlQueryCompiler, sql, SqliteDialect } from "kysely";
import Sqlite from "better-sqlite3";
import { describe, expect, test, vi } from "vitest";
import { linq } from "../../runtime/index.js";
import { addSqliteFunctions, connectModel, TranslationError } from "../../sql/index.js";
import * as planning from "../../sql/translate/plan.js";
import { dialects, useDatabase } from "./databases.js";
import { evaluate, librarySql } from "./library.js";

vi.mock("../../sql/translate/plan.js", { spy: true });

describe.each(dialects)("%s", (dialect) => {
  const db = useDatabase(dialect, librarySql);
  const query = (text, ...holes) => evaluate(linq.sql, text, db, holes);
  const ids = () => query("from b in books orderby b.id select b.id");
  const none = () => query("from b in books where b.id < 0 select b.price");

  describe("a query's methods", () => {
    test("skip and take compose, and count as in memory", async () => {
      expect(await ids().skip(1).take(4).skip(1).take(9).toArray()).toEqual([3, 4, 5]);
      expect(await ids().skip(5.9).take(Infinity).toArray()).toEqual([6, 7]);
      expect(await ids().skip(-1).take(-1).toArray()).toEqual([]);
      expect(await ids().skip(2).take(3).count()).toBe(3);
      expect(() => ids().take("2" as any)).toThrow(/'take' needs a number/);
    });

    test("distinct and the set operators keep the order of first sight", async () => {
      const genres = query("from b in books orderby b.id descending select b.genre");
      const cities = query("from a in authors orderby a.id select a.city");
      expect(await genres.distinct().toArray()).toEqual(["", null, "novel", "science"]);
      expect(await genres.intersect(cities).toArray()).toEqual(["", null]);
      expect(await genres.except(cities).except(["novel"]).toArray()).toEqual(["science"]);
      expect(await genres.take(1).union(cities.take(3)).concat([""]).toArray()).toEqual([
        "",
        "London",
        null,
        "Paris",
        "",
      ]);
      expect(() => genres.union(5 as any)).toThrow(/'union' needs a query/);
    });

    test("first and single", async () => {
      expect([await ids().first(), await ids().skip(6).single(), await ids().skip(6).singleOrDefault()]).toEqual([
        1, 7, 7,
      ]);
      expect([await none().firstOrDefault(), await none().singleOrDefault()]).toStrictEqual([undefined, undefined]);
      await expect(none().first()).rejects.toThrow("'first' found no element.");
      await expect(none().single()).rejects.toThrow("'single' found no element.");
      await expect(ids().singleOrDefault()).rejects.toThrow("more than one element");
    });

    test("summaries skip nulls", async () => {
      const prices = query("from b in books select b.price");
      const summaries = [prices.count(), prices.any(), prices.sum(), prices.min(), prices.max(), prices.average()];
      expect(await Promise.all(summaries)).toEqual([7, true, 128.25, -0.5, 100.25, 21.375]);
      expect(await query("from b in books select b.added").max()).toEqual(new Date("2024-06-15T08:00Z"));
      expect(await query("from b in books group b by b.genre").count()).toBe(4);
    });

    test("summaries of nothing, and of nothing but nulls", async () => {
      expect(await Promise.all([none().count(), none().any(), none().sum()])).toEqual([0, false, 0]);
      for (const name of ["min", "max", "average"]) {
        await expect(none()[name]()).rejects.toThrow(`'${name}' found no element.`);
        expect(await query("from b in books where b.id === 4 select b.price")[name]()).toBe(null);
      }
    });

    test("contains compares by value", async () => {
      const pairs = query("from a in authors select { city: a.city, born: a.born }");
      expect(await pairs.contains({ born: new Date("1840-04-02"), city: null })).toBe(true);
      expect(await pairs.contains({ born: new Date("1840-04-02"), city: "London" })).toBe(false);
      expect(await db.authors.contains(await db.authors.first())).toBe(true);
      expect(await ids().take(2).contains(3)).toBe(false);
    });

    test("a comparer is refused, not ignored", async () => {
      await expect(
        ids().max(
          (id) => id,
          () => 0,
        ),
      ).rejects.toThrow(/cannot use a comparer/);
      expect(await ids().max((id) => -id)).toBe(-1);
    });

    test("for await reads every row, and the loop may run other queries", async () => {
      const seen = [];
      for await (const id of ids().take(2)) seen.push([id, await ids().count()]);
      expect(seen).toEqual([
        [1, 7],
        [2, 7],
      ]);
    });

    test("a table's rows have their columns and nothing else", async () =>
      expect(await query("from b in books where b.id === 3 select b").single()).toStrictEqual({
        id: 3,
        authorId: 3,
        title: "Nana",
        genre: "novel",
        price: 8,
        stock: 2,
        inPrint: true,
        added: null,
      }));
  });

  describe("the statement", () => {
    const plan = async (text, ...holes) => {
      const { sql: statement, parameters } = query(text, ...holes).toSql();
      expect(statement.match(/select/g)).toHaveLength(/json_each/.test(statement) ? 2 : 1);
      return db.kysely.transaction().execute(async (transaction) => {
        // A table this small is quicker to scan, so the planner is made to show what it can do.
        if (dialect === "postgres") await sql`set local enable_seqscan = off`.execute(transaction);
        const explain = `explain ${dialect === "sqlite" ? "query plan " : ""}${statement}`;
        return JSON.stringify(
          (await transaction.executeQuery({ ...sql.raw(explain).compile(transaction), parameters })).rows,
        );
      });
    };

    test.each([
      ["from b in books where b.id === $0 select b", 3, "(INTEGER PRIMARY KEY|books_pkey)"],
      ["from b in books where $0.includes(b.id) select b", [1, 2], "(INTEGER PRIMARY KEY|books_pkey)"],
      ["from b in books where b.title === $0 select b", "Nana", "books_by_title"],
      ["from b in books where b.title.startsWith($0) select b", "Na", "books_by_title"],
      ["from b in books where b.added >= $0 select b", new Date("2024-01-01"), "books_by_added"],
      ["from a in authors where a.born === $0 select a", new Date("1970-01-01"), "authors_by_born"],
      [
        "from a in authors join b in books on a.id equals b.authorId where a.id === $0 select b.title",
        1,
        "books_by_author",
      ],
      ["from a in authors where a.id === $0 from b in a.books select b.title", 1, "books_by_author"],
    ])("is one select that searches an index: %s", async (text, hole, index) =>
      expect(await plan(text, hole)).toMatch(
        new RegExp(dialect === "sqlite" ? `SEARCH [^"]*${index}` : `${index}.*Index Cond`),
      ),
    );

    test("of a report is one GROUP BY with HAVING", () =>
      expect(
        query(
          "from b in books group b by b.genre into g where g.count() > 1 select { genre: g.key, most: g.max(b => b.stock) }",
        ).toSql().sql,
      ).toBe(
        'select "b"."genre", max("b"."stock") as "most" from "books" as "b" group by "b"."genre" having count(*) > 1',
      ));

    test("binds every outside value", async () => {
      const text = "'; drop table books; --";
      const found = query("from b in books where b.title === $0 && b.stock < $1 select b.title + $0", text, 4321).take(
        8765,
      );
      expect(found.toSql().sql).not.toMatch(/drop|4321|8765/);
      expect(found.toSql().parameters).toEqual(expect.arrayContaining([text, 4321, 8765]));
      expect(await found.toArray()).toEqual([]);
    });

    test("is one, however deep the result", async () => {
      const log = vi.fn();
      const logged = await connectModel(db.model, db.kysely, { log });
      const authors = await evaluate(
        linq.sql,
        "from a in authors where a.id === 1 select { pupils: from p in a.authors orderby p.id select from b in p.books orderby b.id select b.id }",
        logged,
      ).toArray();
      expect([authors, log.mock.calls.length]).toEqual([[{ pupils: [[7], [3, 4, 5]] }], 1]);
    });
  });

  describe("translation is cached", () => {
    const translations = async (work) => {
      const before = vi.mocked(planning.toPlan).mock.calls.length;
      await work();
      return vi.mocked(planning.toPlan).mock.calls.length - before;
    };

    test("for each call site, across values, lists and transactions", async () => {
      const find = (tables, city, list) =>
        linq.sql`from a in ${tables.authors} where a.city === ${city} && ${list}.includes(a.id) select a.id`
          .take(list.length)
          .toArray();
      expect(await translations(async () => expect(await find(db, "Paris", [3, 1])).toEqual([3]))).toBe(1);
      const again = async () => {
        expect(await find(db, "London", [1, 2, 3])).toEqual([1]);
        await db.kysely
          .transaction()
          .execute(async (trx) => expect(await find(await connectModel(db.model, trx), "", [5])).toEqual([5]));
      };
      expect(await translations(again)).toBe(0);
    });

    test("but not across values that need other SQL", async () => {
      const find = (source, value) =>
        linq.sql`from a in ${source} where a.id === ${value} || a.id / ${value} > 5.5 select a.id`.count();
      for (let round = 0; round < 2; round++) {
        const counts = [
          [db.authors, 2],
          [db.books, 7],
          [db.authors, 0],
          [db.authors, 0.5],
          [db.authors.take(0), 1],
          [db.authors, undefined],
        ];
        expect(await Promise.all(counts.map(([source, value]) => find(source, value)))).toEqual([1, 1, 6, 4, 0, 0]);
      }
    });

    test("and an outside expression is evaluated once an execution", async () => {
      const next = vi.fn().mockReturnValueOnce(1).mockReturnValueOnce(null).mockReturnValueOnce(3);
      const pupils = linq.sql`from a in ${db.authors} where a.mentorId === ${next}() group a by 1 into g from a in g orderby a.id select a.id`;
      expect([await pupils.toArray(), await pupils.toArray(), await pupils.toArray()]).toEqual([[2, 3], [1, 5], [4]]);
    });
  });

  describe("what cannot be translated", () => {
    test("is an error that shows the expression", async () => {
      const error = await query("from b in books\nwhere b.title.normalize() === ''\nselect b")
        .toArray()
        .catch((thrown) => thrown);
      expect(error).toBeInstanceOf(TranslationError);
      expect(error.code).toBe("LQ4001");
      expect(error.message).toContain("2 │ where b.title.normalize() === ''\n  │       ^^^^^^^^^^^^^^^^^^^\n");
    });

    const cyclic: any = { id: 1 };
    cyclic.self = cyclic;
    test.each([
      ["from b in books where $0(b) select b", [() => true], /cannot call it for each row/],
      ["from a in authors where a.books.some($0) select a", [() => true], /function from outside/],
      ["from b in books where b.id === $0 select b", [Promise.resolve(1)], /promise/],
      ["from b in books select b.titel", [], /no column or association 'titel'[^]*authorId/],
      ["from b in books select b[b.genre]", [], /differs from row to row/],
      ["from b in books select new Date(b.title)", [], /text as a date[^]*sqlFunction/],
      ["from b in books select b.added + ''", [], /toISOString/],
      ["from b in books select b.title.replaceAll('a', '$&')", [], /pattern/],
      ["from b in books where { a: b.id } === { a: 1 } select b", [], /identity/],
      ["from b in books from n in $0 select n", [[1, "2"]], /mixed types/],
      ["from b in books from n in $0 select n", [[cyclic]], /contains itself/],
      ["from b in books from n in $0 select n", [null], /collection is needed here, but this is null/],
      ["from b in books from n in b.title select n", [], /string as a sequence/],
      [
        "from b in books join a in authors on b.id equals a.id into g select g.select(x => x.id).union(g.select(x => x.name))",
        [],
        /a number with a string/,
      ],
      [
        `from b in books let v0 = b.id ${Array.from({ length: 40 }, (_, n) => `let v${n + 1} = v${n} * v${n}`).join(" ")} select v40`,
        [],
        /million characters/,
      ],
    ])("%s", (text, holes, message) => expect(() => query(text, ...holes).toSql()).toThrow(message));

    test("includes a query with no table, and a table under the plain tag", () => {
      expect(() => linq.sql`from n in ${[1]} select n`).toThrow(/needs a table/);
      expect(() => linq.sql`from n in ${db.nothing} select n`).toThrow(/source is undefined/);
      expect(() => linq`from b in ${db.books} select b`.toArray()).toThrow(/linq\.sql/);
    });
  });

  describe("connecting", () => {
    test("to a transaction sees its writes, and does not mix with the tables outside it", async () => {
      const work = db.kysely.transaction().execute(async (transaction) => {
        const inside: any = await connectModel(db.model, transaction);
        await inside.kysely.deleteFrom("books").execute();
        await inside.close();
        expect(await inside.books.count()).toBe(0);
        return inside.books.concat(db.books).count();
      });
      await expect(work).rejects.toThrow(/another connection or transaction/);
      expect(await db.books.count()).toBe(7);
    });

    test("to an instance with plugins ignores those that rename, and keeps withSchema", async () => {
      const renaming: any = await connectModel(db.model, db.kysely.withPlugin(new CamelCasePlugin()));
      expect(
        await linq.sql`from b in ${renaming.books} where b.id === 1 select { the_id: b.authorId }`.single(),
      ).toEqual({ the_id: 1 });
      const schema = dialect === "sqlite" ? "main" : "public";
      const scoped: any = await connectModel(db.model, db.kysely.withSchema(schema));
      expect([scoped.books.toSql().sql.includes(`from "${schema}"."books"`), await scoped.books.count()]).toEqual([
        true,
        7,
      ]);
    });

    test("with a stale model says to scaffold again", async () => {
      const stale: any = await connectModel(
        { ...db.model, tables: { gone: { name: "gone", columns: {} } } },
        db.kysely,
      );
      await expect(stale.gone.count()).rejects.toThrow(/gone[^]*linqua scaffold/);
    });
  });
});

describe("a SQLite instance of one's own", () => {
  const db = useDatabase("sqlite", librarySql);
  const lowerName = async (prepare) => {
    const kysely = new Kysely({
      dialect: new SqliteDialect({ database: prepare(new Sqlite(db.url.slice("sqlite:".length))) }),
    });
    const { authors }: any = await connectModel(db.model, kysely);
    return linq.sql`from a in ${authors} where a.id === 3 select [a.name.toLowerCase(), a.age, a.age > 1]`
      .single()
      .finally(() => kysely.destroy());
  };

  test("is told how to get the functions that it lacks", () =>
    expect(lowerName((it) => it)).rejects.toThrow(/addSqliteFunctions/));

  test("works with them, and with integers as bigints", async () =>
    expect(await lowerName((it) => addSqliteFunctions(it).defaultSafeIntegers())).toEqual(["émile", 62, true]));
});

test("connect names what is wrong with its argument or its model", async () => {
  const model = { version: 1, dialect: "sqlite", tables: {} } as const;
  const mysql = new Kysely({
    dialect: {
      createAdapter: () => new MysqlAdapter(),
      createDriver: () => new DummyDriver(),
      createQueryCompiler: () => new MysqlQueryCompiler(),
    } as any,
  });
  await expect(connectModel(model, mysql)).rejects.toThrow(/for neither/);
  await expect(connectModel(model, undefined as any)).rejects.toThrow(/but got undefined/);
  await expect(connectModel(model, "sqlite:/no/such.db")).rejects.toThrow(
    /Cannot open the SQLite database '\/no\/such.db'/,
  );
  await expect(connectModel({ ...model, version: 3 }, "sqlite::memory:")).rejects.toThrow(/format 3[^]*Update Linqua/);
  const tables: any = { t: { name: "t", columns: { c: { name: "c", type: "money" } } } };
  await expect(connectModel({ ...model, tables }, "sqlite::memory:")).rejects.toThrow(
    /'t.c' has the unknown type 'money'/,
  );
});
