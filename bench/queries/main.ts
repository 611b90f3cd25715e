// Usage: npm run bench [-- PART...], where a part is "times", "scaling", "costs" or a workload. See docs/performance.md.
import { availableParallelism, cpus } from "node:os";
import linqua from "../../plugins/esbuild.js";
import { buildFirstRelease } from "./baseline.js";
import { firstQuery, smallQuery, streamingMemory } from "./costs.js";
import { ORDERS } from "./data.js";
import { program } from "./programs.js";
import { FEWEST_TURNS, race, type Entrant, type Times } from "./race.js";
import { WORKLOADS, type Workload } from "./workloads.js";

/** Each contestant's file in contestants/. */
const CONTESTANTS = {
  loops: "loops",
  tag: "queries",
  "plugin output": "queries",
  "method chains": "chains",
  "array methods": "arrays",
  lodash: "lodash",
  "linq.js": "linq-js",
  "linq-to-typescript": "linq-to-typescript",
  "iterable-query-linq": "iterable-query-linq",
} as const;
type Name = keyof typeof CONTESTANTS;

const NAMES = Object.keys(CONTESTANTS) as Name[];
const COMPILED: Name[] = ["tag", "plugin output"];
const PEERS = NAMES.slice(NAMES.indexOf("array methods"));
const SCALING_FROM = 100_000;
const FIRST_QUERIES = [
  { name: "plain", select: "n", hasTarget: true },
  { name: "with 'as'", select: "n as number", hasTarget: true },
  { name: "with types that need Sucrase", select: "[n].map((m): number => m)", hasTarget: false },
];
const PARTS = { times, scaling, costs };

const chosen = process.argv.slice(2);
const unknown = chosen.find((word) => !Object.hasOwn(PARTS, word) && !Object.hasOwn(WORKLOADS, word));
if (unknown !== undefined) {
  console.error(`Unknown part '${unknown}'. Choose from: ${Object.keys({ ...PARTS, ...WORKLOADS }).join(", ")}.`);
  process.exit(2);
}
const workloads = chosenOrAll(WORKLOADS);
console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const part of chosenOrAll(PARTS)) await PARTS[part]();

function chosenOrAll<Key extends string>(choices: Record<Key, unknown>): Key[] {
  const all = Object.keys(choices) as Key[];
  const some = all.filter((key) => chosen.includes(key));
  return some.length > 0 ? some : all;
}

async function entrant(name: Name, orders = ORDERS, label: string = name): Promise<Entrant> {
  const source = `import contestant from "./contestants/${CONTESTANTS[name]}.ts"; import { contest } from "./contest.ts"; contest(contestant);`;
  return { name: label, orders, program: await program(source, name === "plugin output" ? [linqua()] : []) };
}

function printTable(corner: string, last: string[], rows: string[][]): void {
  const head = [corner, ...workloads.map((workload) => WORKLOADS[workload]), ...last];
  const widths = head.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const line = (cells: string[]): string =>
    `| ${widths.map((width, column) => (cells[column] ?? "")[column ? "padStart" : "padEnd"](width)).join(" | ")} |`;
  console.log(["", line(head), line(widths.map((width) => "-".repeat(width))), ...rows.map(line), ""].join("\n"));
}

function target(text: string, misses: readonly string[]): void {
  console.log(misses.length === 0 ? `met: ${text}` : `MISSED: ${text} (${misses.join("; ")})`);
}

function ratio(table: Times, name: string, base: string, workload: Workload): number {
  return table[name]![workload]! / table[base]![workload]!;
}

async function times(): Promise<void> {
  const table = await race(await Promise.all(NAMES.map((name) => entrant(name))), workloads);
  const ratios = (name: Name): number[] => workloads.map((workload) => ratio(table, name, "loops", workload));
  const mean = (name: Name): number =>
    ratios(name).reduce((product, value) => product * value) ** (1 / workloads.length);
  printTable(
    "times the loops",
    ["geometric mean"],
    [
      ["loops, in ms", ...workloads.map((workload) => table.loops![workload]!.toFixed(1))],
      ...NAMES.slice(1).map((name) => [name, ...[...ratios(name), mean(name)].map((value) => value.toFixed(2))]),
    ],
  );
  const above = (name: Name, rival: Name, most: number): string[] =>
    workloads
      .filter((workload) => ratio(table, name, rival, workload) > most)
      .map(
        (workload) =>
          `${name}, ${WORKLOADS[workload]}: ${ratio(table, name, rival, workload).toFixed(2)} times ${rival}`,
      );
  const meanAbove = (name: Name, most: number): string[] =>
    mean(name) > most ? [`${name}: ${mean(name).toFixed(2)}`] : [];
  target(
    "the tag and plugin output are no slower than loops, as a geometric mean",
    COMPILED.flatMap((name) => meanAbove(name, 1)),
  );
  target(
    "their worst workload takes at most 1.3 times as long",
    COMPILED.flatMap((name) => above(name, "loops", 1.3)),
  );
  target("method chains take at most 1.3 times as long, as a geometric mean", meanAbove("method chains", 1.3));
  target(
    "no peer, array methods included, is ahead of the tag or plugin output on any workload",
    COMPILED.flatMap((name) => PEERS.flatMap((peer) => above(name, peer, 1))),
  );
  target(
    "nor is one ahead of method chains",
    PEERS.flatMap((peer) => above("method chains", peer, 1)),
  );
}

async function scaling(): Promise<void> {
  const names: Name[] = ["loops", "tag"];
  const entrants = names.flatMap((name) => [
    entrant(name, SCALING_FROM),
    entrant(name, 10 * SCALING_FROM, `${name} ×10`),
  ]);
  const table = await race(await Promise.all(entrants), workloads, FEWEST_TURNS);
  const growth = (name: Name, workload: Workload): number => ratio(table, `${name} ×10`, name, workload);
  printTable(
    "ten times the rows",
    [],
    names.map((name) => [name, ...workloads.map((workload) => growth(name, workload).toFixed(1))]),
  );
  const steep = workloads.filter((workload) => workload !== "sort" && growth("tag", workload) > 13);
  target(
    "ten times the rows take at most 13 times as long, sorts aside",
    steep.map((workload) => WORKLOADS[workload]),
  );
}

async function costs(): Promise<void> {
  const { tag, arrays } = await smallQuery();
  console.log(`\nten rows: ${tag.toFixed(2)} µs by the tag, ${arrays.toFixed(2)} µs by array methods`);
  target("a warm tag costs under 2 µs more than array methods", tag - arrays < 2 ? [] : ["too slow"]);

  const libraries = [import.meta.resolve("linqua"), buildFirstRelease()];
  const slow: string[] = [];
  console.log();
  for (const { name, select, hasTarget } of FIRST_QUERIES) {
    const [now, first] = (await firstQuery(select, libraries)) as [number, number];
    const share = (now / first).toFixed(2);
    console.log(`import and first tag, ${name}: ${now.toFixed(0)} ms, ${share} of the ${first.toFixed(0)} ms of 0.1.0`);
    if (hasTarget && now > first / 2) slow.push(name);
  }
  target("the first two take at most half of what 0.1.0 takes", slow);

  const [few, many] = [await streamingMemory(100_000), await streamingMemory(10_000_000)];
  console.log(
    `\nstreaming: ${few.toFixed(1)} MB of live heap after 100,000 rows, ${many.toFixed(1)} MB after 10,000,000`,
  );
  target("a streaming query's memory does not grow", many - few < 1 ? [] : ["it grew"]);
}
