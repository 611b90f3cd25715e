import { describe, expect, test } from "vitest";
import { linq } from "../../runtime/index.js";
import { readModel, toTypeScript } from "../../sql/scaffold/index.js";
import { COMPILER_OPTIONS, createProject } from "../support/project.js";
import { server, useDatabase } from "./databases.js";
import { addPackages } from "./project.js";

describe.runIf(server)("PostgreSQL's routines", () => {
  const db = useDatabase(
    "postgres",
    `create extension citext; create type mood as enum ('sad', 'happy'); create type pair as (left_side integer, right_side text);
     create type floatrange as range (subtype = float8);
     create table items (id integer primary key, made date not null); insert into items values (1, '2025-03-04'), (2, '2025-03-05');
     create function add_up(a integer, b integer default 10, "default" integer default 100) returns integer language sql as 'select a + b + $3';
     create function label(integer) returns text language sql as 'select ''number''';
     create function label(text, mood) returns text language sql as 'select $1 || $2';
     create function total(variadic amounts bigint[]) returns numeric language sql as 'select sum(a) from unnest(amounts) a';
     create function items_since(day date) returns setof items language sql as 'select * from items where made >= day';
     create function item_by_id(wanted integer) returns items language sql as 'select * from items where id = wanted';
     create function counted(n integer) returns table (the_number integer) language sql as 'select generate_series(1, n)';
     create function days() returns setof date language sql as 'select made from items order by 1';
     create function split(doc jsonb, out head jsonb, out size integer) language sql as 'select doc -> 0, jsonb_array_length(doc)';
     create function a_pair() returns pair language sql as 'select 1, ''b''';
     create function touch() returns void language sql as 'update items set made = made';
     create function same(anyelement) returns anyelement language sql as 'select $1';
     create function on_change() returns trigger language plpgsql as 'begin return new; end';
     create procedure add_item(new_id integer, inout made_on date, out item_count bigint, out about jsonb, out span interval) language plpgsql as
       $$ begin insert into items values (new_id, made_on); select count(*), '["a"]', '1 day' into item_count, about, span from items; end $$;
     create procedure clear_from(least_id integer) language plpgsql as 'begin delete from items where id >= least_id; commit; end';`,
  );

  test("are read, other than those of extensions and triggers, and one that has no fixed types is named", async () => {
    expect(Object.keys(db.$call).sort().join(" ")).toBe(
      "aPair addItem addUp clearFrom counted days itemById itemsSince label label2 split total touch",
    );
    expect((await readModel(db.url)).warnings).toEqual([expect.stringContaining("'same'")]);
  });

  test.each([
    ["addUp", [1], 111],
    ["addUp", [1, undefined, 0], 11],
    ["addUp", [null], null],
    ["label", [1], "number"],
    ["label2", ["I'm ", "sad"], "I'm sad"],
    ["total", [[2n ** 62n, 2n ** 62n]], "9223372036854775808"],
    ["itemsSince", [new Date("2025-03-05")], [{ id: 2, made: new Date("2025-03-05") }]],
    ["itemById", [1], { id: 1, made: new Date("2025-03-04") }],
    ["itemById", [9], null],
    ["counted", [2], [{ theNumber: 1 }, { theNumber: 2 }]],
    ["days", [], [new Date("2025-03-04"), new Date("2025-03-05")]],
    ["split", [["a", 2]], { head: "a", size: 2 }],
    ["aPair", [], { leftSide: 1, rightSide: "b" }],
    ["touch", [], undefined],
  ])("$call.%s(%o)", async (name, given, result) => expect(await db.$call[name](...given)).toStrictEqual(result));

  test("a procedure gives its outputs, and may commit", async () => {
    const day = new Date("2025-03-06");
    expect(await db.$call.addItem(3, day)).toStrictEqual({ madeOn: day, itemCount: 3n, about: ["a"], span: "1 day" });
    await expect(db.$transaction((tx) => tx.$call.addItem(3, day))).rejects.toMatchObject({ kind: "unique" });
    expect([await db.$call.clearFrom(3), await db.items.count()]).toEqual([undefined, 2]);
  });

  test("wrong arguments are named", async () => {
    await expect(db.$call.addUp()).rejects.toThrow("takes 1 to 3 arguments, but got 0");
    await expect(db.$call.addUp("1")).rejects.toThrow("addUp.a: It needs an integer");
  });

  test("functions stand in queries", async () => {
    const { addUp, counted, itemsSince } = db.$functions;
    const query = linq.sql`from i in ${itemsSince(new Date("2025-03-05"))} from c in ${counted}(i.id) select ${addUp}(c.theNumber, 0)`;
    expect(await query.toArray()).toEqual([101, 102]);
    expect(() => addUp(1)).toThrow(/\$call\.addUp/);
  });

  test("plain TypeScript types them", () => {
    const project = createProject({
      "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, noEmit: true, skipLibCheck: true } },
      "db.ts": toTypeScript(db.model),
      "use.ts": `import { connect, type Item } from "./db.js";
        const db = await connect("");
        const n: number | null = await db.$call.addUp(1);
        const items: Item[] = await db.$functions.itemsSince(new Date()).where((i) => db.$functions.addUp(i.id) === n).toArray();
        const count: bigint | null = (await db.$call.addItem(1, null)).itemCount;
        // @ts-expect-error
        await db.$call.label2("a", "glad");
        // @ts-expect-error
        db.$functions.addItem;`,
    });
    addPackages(project, "kysely");
    expect(project.tsc("-p", ".").stdout).toBe("");
    project.remove();
  });
});
