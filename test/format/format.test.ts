import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdits } from "../../compiler/code.js";
import { formatQueries } from "../../compiler/format/index.js";
import { NO_MODULES } from "../../compiler/source/exports.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates } from "../../compiler/templates.js";
import { queries } from "../loops/generate.js";
import { SAMPLE_QUERIES } from "../support/sample-queries.js";

const IMPORT = 'import { linq } from "linqua";\n';
const templatesOf = (text) => findTemplates(new SourceFile("a.ts", text), NO_MODULES);
const format = (text) => applyEdits(text, formatQueries(new SourceFile("a.ts", text), templatesOf(text)));
/** In these cases `«` and `»` stand for a query's backticks, and `#{` for `${`. */
const spelt = (text) =>
  IMPORT + text.replace(/^\n/, "").replaceAll("«", "linq`").replaceAll("»", "`").replaceAll("#{", "${");

function expectFormat(before, after = before) {
  expect(format(spelt(before))).toBe(spelt(after));
  expect(format(spelt(after))).toBe(spelt(after));
}

test("puts one clause on a line, and `into` after its clause", () =>
  expectFormat(
    "q = «from  c in#{cs} left   join o in os on c.id   equals o.c let n=1 where(n) orderby a  descending,b group o by c\ninto g select g».take(1);",
    `
q = «
  from c in #{cs}
  left join o in os on c.id equals o.c
  let n = 1
  where (n)
  orderby a descending, b
  group o by c into g
  select g
».take(1);`,
  ));

test("indents nested queries, and opens the lists that hold them", () =>
  expectFormat(
    "«from c in cs let all = from o in c.os select o where (from o in all select o).any() select { c, n: sum(from o in all select o.n), m: all.max(o => from i in o select i) }»",
    `
«
  from c in cs
  let all =
    from o in c.os
    select o
  where (
    from o in all
    select o
  ).any()
  select {
    c,
    n: sum(
      from o in all
      select o.n
    ),
    m: all.max(
      o =>
        from i in o
        select i
    )
  }
»`,
  ));

test("keeps comments where they were, and one blank line", () =>
  expectFormat(
    "«// first\nfrom x in xs // beside\n\n\n      /**\n       * above\n       */\n where x /* inline */ select x // last\n// below\n»",
    `
« // first
  from x in xs // beside

  /**
   * above
   */
  where x /* inline */
  select x // last
  // below
»`,
  ));

test("moves the later lines of an expression with it, but not those of a literal", () =>
  expectFormat(
    `
function f() {
    return «from x in #{[
        1,
    ]} where x > 0
&& x < 9 select {
a: x.list
  .at(0),
b: \\\`one
 two\\\`, c: /[({]/,
}»;
}`,
    `
function f() {
    return «
        from x in #{[
            1,
        ]}
        where x > 0
            && x < 9
        select {
            a: x.list
              .at(0),
            b: \\\`one
 two\\\`, c: /[({]/,
        }
    »;
}`,
  ));

test("formats a query in a hole, and two on a line", () =>
  expectFormat(
    "f(«from a in #{«from b in bs select b»} select a», «from c in cs select c»);",
    `
f(«
  from a in #{«
    from b in bs
    select b
  »}
  select a
», «
  from c in cs
  select c
»);`,
  ));

test("does not part `return` from its query", () =>
  expectFormat(
    "«from a in as select () => { return from b in a select b; }»",
    "«\n  from a in as\n  select () => { return from b in a\n    select b; }\n»",
  ));

test("follows the file's tabs and line ends", () =>
  expect(format("import { linq } from 'linqua';\r\nif (a)\r\n\tlinq`from x in xs select x`;\r\n")).toContain(
    "\tlinq`\r\n\t\tfrom x in xs\r\n\t\tselect x\r\n\t`;",
  ));

test.each([
  ["an error", "«from x in xs where»"],
  ["a directive that speaks of its whole line", "// @ts-expect-error\n«from x in xs select x.nmae»"],
  ["another tag", "sql`from x in xs select x`"],
])("leaves alone a template with %s", (_, text) => expectFormat(text));

test("changes only white space, gives each clause a line, and is done the first time", () => {
  const gap = fc.constantFrom(
    " ",
    " ",
    " ",
    " ",
    "  ",
    "\n",
    "\n\t",
    "\n\n\n     ",
    " /* c */ ",
    " // c\n",
    "\n /*\n* c\n*/",
  );
  const scattered = (query, gaps) =>
    query.replace(/(?<!\/\/.*|return|\)|:)\s(?!=>|as )/g, (_, at) => gaps[at % gaps.length]);
  const query = fc.oneof(queries(false), fc.constantFrom(...SAMPLE_QUERIES));
  fc.assert(
    fc.property(query, fc.array(gap, { minLength: 1 }), (text, gaps) => {
      const before = `${IMPORT}{\n  f(linq\`${scattered(text, gaps)}\`);\n}`;
      fc.pre(templatesOf(before)[0].query.errors.length === 0);
      const after = format(before);
      expect(after.replace(/\s/g, "")).toBe(before.replace(/\s/g, ""));
      expect(format(after)).toBe(after);
      const { source, tree, errors } = templatesOf(after)[0].query;
      expect(errors).toEqual([]);
      for (const { start } of tree.clauses.filter(({ kind }) => kind !== "Into"))
        expect(source.text.slice(0, start)).toMatch(/\n {4}(?:\/\*[^/]*\/ )*$/);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test("gives skip, take and distinct their lines, and leaves a hole in a comment as it is", () =>
  expectFormat(
    "«from c in cs take   while c // skip #{ n }\ndistinct  by c.a select c distinct skip #{n} take 2 into d select #{d}»",
    `
«
  from c in cs
  take while c // skip #{ n }
  distinct by c.a
  select c
  distinct
  skip #{n}
  take 2 into d
  select #{d}
»`,
  ));

test("keeps them after their select where a new line would start a statement", () =>
  expect(format(spelt("«from c in cs select () => { return from o in c select o distinct take (2) }»"))).toMatch(
    /\n +select o distinct take \(2\) }/,
  ));

test("moves a hole's lines with its own clause, after a hole in a comment", () =>
  expectFormat(
    "«from c in cs /* #{«from a in b select a»} */ select #{f(\n  1,\n)}»",
    "«\n  from c in cs /* #{«from a in b select a»} */\n  select #{f(\n    1,\n  )}\n»",
  ));
