// Times the built package against hand-written Kysely: in SQLite, and in PostgreSQL if LINQUA_POSTGRES_URL is set.
import { deepStrictEqual } from "node:assert";
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "kysely";
import { open } from "../../sql/drivers.js";
import { readModel } from "../../sql/scaffold/index.js";
import { casesFor, type Case } from "./cases.js";
import { fill } from "./shop.js";

const TARGET = 1.2;
const WARM_UP = 3;
const ROUNDS = 21;

const built = (name: string): Promise<any> => import(new URL(`../../dist/${name}`, import.meta.url).href);
const { linq }: typeof import("../../runtime/index.js") = await built("index.js");
const { connectModel }: typeof import("../../sql/index.js") = await built("sql.js");

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]!;

/** The two take turns at going first, so that neither always meets the other's garbage. */
async function measure(subject: Case): Promise<{ linqua: number; kysely: number; ratio: number }> {
  deepStrictEqual(await subject.linqua(0), await subject.kysely(0));
  const times = { linqua: [] as number[], kysely: [] as number[] };
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    for (const side of round % 2 === 0 ? (["linqua", "kysely"] as const) : (["kysely", "linqua"] as const)) {
      const start = performance.now();
      for (let call = 0; call < subject.calls; call++) await subject[side](call);
      if (round >= 0) times[side].push((performance.now() - start) / subject.calls);
    }
  }
  const [linqua, kysely] = [median(times.linqua), median(times.kysely)];
  return { linqua, kysely, ratio: linqua / kysely };
}

async function benchmark(url: string): Promise<void> {
  const { kysely, dialect } = await open(url);
  await fill(kysely).finally(() => kysely.destroy());
  const db = await connectModel<any>((await readModel(url)).model, url);
  try {
    for (const subject of casesFor(linq, db, dialect)) {
      const { ratio, ...times } = await measure(subject);
      const shown = [times.linqua, times.kysely].map((time) => `${time.toPrecision(3)} ms`.padStart(12)).join("");
      console.log(
        `${dialect.padEnd(10)}${subject.name.padEnd(20)}${shown}${ratio.toFixed(2).padStart(8)}${ratio > TARGET ? `  over ${TARGET}` : ""}`,
      );
      if (ratio > TARGET) process.exitCode = 1;
    }
  } finally {
    await db.close();
  }
}

console.log(`${"".padEnd(30)}${"Linqua".padStart(12)}${"Kysely".padStart(12)}${"ratio".padStart(8)}`);

const folder = mkdtempSync(join(tmpdir(), "linqua-bench-"));
writeFileSync(join(folder, "shop.db"), "");
await benchmark(`sqlite:${join(folder, "shop.db")}`).finally(() => rmSync(folder, { recursive: true }));

const server = process.env.LINQUA_POSTGRES_URL;
if (server) {
  const { kysely } = await open(server);
  const name = `linqua_${randomUUID().replaceAll("-", "")}`;
  await sql`create database ${sql.id(name)}`.execute(kysely);
  try {
    await benchmark(Object.assign(new URL(server), { pathname: name }).href);
  } finally {
    await sql`drop database ${sql.id(name)} with (force)`.execute(kysely).finally(() => kysely.destroy());
  }
} else console.log("For PostgreSQL too, run: scripts/postgres.sh npm run bench:sql");
