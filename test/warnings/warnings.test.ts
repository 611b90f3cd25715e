import { describe, expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { parseMarks } from "../support/marks.js";
import { IMPORTS } from "../support/project.js";

const editor = useEditor({
  "linqua.json": {},
  "strict/linqua.json": { warnings: { "bare-name": "error", "query-only-import": "off" } },
});
const HEAD = `${IMPORTS}export const data = [people, shapes, visits];\n`;
const inQuery = (query, tag = "linq") => `export const q = ${tag}\`${query}\`;`;

/** The marked ranges have the only diagnostics. With `fixed` null there must be no fix. */
async function expectWarning(code, marked, fixed, { head = HEAD, name = "query.ts" } = {}) {
  const document = editor.open(name, head + marked);
  const found = await document.diagnostics();
  expect(document.marked(found.map(({ range }) => range)), found.map((it) => it.message).join()).toBe(head + marked);
  expect(found.map((it) => it.code)).toEqual(parseMarks(marked).ranges.map(() => code));
  if (found.length === 0) return;
  const fixes = (await document.actions(["quickfix"])).map(({ edit }) => editor.applied(edit)[name]);
  expect(fixes).toEqual(fixed === null ? [] : [head + fixed]);
  if (fixed !== null && found.length === 1) expect(await editor.open(name, fixes[0]).diagnostics()).toEqual([]);
}

const inQueries = (code, cases) =>
  test.each(cases.map(([query, fixed = null]) => [query, fixed]))("%s", (query, fixed) =>
    expectWarning(code, inQuery(query), fixed && inQuery(fixed)),
  );
const inCode = (code, cases, options) =>
  test.each(cases.map(([text, fixed = null]) => [text, fixed]))("%s", (text, fixed) =>
    expectWarning(code, text, fixed, options),
  );

describe("overridden-orderby", () =>
  inQueries("LQ5001", [
    [
      "from p in people orderby p.name descending, p.id where p.age > 1 «orderby» p.age select p",
      "from p in people where p.age > 1 orderby p.age, p.name descending, p.id select p",
    ],
    [
      "from p in people\n  orderby p.name // first\n  «orderby» p.age // second\n  select p",
      "from p in people\n  // first\n  orderby p.age, p.name // second\n  select p",
    ],
    ["from p in people orderby p.tags.pop() «orderby» p.tags.length select p"],
    ["from p in people orderby visits.length + p.id let visits = p.tags «orderby» visits.length select p"],
    ["from p in people orderby p.name group p by p.age into g orderby g.key select g"],
  ]));

describe("prefer-join", () => {
  inQueries("LQ5002", [
    [
      "from p in people from v in visits where «v.personId === p.id» select v",
      "from p in people join v in visits on p.id equals v.personId select v",
    ],
    [
      "from p in people\n  from v in ${visits}\n  where v.seconds > 1 && («p.name == v.page») && p.age > 1\n  select v",
      "from p in people\n  join v in ${visits} on p.name equals v.page\n  where v.seconds > 1 && p.age > 1\n  select v",
    ],
    [
      "from p in people from q in people where «p.email === q.email» && p !== q select q",
      "from p in people join q in people on [p.email] equals [q.email] where p !== q select q",
    ],
    ["from p in people from q in people where q.email !== null && «p.name === q.email.trim()» select q"],
    ["from p in people from s in shapes where s.kind === 'circle' && «s.radius === p.id» select s"],
    ["from p in people from v in visits.splice(1) where «v.personId === p.id» select v"],
    ["from p in people from v in visits where «v.personId === /* why */ p.id» select v"],
    ["from p in people from q in people where p.tags === q.tags select q"],
    ["from a in [new Date()] from b in [new Date()] where a === b select b"],
    ["from p in people from q in people where p.age / p.id === q.age / q.id select q"],
    ["from p in people from t in p.tags where t === p.name select t"],
    ["from p in people from v in visits where v.personId === p.id || p.age > 1 select v"],
  ]);
  inCode("LQ5002", [
    [
      `let late = visits; ${inQuery("from p in people from v in late where «v.personId === p.id» select v")} late = [];`,
    ],
  ]);
});

describe("prefer-any", () => {
  const grouped = (test) => `from p in people group p by p.age into g where ${test} select g`;
  inQueries("LQ5003", [
    [grouped("«g.count() > 0»"), grouped("g.any()")],
    [grouped("«0 === g.count(p => p.id > 1)»"), grouped("!g.any(p => p.id > 1)")],
    [grouped("«(from p in g select p).count() >= 1»"), grouped("(from p in g select p).any()")],
    [grouped("«g.count(p => p.tags.pop()) > 0»")],
    [grouped("g.count() > 1")],
    [grouped("({ count: () => 1 }).count() > 0")],
  ]);
  const [plain, later] = ["linq", "linq.async"].map(
    (tag) => `${inQuery("from p in people select p", tag)}\nexport const some = `,
  );
  inCode("LQ5003", [
    [`${plain}«q.count() !== 0»;`, `${plain}q.any();`],
    [`${later}«(await q.count()) < 1»;`, `${later}!await q.any();`],
    [`${plain}«linq\`from p in people select p\`.count() > 0»;`, `${plain}linq\`from p in people select p\`.any();`],
    [`${plain}new (class Query { count = () => 1 })().count() > 0;`],
  ]);
});

describe("unused-let", () =>
  inQueries("LQ5004", [
    ["from p in people\n  let «n» = p.name.trim()\n  select p", "from p in people\n  select p"],
    ["from p in people let «n» = p.tags.pop() select p", "from p in people let _n = p.tags.pop() select p"],
    ["from p in people let «n» = ${visits.pop()} select p", "from p in people let _n = ${visits.pop()} select p"],
    ["from p in people let { id, «age» } = p select id", "from p in people let { id, age: _age } = p select id"],
    ["from p in people let { email, ...rest } = p select rest"],
    ["from p in people let n = 1 select from t in p.tags select n"],
  ]));

describe("dropped-query", () => {
  const query = "`from p in people select p`";
  inCode("LQ5005", [
    [`«linq»${query};`, `const query = linq${query};`],
    [`const query = 1\n«linq»${query}.take(query)`, `const query = 1\nconst query2 = linq${query}.take(query)`],
    [
      `const q = linq${query};\n«q».where((p) => p.age).skip(1);`,
      `const q = linq${query};\nconst query = q.where((p) => p.age).skip(1);`,
    ],
    [`if (data) «linq»${query};`],
    [`await «linq.async»${query};`, `const query = await linq.async${query};`],
    [`linq${query}.toArray();\nvoid linq${query};\npeople.reverse();\nfor (const p of linq${query}) p;`],
  ]);
});

describe("query-only-import", () => {
  const head = 'import { linq } from "linqua";\nimport { isAdult as grown, people, type Person } from "./model.js";\n';
  const twice = (first, second) => `${inQuery(`from p in \${people} where ${first}(p) select ${second}(p)`)}`;
  inCode(
    "LQ5006",
    [
      [
        `${twice("«grown»", "grown")} data.grown;`.replace("data", "({ grown: 1 })"),
        `${twice("${grown}", "${grown}")} ({ grown: 1 }).grown;`,
      ],
      [inQuery("from p in ${people} select p as «Person»")],
      [`${twice("grown", "grown")} export { grown };`],
      [inQuery("from p in ${people} select p as Person", "linq<Person>")],
    ],
    { head },
  );
});

describe("bare-name", () =>
  inCode(
    "LQ5007",
    [
      [inQuery("from n in «data» select Math.abs(n.length)"), inQuery("from n in ${data} select Math.abs(n.length)")],
      [
        `let k = 1; k++; ${inQuery("from n in [1] select «k»")}`,
        `let k = 1; k++; ${inQuery("from n in [1] select ${() => k}()")}`,
      ],
      [`let k = 1; ${inQuery("from n in [1] select «k»++")}`],
      [
        "export class A { q = linq`from n in [1] select «this»`; }",
        "export class A { q = linq`from n in [1] select ${this}`; }",
      ],
    ],
    { head: HEAD.replace("./model", "../model"), name: "strict/query.ts" },
  ));

test("a directive excuses a warning", () =>
  expectWarning("", inQuery("from p in people\n  // @ts-expect-error\n  let n = 1\n  select p")));
