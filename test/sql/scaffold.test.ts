import { existsSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { connectModel } from "../../sql/index.js";
import { readModel, toTypeScript } from "../../sql/scaffold/index.js";
import { COMPILER_OPTIONS, createProject } from "../support/project.js";
import { dialects, server, useDatabase } from "./databases.js";
import { addLibrary, addPackages } from "./project.js";

const AWKWARD = `
  create table "Order Details" ("OrderID" integer not null, "line no" integer not null, "say ""hi""" text, "2fa" boolean,
    user_name text, "userName" text, primary key ("OrderID", "line no"));
  create table people (id integer primary key, name text not null, reports_to integer references people);
  create table constructors (id integer primary key);
  create table dates (id integer primary key);
  create table close (id integer primary key);
  create table shipments (id integer primary key, order_id integer not null, line integer not null,
    sender_id integer not null references people (id), receiver_id integer references people (id), receiver text,
    constructor_id integer references constructors,
    foreign key (order_id, line) references "Order Details" ("OrderID", "line no"));
  create view managers as select id, name from people where reports_to is null;
  insert into "Order Details" values (1, 1, 'a', true, 'x', 'y'), (1, 2, 'b', false, 'x', 'y');
  insert into people values (1, 'Ada', null), (2, 'Bo', 1);
  insert into shipments values (1, 1, 2, 1, 2, 'door', null);`;

describe.each(dialects)("%s", (dialect) => {
  const db = useDatabase(dialect, AWKWARD);
  const namesIn = (table, part) => Object.keys(db.model.tables[table][part]);

  test("names become camelCase, and clashes get their suffix", () => {
    expect(Object.keys(db.model.tables)).toEqual([
      "closeTable",
      "constructors",
      "dates",
      "managers",
      "orderDetails",
      "people",
      "shipments",
    ]);
    expect(namesIn("orderDetails", "columns")).toEqual(["orderId", "lineNo", "sayHi", "_2fa", "userName2", "userName"]);
    expect(namesIn("shipments", "associations")).toEqual([
      "constructorByConstructorId",
      "orderDetail",
      "receiverByReceiverId",
      "sender",
    ]);
    expect(namesIn("people", "associations")).toEqual([
      "reportsToPerson",
      "people",
      "shipmentsByReceiverId",
      "shipmentsBySenderId",
    ]);
  });

  test("an association is nullable if its column is", () => {
    const text = toTypeScript(db.model);
    expect(text).toContain("get sender(): PersonRow;");
    expect(text).toContain("get receiverByReceiverId(): PersonRow | null;");
    expect(text).toContain("get shipments(): readonly ShipmentRow[];");
  });

  test("composite keys, views and quoted names work", async () => {
    expect(
      await linq.sql`from s in ${db.shipments} select [s.orderDetail.sayHi, s.receiverByReceiverId?.reportsToPerson?.name]`.single(),
    ).toEqual(["b", "Ada"]);
    expect(await linq.sql`from d in ${db.orderDetails} orderby d.lineNo select d.shipments.length`.toArray()).toEqual([
      0, 1,
    ]);
    expect(
      await linq.sql`from p in ${db.people} left join m in ${db.managers} on p.id equals m.id orderby p.id select m`.toArray(),
    ).toStrictEqual([{ id: 1, name: "Ada" }, undefined]);
  });

  test("the command writes modules that plain TypeScript accepts, with no trace of the URL", () => {
    const project = createProject({
      "tsconfig.json": {
        compilerOptions: {
          ...COMPILER_OPTIONS,
          noUnusedLocals: true,
          verbatimModuleSyntax: true,
          erasableSyntaxOnly: true,
          declaration: true,
          noEmit: true,
        },
      },
      "use.ts": `import { connect, type Person } from "./a/db.js";
        import * as plain from "./plain.js";
        const db = await connect("");
        export const people: Person[] = [{ id: 1, name: "Cy", reportsTo: null }, await db.people.first()];
        export const name: string = (await (await plain.connect(db.kysely)).people.first()).name;
        await db.kysely.transaction().execute(async (transaction) => (await connect(transaction)).people.count());
        await db.kysely.insertInto("people").values({ id: 3, name: "Di" }).execute();
        // @ts-expect-error
        await db.kysely.updateTable("people").set({ reports_to: "Ada" }).execute();
        // @ts-expect-error
        (await db.people.first()).people;
        // @ts-expect-error
        db.people.sum();`,
    });
    addPackages(project, "kysely");
    expect(project.linqua("scaffold", db.url, "--out", "a/db.ts").stdout).toBe(
      "Wrote a/db.ts, with 7 tables and views.\n",
    );
    expect(project.linqua("scaffold", db.url, "--out", "plain.js").status).toBe(0);
    expect(project.linqua("scaffold", db.url).stdout).toBe(project.read("a/db.ts"));
    expect(project.read("a/db.ts")).not.toMatch(/127\.0\.0\.1|test\.db|linqua_|linqua:/);
    expect(project.tsc("-p", ".").stdout).toBe("");
    project.remove();
  });
});

describe.runIf(server)("PostgreSQL's schemas", () => {
  const db = useDatabase(
    "postgres",
    `create schema billing;
     create table users (id integer primary key);
     create table billing.users (id integer primary key, user_id integer references public.users);
     create table logs (day date) partition by range (day);
     create table logs_2024 partition of logs for values from ('2024-01-01') to ('2025-01-01');
     insert into users values (7); insert into billing.users values (1, 7);`,
  );

  test("by default are those of the search path, without partitions", () =>
    expect(Object.keys(db.model.tables)).toEqual(["logs", "users"]));

  test("can be chosen", async () => {
    const { model, warnings } = await readModel(db.url, ["public", "billing", "typo"]);
    const { usersInBilling }: any = await connectModel(model, db.kysely);
    expect(await linq.sql`from u in ${usersInBilling} select u.user`.single()).toEqual({ id: 7 });
    expect(warnings).toEqual([expect.stringContaining("'typo'")]);
  });

  test("a wrong password is not repeated", async () => {
    const url = Object.assign(new URL(db.url), { password: "hunter2" }).href;
    await expect(readModel(url)).rejects.toThrow(
      /^Cannot connect to PostgreSQL: password authentication failed(?!.*hunter2)/,
    );
  });
});

describe("in a project", () => {
  let project;
  beforeAll(() => addLibrary((project = createProject())));
  afterAll(() => project.remove());

  test("no failure of the command shows a password", async () => {
    const refusing = createServer((socket) => socket.destroy());
    await new Promise((resolve) => refusing.listen(0, "127.0.0.1", resolve));
    const host = `127.0.0.1:${refusing.address().port}`;
    for (const url of [`postgres://me:hunter2@${host}/db`, `postgres://${host}/db?user=me&password=hunter2`]) {
      const error = await readModel(url).catch((thrown) => thrown);
      expect(`${error.stack} ${JSON.stringify(error)} ${error.cause}`).toMatch(
        /Cannot connect to PostgreSQL(?![^]*hunter2)/,
      );
    }
    for (const args of [
      [`mysql://me:hunter2@${host}/db`],
      [`postgres://me:1/hunter2@${host}/db`],
      ["sqlite:library.db", `postgres://me:hunter2@${host}`],
    ]) {
      const { status, stdout, stderr } = project.linqua("scaffold", ...args, "--out", "never.ts");
      expect([status, stdout + stderr]).toEqual([2, expect.stringMatching(/^(?![^]*hunter2)[^]*URL/)]);
    }
    refusing.close();
    expect(existsSync(project.path("never.ts"))).toBe(false);
  });

  test("a missing database is not created, and a file of one's own is not replaced", () => {
    expect(project.linqua("scaffold", "sqlite:typo.db", "--out", "db.ts").stderr).toMatch(
      /'typo.db': there is no such file/,
    );
    expect([existsSync(project.path("typo.db")), project.read("db.ts").includes("Table<Book>")]).toEqual([false, true]);
    expect(project.linqua("scaffold", "sqlite:library.db", "--out", "model.ts").stderr).toMatch(/--force/);
    expect(project.read("model.ts")).toContain("isAdult");
    expect(project.linqua("scaffold", "sqlite:library.db", "--out", "db.ts").status).toBe(0);
  });

  test.each([
    ["plain.mjs", 'import { linq } from "linqua"; import { connect } from "./plain.mjs";', "main.mjs"],
    ["plain.cjs", 'const { linq } = require("linqua"); const { connect } = require("./plain.cjs");', "main.cjs"],
  ])("queries run with no build step: %s", (model, imports, main) => {
    project.linqua("scaffold", "sqlite:library.db", "--out", model);
    project.write(
      main,
      `${imports} connect("sqlite:library.db").then((db) => linq.sql\`from b in \${db.books} where b.id === \${3} select b.author.name\`.single()).then(console.log);`,
    );
    expect(project.node(main)).toMatchObject({ stdout: "Émile\n", stderr: "" });
  });

  test("with a build step, sources are read at once and other names at each run", () => {
    project.write(
      "main.ts",
      `import { linq } from "linqua";
      import { connect } from "./db.js";
      const db = await connect("sqlite:library.db");
      let least = 0;
      let books = linq.sql\`from b in db.books where b.stock > least select b\`;
      books = linq.sql\`from b in books where b.inPrint as boolean select b\`;
      class Shelf {
        genre = "novel";
        count = () => linq.sql\`from b in books where b.genre !== this.genre select b\`.count();
      }
      const before = await new Shelf().count();
      least = 10;
      console.log(before, await new Shelf().count());`,
    );
    expect(project.linqua("run", "main.ts")).toMatchObject({ stdout: "3 1\n", stderr: "" });
  });

  test("a model of format 1 goes on opening", () => {
    project.write(
      "first.mjs",
      `import { connectModel } from "linqua/sql";
      const columns = { id: { name: "id", type: "integer", generated: true }, mentorId: { name: "mentor_id", type: "integer", nullable: true } };
      const associations = { mentor: { table: "authors", on: { mentorId: "id" } }, authors: { table: "authors", many: true, on: { id: "mentorId" } } };
      const model = { version: 1, dialect: "sqlite", tables: { authors: { name: "authors", key: ["id"], columns, associations } } };
      const { linq } = await import("linqua");
      const { authors } = await connectModel(model, "sqlite:library.db");
      console.log(await linq.sql\`from a in \${authors} where a.id === 3 select [a.mentor.id, a.authors.length]\`.single());`,
    );
    expect(project.node("first.mjs").stdout).toBe("[ 1, 1 ]\n");
  });

  test("a missing peer is named, with the command that installs it", () => {
    const connect = (url) =>
      project.node(
        "--input-type=module",
        "-e",
        `import { connectModel } from "linqua/sql"; await connectModel({ version: 1, tables: {} }, "${url}")`,
      ).stderr;
    expect(connect("postgres://malformed:/@")).toContain("Run: npm install pg");
    rmSync(project.path("node_modules/better-sqlite3"));
    expect(connect("sqlite::memory:")).toContain("Run: npm install better-sqlite3");
    rmSync(project.path("node_modules/kysely"));
    expect(connect("sqlite::memory:")).toContain("Run: npm install kysely");
  });
});
