// Times the built package's writes against hand-written Kysely on its own drivers, and tracking against MikroORM.
// `tsx --expose-gc bench/sql/writes.ts WORD` runs the cases with WORD in their names.
import { deepStrictEqual } from "node:assert";
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { Kysely, PostgresDialect, sql, SqliteDialect } from "kysely";
import pg from "pg";
import { readModel } from "../../sql/scaffold/index.js";
import { openMikro, schemaOf, writeCases, type WriteCase } from "./write-cases.js";

const ROUNDS = Number(process.env.ROUNDS ?? 7);
const [wanted = ""] = process.argv.slice(2);
const built = new URL("../../dist/sql.js", import.meta.url).href;
const { connectModel }: typeof import("../../sql/index.js") = await import(built);

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]!;

/** The sides take turns at going first, start from the same rows, and must leave the same rows. */
async function measure({ sides, reset }: WriteCase, digest: () => Promise<unknown>): Promise<Map<string, number>> {
  const times = new Map(Object.keys(sides).map((name) => [name, [] as number[]]));
  const digests = new Map<string, unknown>();
  for (let round = -1; round < ROUNDS; round++) {
    for (const name of round % 2 === 0 ? [...times.keys()] : [...times.keys()].reverse()) {
      await reset(name);
      globalThis.gc?.();
      const start = performance.now();
      await sides[name]!();
      if (round >= 0) times.get(name)!.push(performance.now() - start);
      else digests.set(name, await digest());
    }
  }
  for (const [name, found] of digests)
    if (!name.includes("tenth of")) deepStrictEqual(found, digests.get("Linqua"), name);
  return new Map([...times].map(([name, all]) => [name, median(all)]));
}

async function benchmark(dialect: "sqlite" | "postgres", url: string): Promise<void> {
  const kysely = new Kysely<any>({
    dialect:
      dialect === "sqlite"
        ? new SqliteDialect({ database: new Sqlite(url.slice("sqlite:".length)) })
        : new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }),
  });
  await sql.raw(schemaOf(dialect)).execute(kysely);
  const db = await connectModel<any>((await readModel(url)).model, url);
  const mikro = await openMikro(dialect, url);
  const digest = async (): Promise<unknown> =>
    (await sql`select count(*) as n, sum(quantity) as q, sum(price) as p, max(product) as m from items`.execute(kysely))
      .rows;
  try {
    for (const subject of writeCases(dialect, db, kysely, mikro).filter(({ name }) => name.includes(wanted))) {
      const times = await measure(subject, digest);
      const own = times.get("Linqua")!;
      console.log(`${dialect.padEnd(10)}${subject.name.padEnd(34)}${own.toFixed(1).padStart(8)} ms`);
      for (const [name, time] of [...times].slice(1)) {
        const [ratio, target = Infinity] = [own / time, subject.targets[name]];
        const verdict = ratio > target ? `  over ${target}` : "";
        console.log(
          `${"".padEnd(12)}${name.padEnd(32)}${time.toFixed(1).padStart(8)} ms${ratio.toFixed(2).padStart(8)}${verdict}`,
        );
        if (verdict) process.exitCode = 1;
      }
    }
  } finally {
    await Promise.all([db.close(), mikro.close(), kysely.destroy()]);
  }
}

const folder = mkdtempSync(join(tmpdir(), "linqua-bench-"));
writeFileSync(join(folder, "items.db"), "");
await benchmark("sqlite", `sqlite:${join(folder, "items.db")}`).finally(() => rmSync(folder, { recursive: true }));

const server = process.env.LINQUA_POSTGRES_URL;
if (server) {
  const client = new pg.Client(server);
  const name = `linqua_${randomUUID().replaceAll("-", "")}`;
  await client.connect();
  await client.query(`create database ${name}`);
  try {
    await benchmark("postgres", Object.assign(new URL(server), { pathname: name }).href);
  } finally {
    await client.query(`drop database ${name} with (force)`).finally(() => client.end());
  }
}
