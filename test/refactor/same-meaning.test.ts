// No rewrite changes what a program does. Each case that must be refused has a twin that must be offered.
import { describe, expect, test } from "vitest";
import { useEditor } from "../support/editor.js";
import { COMPILER_OPTIONS } from "../support/project.js";
import { expectSameAfterRewrites, HEAD, run } from "./programs.js";

const editor = useEditor({
  "loose/tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, strict: false } },
  "cycle.ts": 'import "./main.js";\nexport const late = 1;\n',
});

async function titlesAt(code, name = "main.ts") {
  const document = editor.open(name, HEAD + code);
  expect((await document.diagnostics()).filter(({ severity }) => severity === 1)).toEqual([]);
  expect(run(document.text).at(-1) ?? "threw nothing").not.toSatisfy((it) => String(it).startsWith("threw"));
  const { cursor, ranges } = document;
  return expectSameAfterRewrites(editor, document, ranges[0] ?? { start: cursor, end: cursor });
}

function rewrite(title, { offered, refused = [] }) {
  describe(title, () => {
    test.each(offered)("%s", async (code) => expect(await titlesAt(code)).toContain(title));
    test.each(refused)("not on %s", async (code) => expect(await titlesAt(code)).not.toContain(title));
  });
}

const counted = (query) => `const q = linq\`${query}\`; log(q.▮count() > 0); log(count);`;
rewrite("Use 'any'", {
  offered: [
    counted("from a in ${as.splice(0)} where plain.test(a.name) && prices.get(a.id) select ${twice}(a.n)"),
    counted("from a in as let sorted = [...a.tags].sort() select sorted.map(t => t.replace(/x/g, ''))"),
    "const adults = () => from(as).where((a) => a.id > 1); log(adults().▮count() > 0);",
    "log(linq`from a in as join b in bs on a.id equals b.id into all where all.▮count() > 0 select a.id`);",
    "log(linq`from a in as let all = from t in a.tags select t where all.▮count() > 0 select a.id`);",
    "log(from(as).groupJoin(bs, (a) => a.id, (b) => b.id, (a, all) => all.▮count() > 0));",
    "log(from(prices.values()).▮count() > 0);",
  ],
  refused: [
    counted("from a in as select ${log}(a.id)"),
    counted("from a in as select api.get(a.id)"),
    counted("from a in as where moving.test(a.name) select a"),
    counted("from a in as select meter.now"),
    "function last(n: number) { for (count of [n]); return n; }" + counted("from a in as select last(a.id)"),
    counted("from a in as select meter['now']"),
    counted("from a in as select { ...meter }"),
    counted("from b in ${once()} select b"),
    counted("from n in prices.values() select n"),
    counted("from a in as from b in once() select b"),
    "log(linq`from q in ${[from(as).select((a) => log(a.id))]} where q.▮count() > 0 select 1`);",
    "let q = from(as); q = q.where((a) => log(a.id)); log(q.▮count() > 0);",
    "function some(q: ReturnType<typeof from<number>>) { return q.▮count() > 0; } log(some(from([1, 2]).select(log)));",
    "log(from(as).▮count(bump) > 0); log(as);",
    "log(linq`from a in as let all = from t in a.tags select log(t) where all.▮count() > 0 select a.id`);",
    "class Loud extends Map<number, number> { get(k: number) { return log(k); } } const m: Map<number, number> = new Loud();" +
      counted("from a in as select m.get(a.id)"),
  ],
});

const paired = (test, source = "bs", rest = "select [a.id, b.id]") =>
  `log(linq\`from a in as from b in ${source} where ▮${test} ${rest}\`);`;
rewrite("Convert to 'join'", {
  offered: [
    paired("a.id === b.id"),
    paired("a.id === b", "${range(0, limit + 2)}", "select b take 1"),
    paired("a.name.toUpperCase() === b.name", "${bs}", "select twice(a.id)"),
    paired("a.tags[0] === b.tags[0]"),
    paired("a.m.get('z')?.toFixed()! === b.tags.at(3)!"),
    "const ds: Record<string, string>[] = [{}]; log(linq`from a in ds from b in ds where ▮a.key === b.key select 1`);",
    "log(linq`from x in as let t = x.tags[0] from [u] in ${bs.map((b) => b.tags)} where ▮t === u select 1`);",
  ],
  refused: [
    paired("a.id === b.id", "${from(bs).select((b) => log(b))}"),
    paired("a.id === b.id", "bs", "select bs.pop()"),
    paired("a.id === api.get(b.id)"),
    paired("a.id === b", "${range(0, Infinity)}", "select b take 1"),
    "const all = generate(0, (n) => n + 1);" + paired("a.id === b", "all", "select b take 1"),
    paired("a.tags[0].trim() === b.name", "${[] as Row[]}"),
  ],
});

test("without 'strict', a join's keys may be null", async () => {
  const code = "const xs = [{ k: null as string }]; log(linq`from a in xs from b in xs where ▮a.k === b.k select 1`);";
  expect(await titlesAt(code, "loose/main.ts")).toContain("Convert to 'join'");
});

const each = (clauses) => `log(linq\`from a in as ${clauses}\`); log(count);`;
rewrite("Introduce 'let' for all 2 occurrences", {
  offered: [
    each("select [«a.name.split('')»[0], a.name.split('').length]"),
    each("where «prices.get(a.id)» take 2 select prices.get(a.id)"),
    each("where «twice(a.id)» > 2 orderby a.n select twice(a.id)"),
  ],
  refused: [
    each("select [Math.min(...«a.m.values()»), Math.max(...a.m.values())]"),
    each("select [«api.get(a.id)», api.get(a.id)]"),
    each("select [«/a/g.test(a.name)», /a/g.test(a.name)]"),
    each("select [«sticky.test(a.name)», sticky.test(a.name)]"),
    each("select [«meter.now», meter.now]"),
    each("select «a.tags.slice()» === a.tags.slice()"),
    each("where «as[0].n» orderby a.id let n = as[0].n select [n, bump(as[0])]"),
    each("select [«a.n», () => a.n]"),
  ],
});
rewrite("Introduce 'let'", {
  offered: [
    each("select «next()»"),
    each("where next() >= 0 group next() by «api.get(count)»"),
    each("orderby «a.n + 1» select next()"),
    each("take while «log(a.id)» > 2 select a"),
  ],
  refused: [
    each("where next() >= 0 orderby «-count» select a.id"),
    each("select [api.get(a.id), «log(0)»]"),
    each("skip while «log(a.id)» > 2 select a.id"),
    each("take «limit - 1» select a.id"),
    each("select a.id take «limit - 1»"),
  ],
});

rewrite("Desugar to method syntax", {
  offered: [
    "let n = 0; log(▮linq`from a in as select [${n}, n++]`);",
    "let n = 0; const other = linq`from a in as select n++`; log(▮linq`from x in other select ${n}`);",
    "let n = 0; log(▮linq`from a in as select [${n}, () => { for (n of [5]); }].map(f => typeof f === 'function' ? f() : f)`);",
    "const o = { v: 1, f() { return ▮linq`from a in as select { v: 2, get() { return ${this}.v; } }`; } }; log(o.f().first().get());",
    "let xs = as; log(▮linq`from x in xs join b in ${(xs = bs)} on x.id equals b.id select x.name`);",
    "log(▮linq`from { now } in [meter, meter] select 1`); log(count);",
    "log(▮linq`from a in as from { now } in [meter] where a.id > 1 select a.id`); log(count);",
    "log(▮linq`from { n } in as where bump(as[0]) select n`);",
    "log(▮linq`from a in as join { id, n } in bs on a.id equals id where bump(bs[0]) select n`);",
    "log(▮linq`from a in as left join [t, u = log('none')] in bs.map(b => b.tags) on a.tags[0] equals t select u`);",
    "log(▮linq`from a in ${log(as)} // ${log(1)}\n take ${log(2)} /* ${log(`*/`)} */ select a.id /* ${log(4)} */ + 1 distinct`);",
    "log(▮linq`from a in as skip ${meter.now} select ${meter.now}`);",
    "const both = [count, ▮linq`from a in as select ${meter.now}`]; log(both);",
    "const both = [meter.now, ▮linq`from a in as select ${count}`]; log(both);",
    "log(count > 0 || ▮linq`from a in as // ${next()}\n select ${next()}`);",
    "log(▮linq<number>`from a in as skip while a.id > 2 distinct by a.n select a.id skip 1 into n select n take 1`);",
  ],
});

rewrite("Convert to query syntax", {
  offered: [
    "log(▮as.filter((a) => plain.test(a.name)).map((a) => prices.get(twice(a.id))));",
    "log(▮as.map((a) => ++a.n));",
    "log(▮Object.keys(as[0]).map((key) => log(key)));",
    "log(▮'a,b'.split(',').map((key) => log(key)));",
    "const xs: unknown[] = [1, [2]]; log(▮xs.filter((x) => !Array.isArray(x)).map((x) => typeof x));",
    "const seen: Record<string, number> = {}; for (const a of as) seen[a.name] = (seen[a.name] ?? 0) + 1; log(▮Object.entries(seen).filter(([, n]) => n > 1).map(([name]) => name));",
    "log(▮[2].flatMap((n) => new Array<number>(n).fill(0)));",
    "log(▮from(as).where(({ n }) => bump(as[0]) + n).select(({ n }) => n));",
    "log(▮from(as).where(({ n }) => bump(as[0]) > n + 1));",
    "log(▮from(as).select((a) => ({ a, ts: from(a.tags).where((t) => t) })).take(1).select(({ a, ts }) => [a.id, ts]));",
    "class A { constructor(public q: unknown) {} } class B extends A { k = 1; constructor() { super(▮from([1]).select(() => 1)); } } log(new B().q);",
    "log(early()); function early() { return ▮from([] as number[]).select(() => late); } const late = 1;",
  ],
  refused: [
    "const jobs: (() => number)[] = [() => jobs.push(() => 0)]; log(▮jobs.map((job) => job()));",
    "const xs = [1]; const grow = () => xs.length < 3 && xs.push(1); log(▮xs.map(() => grow()));",
    "log(▮[2].flatMap((n) => new Array(n)));",
    "const gaps = (n: number) => Array<number>(n); log(▮[2].map((n) => gaps(n)).flatMap((xs) => xs));",
    "const by: Record<string, number[]> = {}; by['a'] = new Array(2); log(▮Object.values(by).flatMap((xs) => xs));",
    "const o = { xs: [1] }; o.xs.length = 3; log(▮o.xs.map((x) => x));",
    "log(▮as.filter((a) => api.has(a.id)).map((a) => api.get(a.id)));",
    "log(▮as.filter((a) => moving.test(a.name)).map((a) => moving.test(a.name)));",
    "log(▮from(as).where((a) => log(a.id)).orderBy((a) => { const k = log(a.n); return k; }));",
  ],
});

const lazy = "▮linq`from a in ${as} where a.id > least select a.id`";
rewrite("Turn bare names into holes", {
  offered: [
    `const least = 1; function f() { return ${lazy}; } log(f());`,
    `const f = () => ${lazy}; const least = 1; log(f());`,
    "let size = 1; const q = ▮linq`from a in ${as} take size select a.id`; size++; log(q);",
  ],
  refused: [
    `const q = f(); const least = 1; function f() { return ${lazy}; } log(q);`,
    `const g = () => f(); const q = g(); const least = 1; function f() { return ${lazy}; } log(q);`,
    "declare const host: { on: number }; log(▮linq`from a in ${as} select a.id > 9 ? onlyInBrowsers.on : 0`); declare global { var onlyInBrowsers: typeof host }",
  ],
});

test("an import from a module that imports this one may not be there yet", async () => {
  const titles = async (specifier, name) => {
    const text = `import { linq } from "linqua";\nimport { ${name} } from "${specifier}";\n▮linq\`from n in [1] select ${name}\`;`;
    return (await editor.open("main.ts", text).actions(["refactor.rewrite.linqua.holes"])).length;
  };
  editor.changeOnDisk("main.ts", "", 1);
  expect([await titles("./cycle.js", "late"), await titles("./model.js", "people")]).toEqual([0, 1]);
});
