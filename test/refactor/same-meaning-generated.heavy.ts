// Runs generated programs before and after every rewrite that the server offers, and compares all that they log.
// REWRITE_RUNS and REWRITE_SEED make a longer or another search.
import fc from "fast-check";
import { expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { expectSameAfterRewrites, HEAD, run } from "./programs.js";

const editor = useEditor();
const numRuns = Number(process.env.REWRITE_RUNS ?? 36);
const seed = Number(process.env.REWRITE_SEED ?? 1);

/** Numbers made of a row `@`. `#name` is a name that a query may pass through a hole. */
const READING = [
  "@.id",
  "@.n + #limit",
  "#twice(@.n)",
  "(#prices.get(@.id) ?? 0)",
  "Number(#plain.test(@.name))",
  "@.name.split('').length",
  "Math.max(...@.m.values())",
  "#count",
  "#as[0].n",
];
const ACTING = [
  "#log(@.id)",
  "#api.get(@.name)",
  "Number(#moving.test(@.name))",
  "#bump(@)",
  "#bump(#as[0])",
  "#next()",
  "#meter.now",
  "(#bs.length < 5 ? #bs.push(@) : 0)",
];
const value = fc.oneof(
  { arbitrary: fc.constantFrom(...READING), weight: 3 },
  { arbitrary: fc.constantFrom(...ACTING), weight: 1 },
);
/** A shape's `%` and `~` are two values, so that each can come again. */
const filled = (...shapes) =>
  fc
    .tuple(fc.constantFrom(...shapes), value, value)
    .map(([shape, x, y]) => shape.replaceAll("%", x).replaceAll("~", y));

const query = fc
  .tuple(
    fc.constantFrom("#as", "#as", "${log(as)}", "${from(bs).select(log)}"),
    fc.array(
      filled(
        "where «%» > 0 && % < 9",
        "let v$ = ~ + «%»",
        "orderby «%», ~",
        "orderby % take 2 orderby ~",
        "orderby % orderby ~ descending",
        "from b$ in #bs where «a.id» === b$.id",
        "from b$ in #bs where «a.tags[0]» === b$.tags[0] && ~ >= 0",
        "join { id: k$, n: m$ } in #bs on «%» equals k$",
        "where (from t$ in a.tags select ~).«count()» > 0",
        "skip ${next()}",
        "take #limit // ${log(7)}\n",
        "skip while «%» > 2",
        "take while «%» < 4",
        "distinct by «%»",
      ),
      { minLength: 1, maxLength: 3 },
    ),
    filled("select [«%», ~, %]", "select «%» distinct", "group % by «~»", "select [${count}, count++, «%»] take 2"),
    fc.infiniteStream(fc.boolean()),
  )
  .map(([source, clauses, end, isHole]) => {
    const numbered = clauses.map((clause, index) => clause.replace(/\$(?!\{)/g, index));
    const text = ["from a in", source, ...numbered, end].join(" ").replaceAll("@", "a");
    return `«linq»\`${text.replace(/#(\w+)/g, (_, name) => (isHole.next().value ? `\${${name}}` : name))}\``;
  });

const chainOf = (start, steps, end) =>
  fc
    .tuple(fc.array(filled(...steps), { maxLength: 2 }), filled(...end))
    .map(([calls, last]) => `«${start}»${calls.join("")}${last}`.replaceAll("@", "a").replaceAll("#", ""));
const chain = fc.oneof(
  chainOf("bs", [".filter((a) => % > 0)", ".flatMap((a) => [a, as[% ? 0 : 1]])"], [".map((a) => [%, ~])"]),
  chainOf(
    "from(as)",
    [
      ".where((a) => %)",
      ".where(({ n }) => bump(as[0]) > n)",
      ".orderBy((a) => { const k = %; return k; })",
      ".take(next() + 2)",
    ],
    [
      ".select((a) => ({ a, k: % })).where((r) => r.k).select(({ a, k }) => [k, ~])",
      ".select(({ n }) => n).distinct()",
      ".groupBy((a) => %, (a) => ~)",
    ],
  ),
);

const program = fc
  .tuple(
    fc.oneof({ arbitrary: query, weight: 2 }, chain),
    fc.constantFrom(
      "const q = QUERY; count += 10; log(q); log([...q]);",
      "const q = from(QUERY); log(q.«count»() > 0);",
      "function make() { return QUERY; } log([log(1), make()]); log(make());",
    ),
  )
  .map(
    ([expression, use]) => `${use.replace("QUERY", () => expression)} log([count, as, bs.length, moving.lastIndex]);`,
  );

test("a program does the same after each rewrite that is offered", { timeout: 3_600_000 }, async () => {
  const made = new Set();
  await fc.assert(
    fc.asyncProperty(program, async (code) => {
      const document = editor.open("main.ts", HEAD + code);
      expect(run(document.text).at(-1), code).toBeInstanceOf(Array);
      for (const [index, range] of document.ranges.entries()) {
        const only = index === 0 ? undefined : ["quickfix", "refactor.extract"];
        for (const title of await expectSameAfterRewrites(editor, document, range, only))
          made.add(title.replace(/ \d+ .*/, ""));
      }
      for (const { range, severity } of await document.diagnostics()) {
        if (severity !== 2) continue;
        const start =
          document.text.split("\n").slice(0, range.start.line).join("\n").length + 1 + range.start.character;
        await expectSameAfterRewrites(editor, document, { start, end: start }, ["quickfix"]);
      }
      for (const title of await expectSameAfterRewrites(editor, document, document.ranges[0], ["source.fixAll"]))
        made.add(title);

      const variable = document.text.indexOf("from a in", HEAD.length);
      for (const newName of variable < 0 ? [] : ["count", "take"]) {
        const position = document.positionAt(variable + "from ".length);
        const edit = await document.request("rename", { position, newName }).catch((error) => {
          expect(error.message).toMatch(/already means|Expected|cannot/);
        });
        if (edit) expect(run(editor.applied(edit)["main.ts"]), code).toEqual(run(document.text));
        if (edit) made.add("Rename");
      }
    }),
    { seed, numRuns, endOnFailure: true },
  );
  expect([...made]).toEqual(
    expect.arrayContaining([
      "Convert to 'join'",
      "Convert to query syntax",
      "Desugar to method syntax",
      "Introduce 'let'",
      "Introduce 'let' for all",
      "Rename",
      "Turn bare names into holes",
      "Use 'any'",
      "Write the holes and row types of all queries",
    ]),
  );
});
