// Where SQL means something other than JavaScript. The traps state their rows; the rest are held against memory.
import { describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { dialects, useDatabase } from "./databases.js";
import { bothWays, evaluate, librarySql } from "./library.js";

describe.each(dialects)("%s", (dialect) => {
  const db = useDatabase(dialect, `${librarySql} analyze;`);
  const rows = (text, ...holes) => evaluate(linq.sql, text, db, holes).toArray();
  const authorIds = (condition, ...holes) =>
    rows(`from a in authors where ${condition} orderby a.id select a.id`, ...holes);

  describe("known traps", () => {
    test("!== keeps the null rows", async () => {
      expect(await authorIds('a.city !== "Paris"')).toEqual([1, 2, 5, 6]);
      expect(await authorIds("a.city !== $0", null)).toEqual([1, 3, 4, 5]);
      expect(await authorIds("!(a.age > 30)")).toEqual([2, 4, 5]);
    });

    test("a negated includes keeps the null rows", async () => {
      expect(await authorIds("!$0.includes(a.city)", ["Paris", "London"])).toEqual([2, 5, 6]);
      expect(await authorIds("!$0.includes(a.city)", ["Paris", null])).toEqual([1, 5]);
      expect(await authorIds('!["Paris", "London"].includes(a.city)')).toEqual([2, 5, 6]);
      expect(await authorIds('!a.city?.includes("ar")')).toEqual([1, 2, 5, 6]);
    });

    test("the null group has its members", async () => {
      const groups = await rows("from a in authors orderby a.id group a.id by a.city");
      expect(JSON.parse(JSON.stringify(groups[1]))).toEqual({ key: null, items: [2, 6] });
      expect(
        await rows(
          "from a in authors group a by a.city into g where g.key === null from m in g orderby m.id select m.id",
        ),
      ).toEqual([2, 6]);
    });

    test("7 / 2 is 3.5", async () =>
      expect(await rows("from b in books where b.id === 1 select [b.stock / 2, b.stock / b.id / $0]", 2)).toEqual([
        [3.5, 3.5],
      ]));

    test("dividing by zero is no error", async () =>
      expect(
        await rows(
          "from b in books where b.id === 2 select [b.id / b.stock, -b.id / b.stock, b.stock / b.stock, b.id % b.stock]",
        ),
      ).toEqual([[Infinity, -Infinity, NaN, NaN]]));

    test("patterns are plain characters, and case counts", async () => {
      expect(await authorIds('a.name.includes("%")')).toEqual([4]);
      expect(await authorIds("a.name.includes($0) || a.name.endsWith($0)", "_")).toEqual([4]);
      expect(await authorIds('a.name.startsWith("a")')).toEqual([2]);
      expect(await rows("from b in books where b.title.startsWith($0) select b.id", "a*b?[")).toEqual([5]);
      expect(await rows("from b in books where b.title.startsWith($0) select b.id", "*")).toEqual([]);
    });

    test("a sum of nothing is 0 inside arithmetic too", async () =>
      expect(
        await rows("from a in authors where a.id === 5 select (from b in a.books select b.price).sum() + 1"),
      ).toEqual([1]));

    test("order survives take in a subquery", async () => {
      const top = evaluate(linq.sql, "from b in books orderby b.stock descending, b.id select b", db).take(4);
      expect(await rows("from b in $0 where b.id !== 1 select b.id", top)).toEqual([6, 5, 3]);
    });

    test("a left join to a projection with a constant gives undefined", async () =>
      expect(
        await rows(`from a in authors where a.id === 2 || a.id === 5
          left join x in (from b in books select { by: b.authorId, one: 1 }) on a.id equals x.by
          orderby a.id select { x, one: x?.one }`),
      ).toStrictEqual([
        { x: { by: 2, one: 1 }, one: 1 },
        { x: undefined, one: undefined },
      ]));

    test("strings and numbers are tested for truth as JavaScript does", async () => {
      expect(await authorIds("a.city")).toEqual([1, 3, 4]);
      expect(await authorIds("!a.age")).toEqual([2, 4]);
      expect(await rows('from a in authors orderby a.id select a.city || "?"')).toEqual([
        "London",
        "?",
        "Paris",
        "Paris",
        "?",
        "?",
      ]);
    });

    test("null and undefined stay apart", async () =>
      expect(await rows("from a in authors where a.id <= 6 orderby a.id select a.mentor?.mentorId")).toStrictEqual([
        undefined,
        null,
        null,
        1,
        undefined,
        3,
      ]));

    test("32-bit columns do not overflow", async () =>
      expect(await rows("from b in books where b.id === 6 select b.stock * 1000000000 * b.stock")).toEqual([144e9]));

    test("case is changed beyond ASCII", async () =>
      expect(
        await rows("from a in authors where a.id === 3 select [a.name.toLowerCase(), (a.name + 'ß').toUpperCase()]"),
      ).toEqual([["émile", "ÉMILESS"]]));

    test("a nested operator that needs an element throws where there is none", async () => {
      await expect(rows("from a in authors select { most: (from b in a.books select b.stock).max() }")).rejects.toThrow(
        /no element, for 'most'/,
      );
      await expect(rows("from a in authors select (from b in a.books select b).first().title")).rejects.toThrow(
        /no element/,
      );
      await expect(rows("from a in authors select (from b in a.books select b.id).singleOrDefault()")).rejects.toThrow(
        /more than one/,
      );
    });
  });

  const SORTED = "(from b in a.books orderby b.id select b)";
  test.each([
    // Bindings and objects
    "from { id, city = 'none', ...rest } in authors orderby id select { id, city, rest }",
    "from a in authors orderby a.id let [x, , y = 5, ...z] = [a.id, 0, a.mentor?.id, a.name] select { x, y, z }",
    "from b in books orderby b.id select { id: -1, ...b.author.mentor ?? { id: 0, name: '', city: null, age: 0, mentorId: 0, born: null }, ['t']: b['title'] }",
    "from a in authors orderby a.id select { ['__proto__']: a.id, A: a.name, a: a.age, true: a.id > 2, 'x y': a.city, 0: 1 }",
    "from a in authors orderby a.id select a.age ?? 'unknown'",
    "from a in authors orderby a.id select a.mentor ? { kind: 'pupil', of: a.mentor.name } : { kind: 'free' }",
    "from a in authors orderby a.id select a.mentor && a.mentor.name",
    "from a in authors orderby a.id select [typeof a.city, typeof a.mentor?.age, `${a.name}/${a.age}/${a.mentor?.city}`]"
      .replaceAll("${", "\\${")
      .replaceAll("`", "\\`"),
    "from a in authors from b in books where b.author === a && a.mentor !== b.author.mentor?.mentor orderby b.id select b.id",
    // Arrays' methods
    "from a in authors orderby a.id select [a.books.length, a.books.some(b => b.inPrint), a.books.every(b => b.stock > 0)]",
    `from a in authors orderby a.id let all = ${SORTED}.toArray() select { first: all[0]?.id, last: all.at(-1), found: all.find(b => !b.inPrint)?.title }`,
    `from a in authors orderby a.id select ${SORTED}.toArray().filter(b => b.stock).map(b => b.genre).join(" | ")`,
    `from a in authors orderby a.id select ${SORTED}.toArray().slice(1, 2).flatMap(b => [b.id, b.stock])`,
    "from a in authors orderby a.id from n in [a.id, a.age, 1.5] select n",
    // Queries' operators
    `from a in authors orderby a.id select ${SORTED}.orderByDescending(b => b.inPrint).thenBy(b => b.price).select(b => b.id).reverse()`,
    `from a in authors where a.books.length orderby a.id let all = ${SORTED} select [all.minBy(b => b.price).id, all.maxBy(b => b.price).id, all.last().id, all.average(b => b.price)]`,
    `from a in authors orderby a.id select ${SORTED}.groupBy(b => b.genre, b => b.id)`,
    `from a in authors orderby a.id from b in ${SORTED}.take(2) select { a: a.id, b, mentor: b.author.mentor?.name }`,
    `from a in authors orderby a.id let top = (from b in a.books orderby b.id select { b, all: from c in b.author.books orderby c.id select c.id }).firstOrDefault() select [top?.b.author.name, top?.all.count(), top?.all]`,
    "from b in books orderby b.id group b by b.author into g select { who: g.key.name, mentor: g.key.mentor?.name, n: g.key.books.length, over: g.count(b => b.stock > g.average(x => x.stock)) }",
    "from b in books orderby b.id group b by b.genre into g group g by g.count() into h select { size: h.key, stock: h.sum(g => g.sum(b => b.stock)), h }",
    // A key that depends on two selects, which PostgreSQL would not compute again for each outer row
    "from x in books orderby x.id select (from a in authors left join b in books on a.books.some(c => c.inPrint === x.inPrint) equals b.inPrint select b).count(b => b !== undefined)",
    // Functions
    "from b in books orderby b.id select [Math.sqrt(b.stock), Math.log(b.stock), Math.log10(b.id), Math.log2(b.id), Math.exp(b.id), b.stock ** 2, Math.pow(b.stock, -0.5), Math.pow(b.stock, -1)]",
    "from b in books orderby b.id select [Math.sin(b.id), Math.cos(b.id), Math.tan(b.id), Math.atan(b.id), Math.asin(b.stock / 7), Math.acos(b.stock / 7), Math.round(b.price), Math.round(b.stock / 2)]",
    "from b in books orderby b.id select [b.stock & 6, b.stock | 8, Number.isInteger(b.price), Number.isNaN(b.price / b.stock), String(b.price), Boolean(b.genre), b.stock.toString(), Number(b.inPrint)]",
    "from b in books orderby b.id select [b.title[1], b.title[b.stock], b.title.padEnd(b.stock, '.'), b.title.concat('!', b.id), b.title.trimStart(), b.title.substring(b.stock, 1), b.title.slice(b.stock, Infinity)]",
    "from b in books where b.added orderby b.id select [b.added.getTime(), b.added.getUTCMinutes(), new Date(b.added.getTime() + 86400000), new Date(b.added.valueOf() - 1).toJSON(), b.added - b.added]",
  ])("as in memory: %s", async (text) => {
    const { fromDatabase, fromMemory } = await bothWays(db, text, { ordered: true });
    expect(fromDatabase).toStrictEqual(fromMemory);
  });

  describe("outside values", () => {
    test("a list may be empty, or longer than any limit on parameters", async () => {
      expect(await authorIds("$0.includes(a.id)", [])).toEqual([]);
      expect(await authorIds("!$0.includes(a.id)", [])).toHaveLength(6);
      expect(
        await authorIds(
          "$0.includes(a.id)",
          Array.from({ length: 200_000 }, (_, index) => index * 2),
        ),
      ).toEqual([2, 4, 6]);
    });

    test("a list's items are compared strictly", async () => {
      expect(await authorIds("$0.includes(a.id)", ["1", 2, 3.5, true])).toEqual([2]);
      expect(
        await authorIds("$0.has(a.name) || $1.has(a.id)", new Set([" O'Neil ", '"']), new Map([[1, "x"]])),
      ).toEqual([1, 6]);
      expect(await authorIds("$0.includes(a.born)", [new Date("1840-04-02")])).toEqual([3, 6]);
    });

    test("a list of objects is a source", async () => {
      const rates = [
        { genre: "novel", tax: { rate: 0.5 }, unused: () => {} },
        { genre: "science", tax: { rate: 2 } },
      ];
      expect(
        await rows(
          "from r in $0 join b in books on r.genre equals b.genre orderby b.id select b.stock * r.tax.rate",
          rates,
        ),
      ).toEqual([14, 0, 1, -1.5]);
      expect(await rows("from r in $0 join b in books on r.genre equals b.genre select r.tax.rate", [])).toEqual([]);
    });

    test("what needs no row is computed by the program", async () => {
      const options = { least: () => 30, cities: [{ name: "Paris" }] };
      expect(
        await authorIds("a.age > $0.least() && $0.cities.map(({ name }) => name).includes(a.city)", options),
      ).toEqual([3]);
      expect((await rows("from a in authors select { options: $0 }", options))[0].options).toBe(options);
    });

    test("a side that they rule out is neither evaluated nor sent", async () => {
      const byCity = (filter) =>
        linq.sql`from a in ${db.authors} where !${filter} || a.city === ${filter}.city select a.id`;
      expect(byCity(undefined).toSql().sql).not.toContain("where");
      expect(await byCity({ city: "London" }).toArray()).toEqual([1]);
    });

    test("another query's summary is a subquery", async () => {
      const ages = linq.sql`from a in ${db.authors} select a.age`;
      expect(await authorIds("a.age === $0.max() || a.id === $0.count() - 1", ages)).toEqual([3, 5]);
    });

    test("a generator is read once, and refused the second time", async () => {
      const query = linq.sql`from id in ${new Set([3, 1]).values()} join a in ${db.authors} on id equals a.id select a.name`;
      expect(await query.toArray()).toEqual(["Émile", "Ada"]);
      await expect(query.toArray()).rejects.toThrow(/read already/);
    });
  });

  test("a nested row may have more members than a function takes arguments", async () => {
    const members = Array.from({ length: 250 }, (_, index) => `m${index}: b.id + ${index}`);
    const [[row]] = await rows(`from a in authors where a.id === 2 select from b in a.books select { ${members} }`);
    expect([row.m0, row.m100, row.m249]).toEqual([7, 107, 256]);
  });

  test("Math.random() shuffles", async () => {
    const orders = await Promise.all(
      Array.from({ length: 20 }, () => rows("from b in books orderby Math.random() select b.id")),
    );
    expect(new Set(orders.map(String)).size).toBeGreaterThan(1);
  });
});
