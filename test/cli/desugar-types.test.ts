import { expect, test } from "vitest";
import { createProject, IMPORTS } from "../support/project.js";

const PRELUDE = `${IMPORTS}
type Same<A, B> = [A] extends [B] ? ([B] extends [A] ? (0 extends 1 & A ? "any" : true) : false) : false;
declare function rows<Expected>(): <Row>(query: Iterable<Row> | AsyncIterable<Row>) => Same<Row, Expected>;
class Dog { bark = 1 }
class Cat { purr = 1 }
declare const pets: (Dog | Cat)[], things: unknown[], maybe: (string | undefined)[][], grid: { cell?: { text: string | number } }[];
declare function isText(value: unknown): value is string;
`;

/** Each query, with the type of its rows. */
const QUERIES = [
  [
    "linq`from p in people left join { personId, page } in visits on p.id equals personId select page`",
    "string | undefined",
  ],
  [
    "linq`from p in people left join { page: [first = ''] } in visits on p.name equals first where first select first`",
    "string",
  ],
  ["linq`from p in pets from n in [1] where p instanceof Dog select p.bark + n`", "number"],
  ['linq`from p in pets let n = 1 where "purr" in p select { p, n }`', "{ p: Cat; n: number }"],
  ["linq`from t in things from n in [1] where isText(t) select t.length + n`", "number"],
  ["linq`from t in things let n = 1 where Array.isArray(t) from x in t select n`", "number"],
  ["linq`from m in maybe where m[0] !== undefined select m[0].length`", "number"],
  ['linq`from g in grid where typeof g.cell?.text === "string" select g.cell.text.length`', "number"],
  [
    'linq`from g in grid where g.cell where typeof g.cell.text !== "string" orderby -g.cell.text group g.cell.text by g.cell into k select k.first()`',
    "number",
  ],
  [
    "linq`from p in people where p.email join v in visits on p.email.length equals v.seconds into seen select [p.email, seen.count()] as const`",
    "readonly [string, number]",
  ],
  ["linq`from p in people where p.email !== null select \\`\\${p.email.length}\\` + [...p.email].length`", "string"],
  ["linq`from { email = '' } in people let n = 1 where email select email`", "string"],
  ["linq`from x in [1, null] where x !== null group x by x into g select g.key`", "number"],
  [
    "linq.async`from p in people where p.email let n = await Promise.resolve(p.email.length) where await n select p.email`",
    "string",
  ],
  [
    "linq.async`from p in await Promise.resolve(people) from t in await Promise.resolve(p.tags) select Promise.resolve(t)`",
    "string",
  ],
  ["linq.async<{ n: number }>`from p in people select { n: p.id }`", "{ n: number }"],
  ['linq<{ kind: "a" | "b" }>`from p in people from t in p.tags select { kind: "a" }`', '{ kind: "a" | "b" }'],
  ["linq<Iterable<number>>`from p in people group p.id by p.age`", "Iterable<number>"],
  ["linq`from p in people join v in visits on p.email equals v.page select v.seconds`", "number"],
  [
    "linq`from p in people join v in visits on { a: p.id, b: p.email } equals { a: v.personId, b: v.page } select 1`",
    "number",
  ],
  [
    'linq`from p in people left join s in shapes on p.name equals s.kind where s?.kind === "square" select s.side`',
    "number",
  ],
];
const lets = (count) =>
  Array.from({ length: count }, (_, n) => `let v${n + 1} = v${n}?.next where v${n + 1} !== undefined`).join(" ");
const IN_FUNCTIONS = `
declare const texts: (string | null)[], cells: ({ t: "text"; v: string } | { t: "number"; v: number })[];
export const lengths = linq\`from s in \${texts} where s select s\`.select((s) => s.length);
export const firsts = linq\`from s in \${texts} where s group s by 1\`.select((g) => g.first().length);
export const taken = linq\`from s in \${texts} take while s select s take 2\`.select((s) => s.length);
export let sorted = linq\`from p in people orderby p.age select p\`;
sorted = sorted.take(1);
const lists = [linq\`from p in people orderby p.age select p\`];
lists.push(sorted);
export const aliased = linq\`from p in people let has = p.email !== null where has select p.email.length\`;
export const branched = linq\`from p in people let has = p.email !== null select has ? p.email.length : 0\`;
export const trimmed = linq\`from { t, v } in cells let n = 1 where t === "text" select v.trim() + n\`;
export const paired = linq\`from p in people select [p.name, p.age] into [name, age] select name.trim() + age.toFixed()\`;
interface Link { next?: Link; n: number }
export const long = (links: Link[]) => linq\`from v0 in links ${lets(60).replaceAll("?.", ".")} select v60.n + v30.n\`;
export function a(o: { min?: number }, max?: number) {
  if (o.min === undefined) return;
  let step: number | null = Math.random() ? 1 : null;
  step ??= 2;
  return linq\`from p in people where p.age > \${o.min} + \${step} && (\${max} === undefined || p.age < \${max}) select p\`;
}
export const b = (o: { min?: number }) => linq\`from p in people where \${o.min} !== undefined where p.age > \${o.min} select \${o.min} + 1\`;
export function c<T extends { id: number | null }>(items: Iterable<T | null>) {
  return linq\`from i in \${items} let n = 1 where i && i.id !== null select i.id + n\`;
}
export function d(kind: "a" | "b") { let k = kind; k = "a"; return true && linq\`from p in people select ((x: "a") => x)(\${k})\`; }
`;

test("whatever checks as a query passes plain tsc as a chain, with the same rows", () => {
  const checks = QUERIES.map(([query, row]) => `rows<${row}>()(${query}) satisfies true;`);
  const project = createProject({ "a.ts": PRELUDE + checks.join("\n") + IN_FUNCTIONS });
  expect(project.linqua("check").stdout).toMatch(/: no errors/);
  expect(project.linqua("desugar", "--write", "a.ts").status).toBe(0);
  const chains = project.read("a.ts");
  expect(project.tsc("--noEmit").stdout, chains).toBe("");
  expect(chains).not.toMatch(/linq[`.<]|as any\b(?!\[)/);
  project.remove();
});
