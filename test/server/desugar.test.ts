import { describe, expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { IMPORTS, moduleOf } from "../support/project.js";
import { SAMPLE_QUERIES } from "../support/sample-queries.js";

const editor = useEditor({
  "hidden.ts":
    'interface A { kind: "a"; a: number }\ninterface B { kind: "b" }\nexport const hidden: (A | B)[] = [];\n',
});
const desugared = (text, name = "query.ts") => editor.open(name, text).after("Desugar to method syntax");
const chainOf = async (query) => (await desugared(moduleOf(`▮${query}`))).split("result = ")[1].replace(/\n\s*/g, "");

describe("what where has shown is asserted, where it is needed", () => {
  test.each([
    ["from p in people where p.email !== null select p.email.length", ".select((p) => p.email!.length);"],
    ["from p in people where p.email !== null select { e: p.email }", ".select((p) => ({ e: p.email! }));"],
    ["from p in people let e = p.email where e select { e, p }", "=> ({ e: e!, p }));"],
    ["from p in people where p.email !== null orderby p.email select p.age", ".orderBy((p) => p.email).select"],
    ['from s in shapes where s.kind === "circle" select s.radius', ".select((s) => s.radius);"],
    [
      'from s in shapes from p in people where s.kind === "circle" select s.radius + p.age',
      "(s as Circle).radius + p.age",
    ],
    ["from x in [{ a: [{ b: 1 as number | null }].at(0) }] where x.a?.b select x.a.b + 1", "x.a!.b! + 1"],
    ["from p in people where p.email select from v in visits select p.email.length", "p.email!.length"],
    [
      'from p in people where p.name === "Bo" || p.name === "Cy" group p by p.name into g select g.key',
      '.groupBy((p) => p.name as "Bo" | "Cy")',
    ],
  ])("%s", async (query, text) => expect(await chainOf(query)).toContain(text));

  test("with an import for the type", async () =>
    expect(
      await desugared(moduleOf('▮from s in shapes let n = 1 where s.kind === "circle" select s.radius * n')),
    ).toContain('import type { Circle } from "./model.js";'));

  test("by its shape where it has no name", async () => {
    const text = `import { hidden } from "./hidden.js";\n${moduleOf('▮from h in hidden let n = 1 where h.kind === "a" select h.a * n')}`;
    expect(await desugared(text)).toContain('(h as Extract<typeof h, { kind: "a" }>).a * n');
  });

  test("in JSDoc for JavaScript that is checked, and not at all otherwise", async () => {
    const text = moduleOf("▮from p in people where p.email select p.email.length");
    expect(await desugared(`// @ts-check\n${text}`, "checked.js")).toContain("/** @type {string} */ (p.email).length");
    expect(await desugared(text, "loose.js")).toContain("(p) => p.email.length");
  });
});

test("plain tsc accepts every chain, with the type that its query had", async () => {
  const queries = [
    ...SAMPLE_QUERIES,
    'from x in [1, "a", null] from p in people where typeof x === "string" && p.email orderby x.length group p.email by x',
    "from p in people left join v in visits on p.id equals v.personId where v let s = v.seconds select { v, s }",
  ];
  for (const [index, query] of queries.entries()) {
    const document = editor.open("query.ts", moduleOf(`▮${query}`));
    const written = await document.after("Write the query's type");
    const chain = await document.after("Desugar to method syntax");
    editor.project.write(`typed${index}.ts`, written);
    editor.project.write(
      `chain${index}.ts`,
      `${chain}import { result as typed } from "./typed${index}.js";\nlet a = typed.first(), b = result.first();\n[a, b] = [b, a];\n`,
    );
  }
  expect(editor.project.tsc("--noEmit").stdout).toBe("");
});

test("a query with a syntax error cannot be desugared, and a tree is not offered", async () => {
  const only = ["refactor.rewrite.linqua.desugar"];
  expect(await editor.open("query.ts", moduleOf("▮from p in people")).actions(only)).toMatchObject([
    { disabled: { reason: /syntax error/ } },
  ]);
  expect(await editor.open("query.ts", moduleOf("▮from p in people select p", "linq.tree")).actions(only)).toEqual([]);
});

test("the desugared view has every query of the file", async () => {
  const view = (text) =>
    editor.connection.sendRequest("linqua/desugared", { textDocument: { uri: editor.open("query.ts", text).uri } });
  const { text } = await view(
    `${IMPORTS}linq\`from p in people select p.id\`;\nlinq.async\`from v in visits select v.page\`;\n`,
  );
  expect(text).toContain("from(people).select((p) => p.id);\nfromAsync(visits).select((v) => v.page);");
  expect((await view(`${moduleOf("from p in people select p")}const =`)).text).toMatch(
    /^\/\/ .*line 4.*\n\n[^]*fromAsync\(visits/,
  );
  expect(await view(IMPORTS)).toBeNull();
});
