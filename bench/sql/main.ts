// Times the built package against hand-written Kysely: in SQLite, and in PostgreSQL if LINQUA_POSTGRES_URL is set.
// `npm run bench:sql -- WORD` runs the cases with WORD in their names.
import { deepStrictEqual } from "node:assert";
import { randomUUID } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { sql } from "kysely";
import { open } from "../../sql/drivers.js";
import { readModel } from "../../sql/scaffold/index.js";
import { casesFor, type Case } from "./cases.js";
import { fill } from "./shop.js";
import { measureStream } from "./stream.js";

const TARGET = 1.2;
const WARM_UP = 2;
const ROUNDS = 15;
/** A million rows take over 100 MB. */
const MOST_MEGABYTES = 10;
const [wanted = ""] = process.argv.slice(2);

const built = (name: string): Promise<any> => import(new URL(`../../dist/${name}`, import.meta.url).href);
const { linq }: typeof import("../../runtime/index.js") = await built("index.js");
const { connectModel }: typeof import("../../sql/index.js") = await built("sql.js");

const folder = mkdtempSync(join(tmpdir(), "linqua-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** In a project that imports `linqua/sql`, as a user's does. */
async function compileChains(): Promise<typeof import("./chains.js")> {
  const [source, outfile] = [join(folder, "chains.ts"), join(folder, "chains.mjs")];
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(fileURLToPath(new URL("../..", import.meta.url)), join(folder, "node_modules/linqua"), "junction");
  writeFileSync(source, `import "linqua/sql";\n${readFileSync(new URL("chains.ts", import.meta.url), "utf8")}`);
  const { default: plugin } = await built("plugins/esbuild.js");
  await build({ absWorkingDir: folder, entryPoints: [source], outfile, format: "esm", plugins: [plugin()] });
  return import(pathToFileURL(outfile).href);
}
const chains = await compileChains();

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
  await fill(kysely, dialect).finally(() => kysely.destroy());
  const db = await connectModel<any>((await readModel(url)).model, url);
  try {
    for (const subject of casesFor(linq, chains, db, dialect).filter(({ name }) => name.includes(wanted))) {
      const { target = TARGET } = subject;
      const { ratio, ...times } = await measure(subject);
      const shown = [times.linqua, times.kysely].map((time) => `${time.toPrecision(3)} ms`.padStart(12)).join("");
      console.log(
        `${dialect.padEnd(10)}${subject.name.padEnd(24)}${shown}${ratio.toFixed(2).padStart(8)}${ratio > target ? `  over ${target}` : ""}`,
      );
      if (ratio > target) process.exitCode = 1;
    }
    if ("stream".includes(wanted)) {
      const { rows, megabytes } = await measureStream(linq, db);
      console.log(`${dialect.padEnd(10)}a stream of ${rows} rows holds ${megabytes.toFixed(1)} MB`);
      if (megabytes > MOST_MEGABYTES) process.exitCode = 1;
    }
  } finally {
    await db.close();
  }
}

console.log(`${"".padEnd(34)}${"Linqua".padStart(12)}${"Kysely".padStart(12)}${"ratio".padStart(8)}`);

writeFileSync(join(folder, "shop.db"), "");
await benchmark(`sqlite:${join(folder, "shop.db")}`);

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
