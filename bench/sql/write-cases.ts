// Each write as Linqua has it, and as one would write it without.
import { MikroORM as OnSqlite } from "@mikro-orm/better-sqlite";
import { EntitySchema, type MikroORM } from "@mikro-orm/core";
import { MikroORM as OnPostgres } from "@mikro-orm/postgresql";
import { sql, type Kysely } from "kysely";

type Dialect = "sqlite" | "postgres";

export interface WriteCase {
  readonly name: string;
  /** Linqua's comes first. */
  readonly sides: Readonly<Record<string, () => Promise<unknown>>>;
  /** The most that Linqua's time may be of another side's. */
  readonly targets: Readonly<Record<string, number>>;
  /** Runs before each timing, and is not part of it. */
  reset(side: string): Promise<unknown>;
}

interface Item {
  id: number;
  product: string;
  quantity: number;
  price: number;
}

export const schemaOf = (dialect: Dialect): string =>
  `create table items (id ${dialect === "sqlite" ? "integer" : "serial"} primary key,
     product text not null, quantity integer not null, price double precision not null)`;

const ItemSchema = new EntitySchema<Item>({
  name: "Item",
  tableName: "items",
  properties: {
    id: { type: "number", primary: true },
    product: { type: "string" },
    quantity: { type: "number" },
    price: { type: "number", columnType: "double precision" },
  },
});

export function openMikro(dialect: Dialect, url: string): Promise<MikroORM> {
  const entities = [ItemSchema];
  return dialect === "sqlite"
    ? OnSqlite.init({ entities, dbName: url.slice("sqlite:".length) })
    : OnPostgres.init({ entities, clientUrl: url });
}

export function writeCases(dialect: Dialect, db: any, kysely: Kysely<any>, mikro: MikroORM): WriteCase[] {
  const fill = async (count: number): Promise<void> => {
    await sql.raw(dialect === "sqlite" ? "delete from items" : "truncate items restart identity").execute(kysely);
    if (count === 0) return;
    const numbers = `with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${count})`;
    await sql
      .raw(`insert into items ${numbers} select n, 'Product ' || (n % 199), n % 13, (n % 1009) / 4.0 from numbers`)
      .execute(kysely);
    await sql`analyze items`.execute(kysely);
  };

  const rows = Array.from({ length: 100_000 }, (_, n) => ({
    product: `Product ${n % 199}`,
    quantity: n % 13,
    price: (n % 1009) / 4,
  }));
  const insertByHand = (givesRows: boolean) => () =>
    kysely.transaction().execute(async (transaction) => {
      const stored = [];
      for (let start = 0; start < rows.length; start += 2000) {
        const statement = transaction.insertInto("items").values(rows.slice(start, start + 2000));
        stored.push(...(await (givesRows ? statement.returningAll() : statement).execute()));
      }
      return stored;
    });

  const change = (items: Item[]): Item[] =>
    items.filter(({ id }) => id % 10 === 0).map((item) => (item.quantity++, item));
  const track = async (): Promise<void> => {
    const work = db.$track();
    change(await work.items.toArray());
    await work.$submit();
  };

  return [
    {
      name: "insert 100,000 rows",
      sides: {
        Linqua: () => db.items.insert(rows),
        Kysely: insertByHand(true),
        "Kysely, giving no rows back": insertByHand(false),
      },
      targets: { Kysely: 1.2 },
      reset: () => fill(0),
    },
    {
      name: "update by a query",
      sides: {
        Linqua: () => db.items.where((i: Item) => i.quantity > 5).update((i: Item) => ({ price: i.price * 0.5 })),
        Kysely: () =>
          kysely
            .updateTable("items")
            .set((on) => ({ price: on("price", "*", 0.5) }))
            .where("quantity", ">", 5)
            .execute(),
      },
      targets: { Kysely: 1.2 },
      reset: () => fill(100_000),
    },
    {
      name: "track 10,000 rows, change 1,000",
      sides: {
        Linqua: track,
        async Kysely() {
          const changed = change((await kysely.selectFrom("items").selectAll().execute()) as Item[]);
          await kysely.transaction().execute(async (transaction) => {
            for (const { id, quantity } of changed)
              await transaction.updateTable("items").set({ quantity }).where("id", "=", id).execute();
          });
        },
        async MikroORM() {
          const manager = mikro.em.fork();
          change(await manager.findAll(ItemSchema));
          await manager.flush();
        },
      },
      targets: { Kysely: 1.5, MikroORM: 1 },
      reset: () => fill(10_000),
    },
    {
      name: "track 100,000 rows, change 10,000",
      sides: { Linqua: track, "Linqua, a tenth of the rows": track },
      // Ten, and room for the garbage collector, which has more to move.
      targets: { "Linqua, a tenth of the rows": 13 },
      reset: (side) => fill(side === "Linqua" ? 100_000 : 10_000),
    },
  ];
}
