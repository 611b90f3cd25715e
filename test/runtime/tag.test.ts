import { describe, expect, test, vi } from "vitest";
import { AsyncQuery, Grouping, linq, Query, range } from "../../runtime/index.js";

/** The tag on a text, in which `$0` and `$1` are holes. */
function run(text: string, ...holes: unknown[]) {
  const raw = text.split(/\$\d/);
  return linq(Object.assign([...raw], { raw }), ...holes).toArray();
}

test("a call site is compiled once, and sees each call's values", () => {
  const above = (least) => linq`from n in ${[1, 2, 3]} where n > ${least} select n`;
  const compile = vi.spyOn(globalThis, "eval");
  const one = above(1);
  expect(compile).toHaveBeenCalled();
  compile.mockClear();
  const two = above(2);
  expect(compile).not.toHaveBeenCalled();
  compile.mockRestore();
  expect([[...one], [...two]]).toEqual([[2, 3], [3]]);
});

test("a hole is a value, never code", () => {
  expect(run("from n in $0 select $1", [1], "n); throw 1; (")).toEqual(["n); throw 1; ("]);
});

test.each([
  ["from n in [1] select typeof$0", ["number"]],
  [
    "from $hole in [1] from $linqua in [2] from $row in [3] let [a] = [$row] select (from x in [a] select x + $hole + $linqua + $0).sum()",
    [13],
  ],
  ["from sink in [1] from limit in [2] from table in [3] orderby sink select sink + limit + table", [6]],
  ["from Infinity in [1] select (from x in [3, 2] orderby x select x + Infinity).toArray()", [[3, 4]]],
  ["from x in [1] select x + 1 into x select x * 2", [4]],
  ["from n in [1] where Number(n) let Number = 5 select Number", [5]],
  ["from n in [1, 2] select () => n into f select f()", [1, 2]],
  ["from { a, b = a + $0, ...rest } in [{ a: 1, c: 2 }] select [b, rest]", [[8, { c: 2 }]]],
  ["from n in [1, 2] left join { k, v } in [{ k: 1, v: 5 }] on n equals k select v", [5, undefined]],
  ["from n in [1] join [k] in [[1, 2]] on n equals k into g select g.toArray()", [[[1, 2]]]],
  ["from n in [1, 2, 3] orderby n descending orderby n % 2 select n", [2, 3, 1]],
  ["from n in [1, 1, 2] group n by n into g where g.count() > 1 select g.key", [1]],
  ["from n in [1, 1, 2] group n by n into g select g.count(x => x > 1)", [0, 1]],
  [String.raw`from s in ["a1"] select \`\${s.match(/\d/)}\n\` // note`, ["1\n"]],
])("%s", (text, expected) => expect(run(text, 7)).toEqual(expected));

test.each([
  "n as number",
  "n! satisfies number",
  "<number>n",
  "new Set<number>([n]).size",
  "[n].map<number>((x) => x)[0]",
  "((x?) => x)(n)",
  "((x?: number, { y }: any = { y: 0 }) => x! + y)(n)",
  "[n]?.at?.<number>(0)",
  "(n as {\n a: 1 } as any)",
  "(<T,>(x: T): T => x)(n)",
  "(() => { type A = number; interface B {} enum C { a = 1 } return C.a; })()",
  "new (class { constructor(public v) {} })(n).v",
  "(from m in [n] as number[] select m!).first()",
])("strips the types of %s", (expression) => expect(run(`from n in [1] select ${expression}`)).toEqual([1]));

test("queries as long and as deep as the limits allow run", () => {
  const clauses = range(1, 66).select((n) => `from x${n} in [1] orderby x${n} join y${n} in [1] on x0 equals y${n}`);
  expect(run(`from x0 in [1] ${[...clauses].join(" ")} select x0 + y66`)).toEqual([2]);
  const deep = range(0, 30).aggregate("1 as number", (inner, n) => `(from x${n} in [1] select ${inner}).sum()`);
  expect(run(`from x in [1] select ${deep}`)).toEqual([1]);
});

test("groups, join groups and nested queries are queries", () => {
  expect(linq`from n in ${[1]} group n by n`.first()).toBeInstanceOf(Grouping);
  const row = linq`from n in ${[1]} join m in ${[1]} on n equals m into g select [g, from x in g select x]`.first();
  expect(row).toEqual([expect.any(Query), expect.any(Query)]);
});

test("sources and comparers are evaluated once, when the query is made, and the rest for each reading", () => {
  const log = [];
  const note = (name, value) => (log.push(name), value);
  const query = linq`
    from a in ${note}("first", [1]) from b in ${note}("inner", [1])
    join c in ${note}("join", [1]) on a equals c orderby a using ${note}("using", () => 0) select a`;
  expect(log).toEqual(["first", "join", "using"]);
  expect([...query, ...query]).toEqual([1, 1]);
  expect(log.slice(3)).toEqual(["inner", "inner"]);
});

test("a limit reaches the sort, which then compares far less, unless a later clause drops rows", () => {
  let comparisons = 0;
  const compare = (a, b) => (comparisons++, a - b);
  const rows = range(0, 1000).select((n) => (n * 617) % 1000);
  expect(linq`from n in ${rows} orderby n using ${compare} let m = -n select m`.skip(1).take(2).toArray()).toEqual([
    -1, -2,
  ]);
  expect(comparisons).toBeLessThan(1200);
  expect(linq`from n in ${rows} orderby n where n > 500 select n`.first()).toBe(501);
  expect(linq`from n in ${rows} orderby n join m in ${[7]} on n equals m select n`.first()).toBe(7);
  expect(linq`from n in ${rows} orderby n from m in ${range}(0, n) select n`.first()).toBe(1);
});

describe("errors", () => {
  test("a syntax error shows its place in the query", () => {
    const make = () => linq`
  from p in ${[]}
  join v in ${[]} on v.id equals p.id
  select v`;
    expect(make).toThrow(SyntaxError);
    expect(make).toThrow(
      [
        "'v' is not in scope on the left of 'equals'.",
        "",
        "2 │   from p in ${0}",
        "3 │   join v in ${1} on v.id equals p.id",
        "  │                     ^",
        "The left key is for",
      ].join("\n"),
    );
  });

  test("a long line is cut around the place", () => {
    expect(() => run(`from n in [${"1, ".repeat(500)}] select oops`)).toThrow(/\n1 │ .{50}oops\n  │ {51}\^{4}\n/);
  });

  test.each(["minimum", "this", "name", "process", "arguments"])("the outside name %s is refused at once", (name) => {
    expect(() => run(`from n in [] where n > ${name} select n`)).toThrow(
      new RegExp(`'${name}' is not a range variable[^]*\\$\\{${name}\\}.*'linqua run'`),
    );
  });

  test("globals need no hole", () => {
    expect(run("from n in [1] select [Math.max(n), undefined, typeof Intl, typeof URL]")).toEqual([
      [1, undefined, "object", "function"],
    ]);
  });

  test("what only the engine refuses is a syntax error with the query", () => {
    expect(() => run("from n in [1] select () => { let a; let a; }")).toThrow(/already been declared[^]*1 │ from n in/);
  });

  test("a bad source names its clause", () => {
    expect(() => linq`from c in ${null} select c`).toThrow("The source of 'from c in ${…}' is null");
    expect(() => linq`from c in ${[]} join o in ${5} on c equals o select c`).toThrow("'join o in ${…}' is 5");
    expect(() => run("from c in [{}] from o in c.orders select o")).toThrow("'from o in c.orders' is undefined");
  });

  test("a call that is no tagged template is refused", () => {
    expect(() => linq("from n in [1] select n")).toThrow("'linq' is a template tag.");
  });
});

describe("linq.async", () => {
  const later = async (value) => value;

  test("awaits in every clause", async () => {
    const query = linq.async`
      from n in await ${later}([1, 2, 3])
      from { m = await ${later}(n) } in ${later}([{}])
      let k = await ${later}(m)
      where await ${later}(k > 1)
      join j in await ${later}([2, 3]) on await ${later}(k) equals await ${later}(j)
      orderby await ${later}(j) using await ${later}((a, b) => b - a)
      group await ${later}(j) by await ${later}(0) into g
      select (from x in await ${later}(g) select x * 10).toArray()`;
    expect(query).toBeInstanceOf(AsyncQuery);
    expect(await query.toArray()).toEqual([[30, 20]]);
  });

  test("awaits a condition, but leaves a promise that a let holds", async () => {
    const query = linq.async`from n in ${[1, 2]} where ${later}(n > 1) let p = ${later}(await n) select p instanceof Promise`;
    expect(await query.toArray()).toEqual([true]);
  });
});

test("an exception is the user's own object, unchanged, and its trace names the clause", async () => {
  const frozen = Object.freeze(new Error("mine"));
  const { stack } = frozen;
  const fail = () => {
    throw frozen;
  };
  await expect(async () => linq`from n in ${[1]} where ${fail}() select n`.first()).rejects.toBe(frozen);
  await expect(linq.async`from n in ${[1]} where ${fail}() select n`.first()).rejects.toBe(frozen);
  expect(frozen.stack).toBe(stack);
  const trace = () => new Error().stack;
  expect(linq`from n in ${[1]} select ${trace}()`.first()).toMatch(/at select \$\{…\}\(\) \(linq:.*tag.test.ts:\d+/);
});

test("a tag runs where the engine gives no trace", () => {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  const query = linq`from n in ${[1]} select n`;
  Error.stackTraceLimit = stackTraceLimit;
  expect([...query]).toEqual([1]);
});
