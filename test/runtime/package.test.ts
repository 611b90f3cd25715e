// The built library, as its users load it.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { applyEdits } from "../../compiler/code.js";
import linqua from "../../plugins/esbuild.js";
import { linq, range } from "../../runtime/index.js";
import { randomEdit, randomOf } from "../fuzz/mutations.js";
import { SAMPLE_QUERIES } from "../support/sample-queries.js";
import { examples } from "./doc-examples.js";
import { OPERATOR_TYPES } from "./operator-types.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const project = mkdtempSync(join(tmpdir(), "linqua-library-"));
mkdirSync(join(project, "node_modules"));
symlinkSync(root, join(project, "node_modules/linqua"), "junction");
afterAll(() => rmSync(project, { recursive: true }));

function write(name: string, text: string) {
  writeFileSync(join(project, name), text);
  return name;
}

function node(...args: string[]) {
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: project, encoding: "utf8" });
  return (stdout + stderr).trim();
}

async function bundle(text: string, plugins = []) {
  const entryPoints = [join(project, write("page.js", text))];
  const { outputFiles, warnings } = await build({ entryPoints, bundle: true, minify: true, write: false, plugins });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

test("imported and required queries work with each other", () => {
  const file = write(
    "both.mjs",
    `import { createRequire } from "node:module";
    import * as imported from "linqua";
    const required = createRequire(import.meta.url)("linqua");
    const once = [1].values();
    const rows = imported.linq\`from n in \${required.linq\`from n in \${once} select n as number\`} select n + 1\`;
    console.log(await required.fromAsync(imported.fromAsync(required.from(rows))).toArray());
    try { imported.from(once).toArray(); } catch (error) { console.log(error.message); }`,
  );
  expect(node(file)).toMatch(/^\[ 2 \]\nThe source of 'from' can be read only once/);
});

test("the built tag, whose parser comes ready analysed, reads every text as the grammar does", async () => {
  const random = randomOf(5);
  const texts = range(0, 600).select((n) => {
    const text = SAMPLE_QUERIES[n % SAMPLE_QUERIES.length];
    return n < SAMPLE_QUERIES.length ? text : applyEdits(text, [randomEdit(random, text)]);
  });
  const built = await import(pathToFileURL(join(root, "dist/index.js")).href);
  const read = ({ tree }, text) => {
    const raw = text.replace(/(?<!\$\{)\b(people|visits)\b/g, "${$1}").split(/(?<!\\)\$\{\w+\}/);
    try {
      return tree(Object.assign([...raw], { raw }), ...raw.slice(1).map(() => [])).query;
    } catch (error) {
      return error.message;
    }
  };
  const expected = texts.select((text) => ({ text, reading: read(linq, text) })).toArray();
  expect(expected.map(({ text }) => ({ text, reading: read(built.linq, text) }))).toEqual(expected);
  expect(expected.filter(({ reading }) => reading.kind === "query").length).toBeGreaterThan(50);
});

const FAILING = `import { linq } from "linqua";
const people = [{ pet: { name: "Rex" }, tags: [{}] }, { pet: null, tags: null }];
const run = {
  where: () => linq\`
    from p in \${people} // \${1}
    where p.pet.name !== ""
    select p\`,
  async: () => linq.async\`from p in \${people}
    let later = await p
    select (later.pet as Pet).name\`,
  nested: () => linq\`from p in \${people} select (from t in p.tags
    where t.a.b select t).count()\`,
  source: () => linq\`from p in \${people}
    from t in p.tags select t\`,
  folded: () => linq\`from p in \${people} group p by 1 into g
    select g.max((p) => p.pet.name)\`,
  sort: () => linq\`from p in \${people} orderby p select p\`,
  syntax: () => linq\`from p in \${people} selct p\`,
};
await run[process.argv[2]]().toArray();`;

test.each([
  ["where", /at where p.pet.name !== "" \(linq:file:\S*my%20report.mjs:6:17\)/],
  ["async", /at select \(later.pet as Pet\).name \(\S*report.mjs:10:31\)/],
  ["nested", /report.mjs:12:15\)[^]*at select \(from t in p.tags where t.a.b/],
  ["source", /at from t in p.tags \(\S*report.mjs:14:/],
  ["folded", /at select g.max\(\(p\) => p.pet.name\) \(\S*report.mjs:16:31\)/],
  ["sort", /at orderby p \(\S*report.mjs:17:/],
  ["syntax", /1 │ from p in [^]*report.mjs:18:/],
])("with no build step, an uncaught error in %s leads to its place, under no minified line", (name, frame) => {
  const output = node(write("my report.mjs", FAILING), name);
  expect(output).toMatch(frame);
  expect(output.split("\n").filter((line) => line.length > 160)).toEqual([]);
});

test("where code cannot be made from text, the tag names the remedy and chains still run", () => {
  const file = write(
    "strict.mjs",
    `import { from, linq } from "linqua";
    console.log(from([1]).sum());
    try { linq\`from n in \${[1]} select n\`; } catch (error) { console.log(error.message); }`,
  );
  expect(node("--disallow-code-generation-from-strings", file)).toMatch(
    /^1\n.*Content Security Policy.*'linqua\/vite'/,
  );
});

test.each([
  ["method chain", `import { from } from "linqua"; console.log(from([1]).toArray());`],
  [
    "compiled join",
    'import { linq } from "linqua"; console.log(linq`from a in [1] join b in [1] on a equals b select a`.toArray());',
  ],
])("a page with a %s has no parser, and is at most 10 KB gzipped", async (_name, text) => {
  const code = await bundle(text, [linqua()]);
  expect(node(write("bundle.cjs", code))).toBe("[ 1 ]");
  expect(gzipSync(code).length).toBeLessThanOrEqual(10_000);
});

const TYPES = `
  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  declare function is<Expected>(): <Actual>(value: Actual, ...mismatch: Same<Actual, Expected> extends true ? [] : [never]) => void;
  declare const anything: any, either: string[] | Set<number>, maybe: (number | null)[];
  class Dog { bark() {} }

  is<Query<any>>()(from(anything));
  is<Query<any>>()(from([1]).selectMany(() => anything));
  is<Query<string | number>>()(from(either));
  is<Query<[string, number]>>()(from(new Map([["a", 1]])));
  is<Query<number>>()(from(maybe).where((n): n is number => n !== null));
  is<Query<string | undefined>>()(from(maybe).leftJoin("ab", (n) => n, (s) => s.length, (_n, s) => s));
  is<Query<Grouping<boolean, string>>>()(from([1]).groupBy((n) => n > 1, String));
  is<Query<Dog>>()(from<object>([]).ofType(Dog));
  is<Query<string>>()(from(either).ofType(String));
  is<Query<string>>()(from([1]).pipe(function* () { yield "a" as string; }));
  is<number>()(from(maybe).sum());
  is<number>()(from([1]).sum(() => anything));
  is<number>()(from([1]).average());
  is<number | null>()(from(maybe).max());
  is<number | undefined>()(from([1]).firstOrDefault());
  is<number>()(from([1]).firstOrDefault(0));
  is<AsyncQuery<string>>()(fromAsync(Promise.resolve([1])).selectMany(async () => ["a"]));
  is<Query<Dog>>()(linq<Dog>\`\`);
  const wider: Query<unknown> = from([1]).orderBy(String, new Intl.Collator()).thenBy((n) => n, (a, b) => a - b);
  function generic<S extends Iterable<{ id: number }>, N extends number>(rows: S, numbers: N[]): number {
    return from(rows).join(rows, (a) => a.id, (b) => b.id, (a, b) => a.id + b.id).sum() + from(numbers).max();
  }
  // @ts-expect-error
  from([1]).thenBy((n) => n);
  // @ts-expect-error
  from(["a"]).sum();
  // @ts-expect-error
  from([1]).orderBy((n) => n, (a: string, b: string) => 0);
  // @ts-expect-error
  from(5);`;

test.each(["typescript", "typescript-6", "typescript-5"])(
  "in %s the declarations are precise, fit the examples, and serve both import and require",
  (compiler) => {
    const text = `import { empty, from, fromAsync, generate, linq, range, repeat, toPage, type AsyncQuery, type Comparer, type Grouping, type Query } from "linqua";
    import "linqua/compiled";
    ${TYPES}
    ${OPERATOR_TYPES}
    async function examples() { ${examples.map(({ code }) => `${code};`).join("\n")} }`;
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: "nodenext",
      lib: ["es2022"],
      types: [],
      skipDefaultLibCheck: true,
    };
    // The older compilers are slow, and resolve the two kinds of module as the newest does.
    const names = compiler === "typescript" ? ["a.mts", "a.cts"] : ["a.mts"];
    write("tsconfig.json", JSON.stringify({ compilerOptions, files: names.map((name) => write(name, text)) }));
    expect(node(join(root, "node_modules", compiler, "bin/tsc"), "-p", ".")).toBe("");
  },
);
