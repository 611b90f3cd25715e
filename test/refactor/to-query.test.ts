import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { startEditor, useEditor } from "../support/editor.js";

const TITLE = "Convert to query syntax";
const MODEL = 'import { isAdult, people, shapes, visits } from "./model.js";\n';
/** With a query in it, so that its types are at hand. */
const HEAD = `import { from, fromAsync, linq } from "linqua";\n${MODEL}export const all = [from, fromAsync, linq\`from p in people select p\`] as const;\n`;
const editor = useEditor({ "live.ts": "export let level = 1;\n" });
const open = (code) => editor.open("query.ts", HEAD + code);
const titles = async (document) => (await document.actions(["refactor"])).map(({ title }) => title);
const childrenOf = (pid) => spawnSync("pgrep", ["-P", String(pid)], { encoding: "utf8" }).stdout;

/** Compares on one line, with `#{` for `${`. The result must check. */
async function expectQuery(code, expected) {
  const after = await open(code).after(TITLE);
  expect(after.slice(HEAD.length).replace(/\s+/g, " ").replaceAll("${", "#{")).toBe(expected);
  await editor.open("query.ts", after).expectErrors();
}

describe("a chain of Linqua's", () => {
  test.each([
    ["from(people).where((p) => p.age > 1).select((q) => q.name)", "from p in #{people} where p.age > 1 select p.name"],
    [
      "from(people).orderByDescending((p) => p.age).thenBy((p) => p.name, new Intl.Collator())",
      "from p in #{people} orderby p.age descending, p.name using #{new Intl.Collator()} select p",
    ],
    [
      "from(people).join(visits, (p) => p.id, (v) => v.personId, (p, v) => ({ p, v })).where((r) => r.v.seconds > r.p.age)",
      "from p in #{people} join v in #{visits} on p.id equals v.personId where v.seconds > p.age select { p, v }",
    ],
    [
      "from(people).groupJoin(visits, (p) => p.id, (v) => v.personId, (p, seen) => [p, seen.count()])",
      "from p in #{people} join v in #{visits} on p.id equals v.personId into seen select [p, seen.count()]",
    ],
    [
      "from(people).leftJoin(visits, ({ id }) => id, ({ personId }) => personId, (p) => p)",
      "from p in #{people} left join other in #{visits} on p.id equals other.personId select p",
    ],
    [
      "from(visits).groupBy((v) => v.page, (v) => v.seconds).select((g) => g.sum())",
      "from v in #{visits} group v.seconds by v.page into g select g.sum()",
    ],
    [
      "from(people).select((p) => ({ p, n: p.tags.length })).where(({ n }) => n > 0).select(({ p, n: size }) => ({ p, size }))",
      "from p in #{people} let n = p.tags.length where n > 0 select { p, size: n }",
    ],
    [
      "from(people).select((p) => ({ p, n: 1 })).select((row) => JSON.stringify(row))",
      "from p in #{people} select { p, n: 1 } into row select JSON.stringify(row)",
    ],
    [
      "from(people).select(function (p) { const [first] = p.tags; return first; })",
      "from p in #{people} let [first] = p.tags select first",
    ],
    [
      "from(people).select((p) => ({ p, f: p.id.toFixed })).select((r) => (r.f as any)())",
      "from p in #{people} select { p, f: p.id.toFixed } into r select (r.f as any)()",
    ],
    [
      "from(people).orderBy((p) => p.age).skip(visits.length).take(2).select((p) => p.name).distinct().take(1)",
      "from p in #{people} orderby p.age skip #{visits.length} take 2 select p.name distinct take 1",
    ],
    [
      "from(people).skipWhile((p) => p.age > 1).takeWhile((p) => p.id).distinctBy((p) => p.name).distinct()",
      "from p in #{people} skip while p.age > 1 take while p.id distinct by p.name select p distinct",
    ],
    [
      "from(people).select((p) => from(p.tags).where((t) => t)).take(1)",
      "from p in #{people} select ( from t in p.tags where t select t ) take 1",
    ],
    [
      "from(people).select((p) => p.age).take(1).where((n) => n > 1)",
      "from p in #{people} select p.age take 1 into n where n > 1 select n",
    ],
    ["from(people).selectMany((p) => p.tags)", "from p in #{people} from item in p.tags select item"],
    [
      "from(people).where((t) => t.age > 1).select((p) => p.tags.map((t) => t + p.id))",
      "from p in #{people} where p.age > 1 select p.tags.map((t) => t + p.id)",
    ],
    [
      "from(people).select((p) => from(visits).where((v) => v.personId === p.id).count())",
      "from p in #{people} select ( from v in #{visits} where v.personId === p.id select v ).count()",
    ],
    [
      "from(people).where((p) => isAdult(p)).select((p) => ({ visits, text: `${p.name}!` }))",
      "from p in #{people} where #{isAdult}(p) select { visits: #{visits}, text: \\`\\#{p.name}!\\` }",
    ],
  ])("%s", (chain, query) => expectQuery(`const q = ▮${chain};`, `const q = linq\` ${query} \`;`));

  test.each([
    [
      "from(people).where((p) => p.age > 1)\n  .▮reverse().select((p) => p.id);",
      "linq` from p in #{from(people).where((p) => p.age > 1) .reverse()} select p.id `;",
    ],
    [
      "▮from(people).where((p) => p.age > 1)\n  .reverse();",
      "linq` from p in #{people} where p.age > 1 select p `.reverse();",
    ],
    ["▮from(people).select((p): number => p.id);", "linq<number>` from p in #{people} select p.id `;"],
    ["▮fromAsync(people).select(async (p) => await p.id);", "linq.async` from p in #{people} select await p.id `;"],
    [
      "const q = fromAsync(people); ▮q.select((p) => p.id);",
      "const q = fromAsync(people); linq.async` from p in #{q} select p.id `;",
    ],
    [
      "let least = 1; least++; ▮from(people).where((p) => p.age > least);",
      "let least = 1; least++; linq` from p in #{people} where p.age > #{() => least}() select p `;",
    ],
    [
      "▮from(people).where((p) => p.age > later); const later = 1;",
      "linq` from p in #{people} where p.age > #{() => later}() select p `; const later = 1;",
    ],
    [
      'import { level } from "./live.js"; ▮from(people).select(() => level);',
      'import { level } from "./live.js"; linq` from item in #{people} select #{() => level}() `;',
    ],
    [
      "const escape = 1; class A { n = 1; q = ▮from([1]).select((x) => x + this.n + escape) }",
      "const escape = 1; class A { n = 1; q = linq` from x in #{[1]} select x + #{this}.n + #{escape} ` }",
    ],
  ])("%s", expectQuery);

  test.each([
    "▮from(people).where((p, index) => index > 0);",
    "▮from(people).where(isAdult);",
    "▮from(people).take(1);",
    "▮from(people).skipWhile((p) => { const [t] = p.tags; return t; });",
    "// @ts-expect-error\n▮from(people).where((p) => p.nmae);",
    "▮from(people).select((p) => { if (p.age) return 1; return 2; });",
    "▮from(people).select(async (p) => p.id);",
    "▮from(people).groupBy((p) => p.age, (p) => p, (key) => key);",
    "let n = 0; ▮from(people).select(() => n++);",
    "▮from([1]).select((n) => (n += 1));",
    "▮from(people).select(function (this: any) { return this; });",
    "class A { #n = 1; q = ▮from([1]).select(() => this.#n) }",
    "▮from(people).select((p) => linq`from t in ${p.tags} select t`);",
    "const q = ▮from(people).orderBy((p) => p.age); q.thenBy((p) => p.id);",
    "const other = { where: (f: (n: number) => boolean) => f }; ▮other.where((n) => n > 1);",
    "function f(from: any) { ▮from(people).where((p: any) => p); }",
  ])("is left alone: %s", async (code) => expect(await titles(open(code))).not.toContain(TITLE));

  test("keeps its comments, and trades one import for the other", async () =>
    expect(
      await editor
        .open(
          "query.ts",
          `import { from } from "linqua";\n${MODEL}export function f() {
  return ▮from(people) // everyone
    // no \`minors\`
    .where((p) => p.age /* years */ > 17)
    .select((p) => ({
      name: p.name,
    }) /* last */);
}`,
        )
        .after(TITLE),
    ).toBe(`import { linq } from "linqua";\n${MODEL}export function f() {
  return linq\`
    from p in \${people} // everyone
    // no \\\`minors\\\`
    where p.age /* years */ > 17
    select {
      name: p.name,
    } /* last */
  \`;
}`));
});

describe("a chain of an array's", () => {
  test.each([
    [
      "people.filter((p) => isAdult(p)).map((p) => p.name.trim())",
      "from p in #{people} where #{isAdult}(p) select p.name.trim()",
    ],
    [
      "people.flatMap((p) => p.tags).filter((t) => t !== '')",
      "from p in #{people} from t in p.tags where t !== '' select t",
    ],
    [
      "people.map((p) => p.email).filter(Boolean)",
      "from p in #{people} select p.email into item where item select item",
    ],
    ["people.map(({ id, name }) => name + id)", "from { id, name } in #{people} select name + id"],
    ["people.map((p) => console.log(p))", "from p in #{people} select console.log(p)"],
  ])("%s", (chain, query) =>
    expectQuery(`const q: unknown[] = ▮${chain};`, `const q: unknown[] = linq\` ${query} \`.toArray();`),
  );

  test.each([
    "▮people.filter((p, index) => index > 0).map((p) => p.id);",
    "▮['1'].map(parseInt);",
    "▮people.map((p) => p.id, {});",
    "▮people.flatMap((p) => p.name);",
    "▮people.flatMap((p) => (p.age > 1 ? p.tags : p.id));",
    "▮[1, , 2].map((n) => n);",
    "const gaps = new Array<number>(3); ▮gaps.map((n) => n);",
    "const seen = new Set(); ▮people.filter((p) => seen.add(p)).map(() => seen.size);",
    "const log = (n: number) => console.log(n); ▮people.filter((p) => p.age).map((p) => log(p.age));",
    "▮people.map((p) => people.push(p));",
    "▮new Uint8Array(2).map((n) => n * 300);",
    "declare const some: any; ▮some.map((n: number) => n);",
    "declare const some: number[] | undefined; ▮some?.map((n) => n);",
  ])("is left alone: %s", async (code) => expect(await titles(open(code))).not.toContain(TITLE));

  test("takes a variable's present value, unless a function carries the variable off", () =>
    expectQuery(
      "let n = 1; n++; ▮[1].map((x) => [x + n, () => n]);",
      "let n = 1; n++; linq` from x in #{[1]} select [x + #{n}, () => #{() => n}()] `.toArray();",
    ));

  test("brings the import to a file that has none", async () =>
    expect(await editor.open("plain.ts", "/** Doubled. */\nconst q = ▮[1].map((n) => n * 2);\n").after(TITLE)).toBe(
      'import { linq } from "linqua";\n/** Doubled. */\nconst q = linq`\n  from n in ${[1]}\n  select n * 2\n`.toArray();\n',
    ));

  test("keeps an import of the tag that nothing used before", async () => {
    const head = 'import { linq } from "linqua";\n';
    expect(await editor.open("plain.ts", `${head}const q = ▮[1].map((n) => n * 2);`).after(TITLE)).toContain(
      `${head}const q = linq`,
    );
  });

  test("in a file without queries needs no engine until it is picked, and is then checked", async () => {
    const fresh = await startEditor(editor.project);
    const document = fresh.open("plain.ts", "export const q = ▮new Uint8Array(2).map((n) => n * 300);");
    expect(await titles(document)).toEqual([TITLE]);
    if (process.platform === "linux") expect(childrenOf(fresh.server.pid)).toBe("");
    await expect(document.after(TITLE)).rejects.toThrow(/of type 'Uint8Array.*', which is not an array/);
    if (process.platform === "linux") expect(childrenOf(fresh.server.pid)).not.toBe("");
    await fresh.stop();
  });
});
