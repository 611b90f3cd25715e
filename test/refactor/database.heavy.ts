// Desugar and Convert on database queries, against a real SQLite file.
import { beforeAll, expect, test } from "vitest";
import { addLibrary } from "../sql/project.js";
import { useEditor } from "../support/editor.js";

const editor = useEditor();
beforeAll(() => addLibrary(editor.project));

const HEAD = `import { linq } from "linqua";
import { connect } from "./db.js";
const db = await connect("sqlite:library.db");
const least = 1;
`;
const QUERIES = [
  "linq.sql`from b in ${db.books} where b.id > ${least} orderby b.id descending skip 1 take ${least + 1} select b.title`",
  "linq.sql`from a in db.authors orderby a.id select { id: a.id, n: (from b in db.books where b.authorId === a.id select b).count() }`",
  "linq.sql`from a in db.authors orderby a.id select from b in a.books join c in db.books on b.id equals c.id orderby c.id select c.title`",
  "linq.sql`from n in ${[2, 1]} join b in ${db.books} on n equals b.id orderby n select b.title`",
  "linq.sql`from b in db.books let { id, title: name } = b orderby id select name distinct`",
  "linq.sql`from a in db.authors left join { authorId, title } in db.books on a.id equals authorId orderby a.id, title select title`",
  "linq.sql`from a in db.authors left join { authorId: by, title } in db.books on a.id equals by orderby a.id, title select title`",
  "linq.sql<{ n: number }>`from b in db.books group b by b.authorId into g orderby g.key select { n: g.count() }`",
];

test("`linqua desugar --sql` gives chains that check and fetch the same rows", () => {
  const { project } = editor;
  const text = HEAD + QUERIES.map((query) => `console.log(JSON.stringify(await ${query}.toArray()));\n`).join("");
  project.write("main.ts", text);
  const before = project.linqua("run", "main.ts");
  expect(before).toMatchObject({ status: 0, stdout: expect.not.stringMatching(/^\[\]$/m) });
  expect(project.linqua("desugar", "main.ts").stdout).toBe(text);

  const { stderr } = project.linqua("desugar", "--sql", "--write", "main.ts");
  expect(stderr).toBe("The chain at main.ts:5 needs a build step, since its lambdas read outside names.\n");
  const chains = project.read("main.ts");
  expect(chains).not.toMatch(/linq[.,]|\blinq \}/);
  expect(project.tsc("--noEmit", "--skipLibCheck").stdout, chains).toBe("");
  expect(project.linqua("run", "main.ts"), chains).toMatchObject({ stdout: before.stdout, stderr: "" });
  expect(project.linqua("check", "--fix", "--holes").stderr).toMatch(/^'least' at main\.ts:7 still needs a build step/);
});

test("the action says where a chain needs a build step that its query did not", async () => {
  const after = (test) =>
    editor
      .open("query.ts", `${HEAD}export const q = ▮linq.sql\`from b in \${db.books} where b.id > ${test} select b\`;`)
      .after("Desugar to method syntax");
  expect(await after("${least}")).toMatch(
    /\/\/ .*build step.*\nexport const q = db\.books\.where\(\(b\) => b\.id > least\);$/,
  );
  expect(await after("${1}")).toMatch(/least = 1;\nexport const q = db\.books\.where\(\(b\) => b\.id > 1\);$/);
});

test("a table is no reason to refuse a 'let'", async () => {
  const query = "from a in db.authors join b in db.books on a.id equals b.authorId orderby «b.id + 1» select b.id + 1";
  const document = editor.open("query.ts", `${HEAD}export const q = linq.sql\`${query}\`;`);
  expect(await document.after("Introduce 'let' for all 2 occurrences")).toMatch(
    /let (\w+) = b\.id \+ 1\s+orderby \1\s+select \1/,
  );
});

test.each([
  [
    "▮db.books.where((b) => b.id > least).orderBy((b) => b.id).take(2).select((b) => b.title);",
    "linq.sql` from b in ${db.books} where b.id > ${least} orderby b.id take 2 select b.title `;",
  ],
  [
    "let n = 1; n++; ▮db.authors.select((a) => db.books.asQuery().where((b) => b.authorId === a.id + n).count());",
    "let n = 1; n++; linq.sql` from a in ${db.authors} select ( from b in ${db}.books where b.authorId === a.id + n select b ).count() `;",
  ],
])("%s converts", async (chain, query) => {
  const after = await editor.open("query.ts", HEAD + chain).after("Convert to query syntax");
  expect(after.slice(HEAD.length).replace(/\s+/g, " ")).toBe(query);
  await editor.open("query.ts", after).expectErrors();
});
