import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { afterAll, describe, expect, test } from "vitest";
import { FORMATS } from "../../cli/query/formats.js";
import { headingsOf } from "../../cli/query/headings.js";
import { Shape } from "../../cli/query/shape.js";
import { drawTable } from "../../cli/query/table.js";
import { QueryText } from "../../cli/query/text.js";
import { from } from "../../runtime/index.js";
import { createProject, root } from "../support/project.js";

const folder = createProject(
  {
    "package.json": undefined,
    "tsconfig.json": undefined,
    "linqua.json": undefined,
    "model.ts": undefined,
    "orders.csv": "id,customerId,total\n1,1,12.5\n2,2,200\n3,1,7\n",
    "customers.json": '[{ "id": 1, "name": "Ada" },\n{ "id": 2, "name": "Grace" }]',
    "books.xml": '<books><book id="1"><title>Emma</title></book><book id="2"/></books>',
    "post-codes.csv": "Zip Code;Account;Day;Price\n01234;12345678901234567890;03/04/2025;1,5\n99999;1;05/04/2025;\n",
    "broken.jsonl": '{"a":1}\n{"a":\n',
    "scratch/.keep": "",
  },
  { installed: false },
);
new Sqlite(folder.path("chinook.db"))
  .exec(
    `create table Artist (ArtistId integer primary key, Name text not null);
    create table Album (AlbumId integer primary key, Title text not null, ArtistId integer not null references Artist);
    insert into Artist values (1, 'One'), (2, 'Two');
    insert into Album values (1, 'A', 2), (2, 'B', 2), (3, 'C', 1);`,
  )
  .close();
afterAll(() => {
  expect(readdirSync(folder.path("scratch"))).toEqual([".keep"]);
  folder.remove();
});

function query(args, { input = "", started = () => {} } = {}) {
  const env = { ...process.env, NO_COLOR: "1", TMPDIR: folder.path("scratch") };
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [join(root, "dist/cli.js"), "query", ...args],
      { cwd: folder.folder, env },
      (_, stdout, stderr) => resolve({ status: child.exitCode, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
    started(child);
  });
}
const printing = (stdout) => ({ status: 0, stdout, stderr: "" });

describe("the manual", () => {
  const manual = readFileSync(join(root, "docs/query.md"), "utf8");
  const [joined, xml, sql] = [...manual.matchAll(/^linqua query '(.*)' (.*)$/gm)].map(([, text, sources]) => [
    text,
    ...sources.split(" "),
  ]);
  const [table, error] = [...manual.matchAll(/^```(\w*)\n([^]*?)^```/gm)].flatMap(([, kind, text]) =>
    kind ? [] : text,
  );

  test("joins two files", async () => expect(await query([...joined, "--format", "table"])).toEqual(printing(table)));
  test("reads XML", async () =>
    expect(await query(xml)).toEqual(printing('{"id":"1","title":"Emma"}\n{"id":"2","title":null}\n')));
  test("reads a database", async () => expect(await query(sql)).toEqual(printing('"Two"\n"One"\n')));
  test("suggests a column", async () =>
    expect(await query(["from o in orders select o.ttoal", "orders.csv"])).toEqual({
      status: 1,
      stdout: "",
      stderr: `${error}\n`,
    }));
});

test("inferred types lose nothing", async () =>
  expect(await query(["from p in postCodes select p", "post-codes.csv", "--format", "json"])).toEqual(
    printing(`[
  {"zipCode":"01234","Account":"12345678901234567890","Day":"03/04/2025","Price":1.5},
  {"zipCode":"99999","Account":"1","Day":"05/04/2025","Price":null}
]\n`),
  ));

test("standard input takes the spare name, and a source can be read again inside the query", async () => {
  const text = "from e in events select `${e.n} of ${(from o in orders where o.customerId === e.n select o).count()}`";
  expect(await query([text, "-", "orders.csv"], { input: '{"n":1}\n{"n":2}\n' })).toEqual(
    printing('"1 of 2"\n"2 of 1"\n'),
  );
});

test("--sql prints the statement", async () => {
  const { stdout } = await query(['from a in album where a.title > "A" select a.title', "chinook.db", "--sql"]);
  expect(stdout).toMatch(/^select .* from "Album" .*where /);
});

test("errors stand on the user's text, past its template literals", async () => {
  const { status, stderr } = await query([
    "from a in artist select `${a.name}` + a.nmae + albm + a.album.map(({ titel }) => titel)",
    "sqlite:chinook.db",
  ]);
  expect(stderr).toMatch(/^query:1:41 error .* Did you mean 'name'\?$/m);
  expect(stderr).toMatch(/^query:1:48 error .* Did you mean 'album'\?$/m);
  expect(stderr).toMatch(/^query:1:70 error .* Did you mean 'title'\?$/m);
  expect(status).toBe(1);
});

test("a closed pipe ends an endless query quietly", async () => {
  const text = "from n in (function* () { for (let i = 0; ; i++) yield i; })() select n";
  const started = ({ stdout }) => stdout.once("data", () => stdout.destroy());
  expect(await query([text], { started })).toMatchObject({ status: 0, stderr: "" });
});

test.each([
  [["from b in broken select b", "broken.jsonl"], /^linqua: broken\.jsonl, line 2: /],
  [["from o in orders select o", "orders.csv", "orders=books.xml"], /both called 'orders'/],
  [["from a in artist select a", "mysql://me:secret@127.0.0.1/x"], /^(?!.*secret).*must be 'sqlite:PATH'/],
])("a source that cannot be read is named: %j", async (args, message) =>
  expect(await query(args)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) }),
);

test("a JSON type fits every value", () =>
  expect(
    new Shape().add([
      { a: 1, "b c": [] },
      { a: null, d: { e: "" } },
    ]).type,
  ).toBe('Array<{ a: number | null; "b c"?: Array<any>; d?: { e: string } }>'));

test("a hole is refused, and a template literal is not", () => {
  expect(new QueryText("from n in ${ns} select n").syntaxProblems()[0].message).toMatch(/no holes/);
  expect(new QueryText("from n in ns select `${n}`").syntaxProblems()).toEqual([]);
});

test("a source may be a shorthand property", async () => {
  const rows = new QueryText("from n in ns select { n, ns }").evaluate("async", new Map([["ns", [1]]]));
  expect(await rows.toArray()).toEqual([{ n: 1, ns: [1] }]);
});

describe("formats", () => {
  function print(format, rows, selected = "x") {
    const printer = FORMATS[format](headingsOf(new QueryText(`from x in xs select ${selected}`).query.tree));
    return rows.map(printer.row).join("") + printer.flush() + printer.end(rows.length);
  }

  test("JSON keeps groups, big integers and bytes", () => {
    const rows = [...from([1]).groupBy(() => "k"), Object.assign([2n], { key: Buffer.from("hi") })];
    expect(print("jsonl", rows)).toBe('{"key":"k","items":[1]}\n{"key":"aGk=","items":["2"]}\n');
    expect(print("json", [])).toBe("[]\n");
  });

  test("CSV has every row's columns, or fails", () => {
    expect(print("csv", [{ a: 1 }, undefined, { b: [1, 2] }])).toBe('a,b\n1,\n,\n,"[1,2]"\n');
    expect(print("csv", [], "[x.a, x.b + 1]")).toBe("a,column2\n");
    expect(() => print("csv", [...Array.from({ length: 10_000 }, () => ({ a: 1 })), { b: 1 }])).toThrow(/'b'/);
  });

  test("a table aligns wide characters, spells out control characters, and fits its room", () => {
    const rows = ["東京", "a\u001b[2J\n", "x".repeat(50)].map((text, n) => new Map(Object.entries({ text, n })));
    expect(drawTable(["text", "n"], rows, 30).split("\n").slice(2)).toEqual([
      `東京${" ".repeat(25)}0`,
      `${"a\\u001b[2J\\n".padEnd(29)}1`,
      `${"x".repeat(26)}…  2`,
      "",
    ]);
  });
});
