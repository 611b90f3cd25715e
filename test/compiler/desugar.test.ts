import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { desugarText } from "../../compiler/desugar.js";
import * as linqua from "../../runtime/index.js";

const lines = (...parts) => parts.join("\n");
const desugared = (code, name = "main.ts") =>
  desugarText(`import { linq } from "linqua";\n${code}`, name).replace(/^.*\r?\n/, "");
const chainOf = (query) => desugared(`linq\`${query}\``).replace(/\n\s*/g, "");

describe("clauses become calls", () => {
  test.each([
    ["from x in xs select x", "from(xs).select((x) => x)"],
    [
      "from x in xs select [a = 1, , { b = 2, c: d.e, ...f }] = x",
      "from(xs).select((x) => [a = 1, , { b = 2, c: d.e, ...f }] = x)",
    ],
    ["from x in xs where x select x", "from(xs).where((x) => x)"],
    ["from x in xs from y in x.ys select { x, y }", "from(xs).selectMany((x) => x.ys, (x, y) => ({ x, y }))"],
    [
      "from x in xs let y = x.y let z = y.z select z",
      "from(xs).select((x) => ({ y: x.y })).select(({ y }) => ({ z: y.z })).select(({ z }) => z)",
    ],
    [
      "from x in xs left join y in ys on x.k equals y.k select y",
      "from(xs).leftJoin(ys, (x) => x.k, (y) => y.k, (_, y) => y)",
    ],
    [
      "from x in xs orderby x.a descending using c, x.b select x",
      "from(xs).orderByDescending((x) => x.a, c).thenBy((x) => x.b)",
    ],
    [
      "from x in xs group x.a by x.b into g select g.key",
      "from(xs).groupBy((x) => x.b, (x) => x.a).select((g) => g.key)",
    ],
    ["from { a, b } in xs where a select b", "from(xs).where(({ a }) => a).select(({ b }) => b)"],
    [
      "from [a, b = f()] in xs where a select b",
      "from(xs).select(([a, b = f()]) => ({ a, b })).where(({ a }) => a).select(({ b }) => b)",
    ],
    ["from x in xs select (from y in x select y.z).sum()", "from(xs).select((x) => from(x).select((y) => y.z).sum())"],
    ["from x in xs select \\`\\${x}\\`", "from(xs).select((x) => `${x}`)"],
  ])("%s", (query, chain) => expect(chainOf(query)).toBe(chain));

  test("an unused parameter hides no name", () =>
    expect(chainOf("from x in xs from y in ys select _.f(y)")).toBe(
      "from(xs).selectMany(() => ys, (__, y) => _.f(y))",
    ));

  test("a written type stays", () => {
    expect(desugared("linq<Row>`from x in xs select x`")).toBe("from(xs).select((x): Row => x)");
    expect(desugared("linq<G>`from x in xs group x by 1`")).toBe("from(xs).groupBy(() => 1).cast<G>()");
  });

  test("type syntax fits the file", () => {
    const code = "linq`from x in xs select <A>f<B>(<T>(y?: T): T => y!) as C`";
    expect(desugared(code, "main.tsx")).toBe("from(xs).select(() => (f<B>(<T,>(y?: T): T => y!) as A) as C)");
    expect(desugared("linq`from x in xs select (a?) => a`", "main.js")).toContain("(a) => a");
    expect(desugared("linq`from x in xs select () => { let a!: T }`", "main.js")).toContain("let a }");
    expect(desugared(code, "main.js")).toBe("from(xs).select(() => f((y) => y))");
  });
});

describe("the code around", () => {
  test.each([
    "@Component({}) export class A { constructor(@Inject(B) private b: B) {} @a.b() accessor c = 1 }",
    'import data from "./a.json" assert { type: "json" }; import x = A.B; export = x;',
    "enum E { A } namespace N { export const a = 1 } declare module 'm' {} let a; let a; await using r = f();",
  ])("may be any TypeScript: %s", (code) =>
    expect(desugared(`${code}\nlinq\`from x in xs select x\``)).toContain("from(xs)"),
  );

  test.each(["const a = 1 2;", "f(;", "1 = 2;", "const if = 1;"])("must parse: %s", (code) =>
    expect(() => desugared(`${code}\nlinq\`from x in xs select x\``)).toThrow(SyntaxError),
  );
});

describe("layout", () => {
  test("keeps the file's indentation and line ends", () =>
    expect(
      desugared(
        "if (a) {\r\n\treturn linq`\r\n\t\t\tfrom x in xs\r\n\t\t\tselect {\r\n\t\t\t\tx,\r\n\t\t\t}\r\n\t`.take(1);\r\n}",
      ),
    ).toBe("if (a) {\r\n\treturn from(xs)\r\n\t\t.select((x) => ({\r\n\t\t\tx,\r\n\t\t}))\r\n\t\t.take(1);\r\n}"));

  test("leaves the lines of a template literal as they are", () =>
    expect(desugared("linq`from x in xs\n      select \\`a\n      b\\``")).toContain("`a\n      b`"));

  test("keeps each comment once", () => {
    const query = lines(
      "// 1",
      "from /* 2 */ x in xs // 3",
      "// 4",
      "join { k /* 5 */ } in ys on x /* 6 */ .k equals k",
      "where ${a /* 7 */} // 8",
      "select /* 9 */ x // 10",
      "",
    );
    const comments = desugared(`f(linq\`${query}\`);`).match(/(?<=\/[/*] )\d+/g);
    expect(comments.map(Number).sort((a, b) => a - b)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });

  test("puts a first comment above the statement, and a last one after it", () =>
    expect(desugared(lines("const q = linq`", "  // all", "  from x in xs", "  select x.b // only b", "`;"))).toBe(
      lines("// all", "const q = from(xs)", "  .select((x) => x.b); // only b"),
    ));

  test("keeps a comment on its clause", () =>
    expect(
      desugared(lines("linq`", "  from x in xs // all", "  // only some", "  where x.a // why", "  select x.b", "`;")),
    ).toBe(lines("from(xs) // all", "  // only some", "  .where((x) => x.a) // why", "  .select((x) => x.b);")));
});

describe("imports", () => {
  const USE = "\nlinq`from x in xs select x`;";
  test.each([
    ['import { linq, range } from "linqua";', 'import { from, range } from "linqua";', "from("],
    ['import { from as f, linq } from "linqua";', 'import { from as f } from "linqua";', "f("],
    [
      'import { linq } from "linqua"; export { linq };',
      'import { from, linq } from "linqua"; export { linq };',
      "from(",
    ],
    [
      'import { linq } from "linqua"; import { from } from "rxjs";',
      'import { from as linqFrom } from "linqua"; import { from } from "rxjs";',
      "linqFrom(",
    ],
    ['import { linq } from "linqua"; Array.from([]);', 'import { from } from "linqua"; Array.from([]);', "from("],
    ['const { linq } = require("linqua");', 'const { from } = require("linqua");', "from("],
    [
      "import * as L from 'linqua'; const linq = L.linq;",
      "import { from } from 'linqua';\nimport * as L from 'linqua'; const linq = L.linq;",
      "from(",
    ],
  ])("%s", (before, after, start) =>
    expect(desugarText(before + USE, "main.ts")).toBe(`${after}\n${start}xs).select((x) => x);`),
  );

  test("a namespace is used as it is", () =>
    expect(desugarText('import * as L from "linqua";\nL.linq.async`from x in xs select x`', "main.ts")).toContain(
      "\nL.fromAsync(xs)",
    ));

  test("a range variable called from hides nothing", () =>
    expect(chainOf("from from in xs select from y in from select y")).toBe(
      "linqFrom(xs).select((from) => linqFrom(from).select((y) => y))",
    ));
});

describe("a hole", () => {
  test("is inlined where its value cannot change", () =>
    expect(
      desugared("const min = 1;\nconst f = (k) => linq`from x in ${a.b} select [${min}, ${k}, ${-1} ** 2, ${'s'}]`;"),
    ).toContain("from(a.b).select(() => [min, k, (-1) ** 2, 's'])"));

  test("otherwise gets a constant before its statement and that one's comment", () =>
    expect(desugared(lines("/** Doc. */", "export const q = linq`from x in xs select ${user.id}`;"))).toBe(
      lines("const id = user.id;", "/** Doc. */", "export const q = from(xs).select(() => id);"),
    ));

  /** Runs a program as it is and desugared. `log` records what is evaluated, and when. */
  function outcomes(code) {
    const program = `import { linq } from "linqua";\n${code}`;
    const chains = desugarText(program, "main.ts");
    expect(chains).not.toContain("linq`");
    return [program, chains].map((text) => {
      const events = [];
      const log = (value) => (events.push(JSON.stringify(value)), value);
      new Function("require", "log", transformSync(text, { loader: "ts", format: "cjs" }).code)(() => linqua, log);
      return events;
    });
  }

  test.each([
    "let n = 1; const q = linq`from x in [1, 2] select x + ${n}`; n = 10; log(q);",
    "const o = { n: 1 }; const q = linq`from x in [1, 2] select x + ${o.n}`; o.n = 10; log(q);",
    "const p = 5; log(linq`from p in [1, 2] select [p, ${p}, [1].map((q) => ${p} + q)]`);",
    "log(linq`from x in ${log([1, 2])} where x > ${log(0)} join y in ${log([2])} on x equals y select x + ${log(3)}`);",
    "log(false && linq`from x in [1] select ${log(1)}`); log(true ? 1 : linq`from x in [1] select ${log(2)}`);",
    "log([log(1), linq`from x in [1] select ${log(2)}`, linq`from x in [] select ${log(3)}`]);",
    "const f = () => linq`from x in [1, 2] select ${log(1)}`; log(0); log(f()); log(f());",
    "let i = 0; while (linq`from x in [1] where ${i++} < 2 select x`.any()) log(i);",
    "const qs = []; for (var i = 0; i < 2; i++) qs.push(linq`from x in [0] select ${i}`); log(qs);",
    "const o = { m() { return this === o } }; log(linq`from x in [${o.m}()] select [x, ${o.m}()]`);",
    "const q = linq`from x in [1, 2] select ${[]}`.toArray(); log(q[0] === q[1]);",
    "const a = log(1)\nlinq`from x in [1] select ${log(2)}`.any() ? log(3) : 0\nlog(4)\nlinq`from x in [1] select ${log(5)}`?.any()",
    "log(linq`from x in ${linq`from y in [1] select ${log(1)}`} select ${(() => { return linq`from z in [1] select ${log(2)}` })()}`);",
    "class A { n = log(1); q = linq`from x in [1] select ${this.n}` } log(0); const a = new A(); a.n = 2; log(a.q);",
    "function* g() { log(linq`from x in ${yield 1} select x + ${yield 2}`) } const it = g(); it.next(); it.next([1]); it.next(2);",
    "log(linq`from x in [1, 2] left join { k, match } in [{ k: 1, match: 3 }] on x equals k select [x, k, match]`);",
    "log(linq`from x in [1, 2] left join [k, v = ${log(7)}] in [[1]] on x equals k select [x, k, v]`);",
    "const k = 'a'; log(linq`from x in [{ a: 1 }] select [typeof${k}, ${k}in x]`);",
    "let xs = [1]; log(linq`from x in ${xs} select ${(xs = [2], 0)} + x`);",
    "let a = [1]; const f = () => (a = [2]); log(linq`from x in ${f}() join y in ${a} on 1 equals 1 select y`);",
  ])("is evaluated as the tag would: %s", (code) => {
    const [tag, chain] = outcomes(code);
    expect(tag.length).toBeGreaterThan(0);
    expect(chain).toEqual(tag);
  });
});
