// From the server's excerpt to the rows that the grid is sent, through a real process.
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { Table } from "../../preview/grid/table.js";
import { Run } from "../../preview/run.js";
import { useEditor } from "../support/editor.js";
import { IMPORTS, root } from "../support/project.js";

const editor = useEditor({ "main.ts": "throw new Error('The saved text was run.');", "main.cjs": "throw 0;" });
beforeAll(() => {
  for (const name of ["esbuild", "kysely", "better-sqlite3"])
    symlinkSync(join(root, "node_modules", name), editor.project.path(`node_modules/${name}`), "junction");
});

const prepare = (marked, values = {}, name = "main.ts") => {
  const document = editor.open(name, marked);
  const params = { textDocument: { uri: document.uri }, position: document.positionAt(document.cursor), values };
  return editor.connection.sendRequest("linqua/runnable", params).then((runnable) => ({ document, ...runnable }));
};

async function start(marked, { values, name, unsaved = {} } = {}) {
  const { document, ...runnable } = await prepare(marked, values, name);
  const received = [];
  let settle;
  const receive = (message) => (
    received.push(message),
    ["read", "failed", "ended"].includes(message.type) && settle(message)
  );
  const run = new Run(runnable, {
    runner: join(root, "dist/preview/runner.mjs"),
    cwd: editor.project.folder,
    unsaved,
    receive,
    print: console.log,
  });
  onTestFinished(() => run.end());
  return {
    run,
    received,
    document,
    async read(id = 0, count = 101) {
      const from = received.length;
      if (received.at(-1)?.type === "failed") return { ...received.at(-1), csv: "" };
      const last = await new Promise((resolve) => ((settle = resolve), run.read({ type: "read", table: id, count })));
      const table = new Table(id, "");
      for (const message of received.slice(from)) if (message.type === "rows") table.add(message.rows);
      return { ...last, table, csv: table.toCsv() };
    },
  };
}

test("only the declarations that the query needs are run, from the unsaved texts", async () => {
  const code = `${IMPORTS}import { writeFileSync } from "node:fs";
writeFileSync("ran", "");
const other = writeFileSync("ran", ""), least = twice(5);
export function twice(n: string): string;
export function twice(n: number): number;
export function twice(n: any) { return n * 2; }
export function report() {
  writeFileSync("ran", "");
  const visits = linq\`from p in people where p.age > least select p\`;
  return linq\`▮from p in visits select { name: p.name, n: \${least} }\`;
}
report();`;
  const unsaved = { [editor.project.path("model.ts")]: editor.project.read("model.ts").replace('"Bo"', '"=Cy, Jr"') };
  expect(await (await start(code, { unsaved })).read()).toMatchObject({
    isComplete: true,
    csv: `name,n\nAda,10\n"'=Cy, Jr",10\n`,
  });
  expect(existsSync(editor.project.path("ran"))).toBe(false);
});

test("what only a running program would know is asked for", async () => {
  const code = `${IMPORTS}let count = 1;
count++;
class A { f({ age = 18 }, unused: number) { for (const tag of ["a"]) linq\`▮from p in people where p.age > age select [tag, count, \${this.n}]\`; } }`;
  expect((await prepare(code)).unknowns.toSorted((a, b) => a.name.localeCompare(b.name))).toEqual([
    { name: "age", suggested: "18" },
    { name: "count", suggested: "1" },
    { name: "tag" },
    { name: "this" },
  ]);
  const values = { age: "20", count: "visits.length", tag: "await Promise.resolve('x')", this: "{ n: 3 }" };
  expect((await (await start(code, { values })).read()).csv).toBe("0,1,2\nx,2,3\n");
});

test("an endless query gives a page at a time, and its groups open, in CommonJS too", async () => {
  const code = `const { linq } = require("linqua");
function* numbers() { for (let n = 0; ; n++) yield n; }
linq\`▮from n in numbers() select { n, groups: from m in numbers() take 3 group m by m % 2 }\`;`;
  const { read } = await start(code, { name: "main.cjs" });
  const first = await read(0, 2);
  expect(first).toMatchObject({ isComplete: false, csv: "n,groups\n0,rows\n1,rows\n" });
  expect((await read(0, 3)).csv).toBe("n,groups\n2,rows\n");
  const groups = await read(first.table.rows[0].get("groups").table);
  expect(groups.csv).toBe("key,rows\n0,2 rows\n1,1 row\n");
  expect((await read(groups.table.rows[0].get("rows").table)).csv).toBe("value\n0\n2\n");
});

test("a class's rows keep their columns though they have a text, and a value is one cell", async () => {
  const { read } = await start(`${IMPORTS}class User { id = 1; name = "Ann"; toString() { return this.name; } }
class Money { cents = 150; toString() { return "1.50"; } toJSON() { return "1.50"; } }
class Secret { #code = 1; }
linq\`▮from it in [new User(), new Money(), new Secret(), new URL("file:///a")] select it\`;`);
  const { csv, table } = await read();
  expect(csv).toBe("id,name,value\n1,Ann,\n,,1.50\n,,Secret {}\n,,file:///a\n");
  expect(table.rows[2].get("value").table).toBeUndefined();
});

test("a query that never gives its next row shows those before it, and can be cancelled", async () => {
  const { read, run, received } = await start(
    `${IMPORTS}function* all() { yield 1; for (;;); }\nlinq\`▮from n in all() select n\`;`,
  );
  const reading = read();
  await expect.poll(() => received.length, { timeout: 30_000 }).toBe(1);
  run.end("Cancelled.");
  expect(await reading).toMatchObject({ type: "ended", csv: "value\n1\n" });
});

test("an exception is placed on its clause, through a function that the clause calls", async () => {
  const code = (mark) => `${IMPORTS}const size = (text: string | null) => text!.length;
linq\`${mark}
  from p in people
  «where size(p.email) > 0»
  select p.name\`;`;
  const { read, document } = await start(code("▮"));
  const { message, range, csv } = await read();
  expect([message, csv]).toEqual([expect.stringMatching(/^TypeError: Cannot read properties of null/), "value\nAda\n"]);
  expect(document.marked([range])).toBe(code(""));
});

test("a database gives its SQL, and cannot be written to", async () => {
  new Database(editor.project.path("shop.db"))
    .exec("create table items (id integer primary key); insert into items values (1), (2), (3)")
    .close();
  expect(editor.project.linqua("scaffold", "sqlite:shop.db", "--out", "shop.ts").status).toBe(0);
  const head = `${IMPORTS}import { connect } from "./shop.js";\nconst db = await connect("sqlite:shop.db");\n`;
  const { read, received } = await start(
    `${head}linq.sql\`▮from i in \${db.items} where i.id > \${1} orderby i.id select i\`;`,
  );
  expect([(await read(0, 1)).csv, await read(0, 5)]).toMatchObject(["id\n2\n", { csv: "id\n3\n", isComplete: true }]);
  expect(received[0].text).toMatch(/^select[^]*items[^]*-- \[ 1n? \]/);
  const writing = await start(
    `${head}const added = await db.items.insert({ id: 4 });\nlinq\`▮from i in [added] select i\`;`,
  );
  expect((await writing.read()).message).toMatch(/read-?only/i);
});

test("a malformed query, or none, is refused with the reason", async () => {
  await expect(prepare(`${IMPORTS}linq\`▮from p in people\`;`)).rejects.toThrow(/The query has an error/);
  await expect(prepare(`${IMPORTS}▮people;`)).rejects.toThrow(/Put the cursor in a query/);
});
