import { describe, expect, test } from "vitest";
import { startEditor, useEditor } from "../support/editor.js";
import { createProject, IMPORTS, moduleOf } from "../support/project.js";
import { SAMPLE_QUERIES } from "../support/sample-queries.js";

const editor = useEditor();
const expectErrors = (query, ...patterns) => editor.open("query.ts", moduleOf(query)).expectErrors(...patterns);
const expectInFile = (code, ...patterns) => editor.open("query.ts", IMPORTS + code).expectErrors(...patterns);

test.each(SAMPLE_QUERIES)("nothing is wrong with %j", (query) => expectErrors(query));

describe("type errors", () => {
  test("a misspelt member is marked where it stands", () =>
    expectErrors("from p in people select p.«nmae»", /TS2339: Property 'nmae' does not exist on type 'Person'/));

  test("an error in a condition is given once, though later clauses repeat it", () =>
    expectErrors("from p in people where p.«agee» > 1 let n = p.name orderby n select n"));

  test("every part of every clause is checked", () =>
    expectErrors(`from { id, «a» } in people from t in «b» join v in «c» on id.«d» equals 1 let x = id.«e» where id.«f»
      orderby id.«g» using «h», id.«i» group id.«j» by id.«k» into s select from y in s select s.«l»`));

  test("ranges are exact across holes, escapes, CRLF and emoji", () =>
    expectErrors(
      'from p in ${people}\r\n let s = \\`😀\\${p.«nmae»}\\` + "😀"\r\n where ${1 + 1} > p.«ega» select s.«x»',
    ));

  test("a byte order mark moves nothing", () =>
    editor.open("marked.ts", `\uFEFF${moduleOf("from p in people select p.«nmae»")}`).expectErrors());

  test("an error about a hole names the hole's own text", () =>
    expectInFile(
      "declare const limit: number | undefined;\nlinq`from p in people where p.age > «${limit}» select p`;",
      /'limit' is possibly 'undefined'/,
    ));

  test("a function that is not called is marked as in an if", () =>
    expectErrors("from p in people where «p.name.trim» select p", /TS2774/));

  test("a call that fits no overload is told what is wrong", () =>
    expectErrors("from p in people select new Date(«p»)", /^TS2769: Argument of type 'Person' is not assignable/));

  test("a query that depends on itself is marked once", () =>
    expectInFile("export const «q» = linq`from p in people select q.first()`;", /TS7022/));

  test("a comparer must fit its key", () =>
    expectErrors("from p in people orderby p.age using «(a: string, b: string) => 0» select p", /not assignable/));

  test("a left join's variable may be undefined", () =>
    expectErrors(
      "from p in people left join v in visits on p.id equals v.personId select «v».page",
      /possibly 'undefined'/,
    ));

  test("and so may each variable of its pattern", () =>
    expectErrors("from p in people left join { page, «nope» } in visits on p.name equals page select «page».length"));

  test("only the new variable is in scope after into", () =>
    expectErrors("from p in people select p.age into a select «p»", /LQ2002: 'p' is not in scope after 'into'/));

  test("a query in a hole is checked", () =>
    expectErrors("from n in ${linq`from p in people select p.«nmae» + p.age`} select n"));

  test("bare names see this, type names and locals", () =>
    expectInFile(
      "class A<T extends { n: number }> { items: T[] = []; f(k: number) { return linq`from i in this.items select (i as T).n + k + i.«m»`; } }",
    ));
});

describe("errors with a code of their own", () => {
  test.each([
    ["from p in «people.length» select p.any", /LQ3001: Type 'number' is not a sequence/],
    ["from p in people from c in «p.email» select c", /LQ3001: Type 'string \| null' is not a sequence.\n.*\?\? \[\]/],
    ["from p in «${Promise.resolve(people)}» select p", /LQ3001.*\n.*linq\.async/],
    ["from p in people join v in «null as unknown» on 1 equals 1 select p", /LQ3001: Type 'unknown'/],
    ["from p in people join v in visits on «p.name equals v.personId» select v", /LQ3002.*'string'.*'number'/],
    ["from p in people join v in visits on «[p.id, p.name] equals [v.personId, v.seconds]» into g select g", /LQ3002/],
    [
      "from p in people join v in visits on «{ a: p.id, b: 1 } equals { a: v.personId }» select v",
      /LQ3002.*'\{ a, b \}'/,
    ],
    ["from p in people join v in visits on «v».personId equals p.id select v.page", /LQ2003/],
    ["from p in people where («p» = people[0]!) select p", /LQ2004/],
    ["from p in people where p.age > «1»", /LQ1002/],
  ])("%s", (query, pattern) => expectErrors(query, pattern));

  test("keys that can be equal pass", () =>
    expectErrors(`from p in people join v in visits on { a: p.email, b: [p.id] } equals { b: [v.personId], a: v.page }
      join w in visits on p.email equals w.page join s in shapes on v.page equals s.kind select p`));
});

describe("code being typed", () => {
  test.each([
    "from p in people where p«.»\n select p.name",
    "from p in people let y «=»\n select y.any",
    "from p in people where «(»from v in visits select v.page\n",
    "from p in people «jion» v in visits on p.id equals v.personId select v.page",
    "from p in people where p.id > 1 && p.age = 2 orderby p.age select p",
    "from p in people select «new» { p.name, years = p.age }",
  ])("one mistake gives one message: %j", async (query) => {
    expect(await editor.open("query.ts", moduleOf(query)).diagnostics()).toHaveLength(1);
  });

  test("earlier clauses keep their types", () => expectErrors("from p in people where p.«nmae» select p«.»"));
});

describe("where narrows", () => {
  test.each([
    "from p in people where p.email !== null orderby p.email.length let n = p.email.length select p.email.length + n",
    "from p in people where p.email from t in p.email join v in visits on p.email.length equals v.seconds group p.email.length by p.email.at(0)",
    'from s in shapes from p in people where s.kind === "circle" select s.radius',
    'from x in [1, "a", new Date()] let k = 1 where typeof x !== "string" where !(x instanceof Date) select x * k',
    "from p in people where p.email !== null select from v in visits select p.email.length",
    "from p in people left join v in visits on p.id equals v.personId where v select v.page",
    "from { email } in people where email != null select email.length",
  ])("%s", (query) => expectErrors(query));

  test("through a type guard", () =>
    expectInFile(
      "declare function isText(x: unknown): x is string;\nlinq`from p in people from x in [p.email] where ${isText}(x) select x.length`;",
    ));

  test("up to into, and no further", () =>
    expectErrors("from p in people where p.email !== null select p into p select «p.email».length"));

  test("but not a variable that shadows the one tested", () =>
    expectErrors(
      "from p in people where p.email !== null select people.map((p) => from v in visits select «p.email».length)",
    ));

  test("a hole keeps the narrowing around it, and holes of one name share theirs", () =>
    expectInFile(`export async function f(o: { min?: number }, max?: number) {
      if (o.min) linq\`from p in people where p.age > \${o.min} && (\${max} === undefined || p.age < \${max}) select \${await 1} + 1\`;
    }`));

  test("a hole's literals are as wide as they would be in place", () =>
    expectInFile(
      "const kind = 'circle';\ndeclare function f(k: 'circle'): void;\nlinq`from n in ${[1, 2]} from e in ${[]} where n === 3 select f(${kind})`;",
    ));
});

describe("linq.async", () => {
  const stream = "declare const stream: AsyncIterable<{ id: number }>;\n";
  test("reads streams, arrays and promises, and awaits", () =>
    expectInFile(`${stream}const q = linq.async\`from s in stream from p in Promise.resolve(people) join v in await Promise.resolve(visits) on s.id equals v.personId
      let n = await Promise.resolve(p.name) select n.«nope» + v.page\`;`));
  test("gives an AsyncQuery of what is awaited", () =>
    expectInFile(
      `${stream}for await (const n of linq.async\`from s in stream select Promise.resolve(s.id)\`) n.«then»;`,
    ));
  test("refuses what is no source", () => expectInFile("linq.async`from s in «1» select s`;", /LQ3001/));
});

describe("types flow out", () => {
  test("into the code around the query, where only what plain TypeScript misses is said", () =>
    expectInFile(
      'for (const row of linq`from p in people select { p: p.name }`) row.«nmae»;\nconst n: number = "one";\nlinq`from p in ${nope} select 1`;',
    ));

  test("into a file that imports a closed one, through another", async () => {
    editor.changeOnDisk("closed.ts", moduleOf("from p in people select { name: p.name }"), 1);
    editor.changeOnDisk("barrel.ts", 'export * from "./closed.js";', 1);
    const user = editor.open(
      "user.ts",
      'import { result } from "./barrel.js";\nresult.first().«nmae»;\nresult.first().name;',
    );
    await user.expectErrors(/'nmae' does not exist on type '\{ name: string; \}'/);
    editor.changeOnDisk("closed.ts", moduleOf("from p in people select { nmae: p.name }"));
    await user
      .set('import { result } from "./barrel.js";\nresult.first().nmae;\nresult.first().«name»;')
      .expectErrors();
  });

  test("and the type that is expected of a query flows in", () =>
    expectInFile(`const kinds: Iterable<{ k: "a" | "b" }> = linq\`from p in people select { k: "a" }\`;
      new Map(linq\`from p in people from t in p.tags select [t, new Map(from v in visits select [v.page, p])]\`).get("")?.get("")?.«nope»;`));

  test("a written type is held against the query", async () => {
    await expectInFile(
      "linq<«number»>`from p in people select p.name`;",
      /LQ3004.*'string' is not assignable to type 'number'/,
    );
    await expectInFile("linq<{ n: number }>`from p in people select { «n»: p.name }`;");
    await expectInFile("linq<«string»>`from p in people group p by p.age`;", /LQ3004/);
    await expectInFile("linq.async<«string»>`from p in people select Promise.resolve(1)`;", /LQ3004/);
    await expectInFile("linq<{ kind: 'a' | 'b' }>`from p in people from t in p.tags select { kind: 'a' }`;");
  });
});

describe("directives", () => {
  test("hide the errors of a clause's line, and of no other", () =>
    expectErrors(`from p in people
      // @ts-expect-error
      where p.nmae
      // @ts-ignore
      orderby p.nmae
      select [p.«nmae»,
        // @ts-expect-error
        p.nmae]`));
  test("one that hides nothing is an error", () =>
    expectErrors("from p in people\n «// @ts-expect-error»\n select p", /TS2578/));
  test("one above a template covers only its first line", () =>
    expectInFile("// @ts-ignore\nlinq`from p in people where p.nmae\n select p.«nmae»`;"));
});

describe("kinds of file", () => {
  test.each(["tsx", "mts", "js", "jsx", "mjs"])(".%s", (extension) =>
    editor
      .open(
        `kind-${extension}.${extension}`,
        moduleOf("from p in people select <string>(<T>(x: T) => x)<string>(p.«nmae») as string"),
      )
      .expectErrors(),
  );

  test.each(["cjs", "js"])("require in .%s", (extension) =>
    editor
      .open(
        `common.${extension}`,
        'const { linq } = require("linqua");\nconst f = (x) => x;\nf.call(1, 2, 3);\nlinq`from n in [1] select [(y) => y, n.«nope»]`;',
      )
      .expectErrors(),
  );

  test(".cts", () =>
    editor.open("kind.cts", 'import L = require("linqua");\nL.linq`from n in [1] select n.«nope»`;').expectErrors());

  test("JSDoc types", () =>
    editor
      .open(
        "doc.js",
        'import { linq } from "linqua";\n/** @param {{ a: number }[]} xs */\nexport const f = (xs) => linq`from x in xs select x.«b»`;',
      )
      .expectErrors());

  test("an untitled document", () =>
    editor.open("untitled:Untitled-1", moduleOf("from p in people select p.«nmae»")).expectErrors());
});

describe("a query is never unchecked in silence", () => {
  test("when the project turns checking off", () => {
    editor.changeOnDisk("off/tsconfig.json", { compilerOptions: { noCheck: true } }, 1);
    return editor
      .open("off/query.ts", 'import { linq } from "linqua";\n«linq»`from n in [1] select n.nope`;')
      .expectErrors(/LQ9001.*noCheck/);
  });
  test("when a comment swallows the end of the file", () =>
    expectInFile("«linq»`from p in people select p.nmae`;\n/* open", /LQ9001.*syntax error/));
  test("but a file may opt out", () =>
    editor.open("query.ts", `// @ts-nocheck\n${moduleOf("from p in people select p.nmae")}`).expectErrors());
  test("and an open brace hides nothing", () =>
    expectInFile("class A { f() { linq`from p in people select p.«nmae»`;"));
});

test("queries are checked before the package is installed", async () => {
  const project = createProject({}, { installed: false });
  const bare = await startEditor(project);
  const text = moduleOf("from n in ${range(1, 2)} from p in people select n.«a» + p.«b»").replace(
    "linq }",
    "linq, range }",
  );
  await bare.open("query.ts", text).expectErrors();
  await bare.stop();
  project.remove();
});

test("a client that cannot pull is pushed its diagnostics, and they are cleared on close", async () => {
  const pushing = await startEditor(editor.project, { capabilities: {} });
  const last = () => pushing.received.findLast(({ method }) => method === "textDocument/publishDiagnostics")?.params;
  const document = pushing.open("pushed.ts", moduleOf("from p in people select p.nmae"));
  await expect.poll(last, { timeout: 30_000 }).toMatchObject({ version: 1, diagnostics: [{ code: "TS2339" }] });
  document.set(moduleOf("from p in people"));
  await expect.poll(last, { timeout: 30_000 }).toMatchObject({ version: 2, diagnostics: [{ code: "LQ1002" }] });
  document.close();
  await expect.poll(last, { timeout: 30_000 }).toMatchObject({ diagnostics: [] });
  await pushing.stop();
});
