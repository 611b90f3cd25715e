import { expect, test } from "vitest";
import { editorOf, expectChecked, projectOf } from "./support.js";

const IMPORTS = 'import { linq } from "linqua";\nimport { people } from "./model.js";\n';
/** `Q` is a query with a typo, and `OK` its sound twin. */
const withQueries = (code) =>
  code
    .replaceAll("`Q`", "`from p in ${people} select p.«nmae»`")
    .replaceAll("`OK`", "`from p in ${people} select p.name`");

test("a tag is known by its type, or through a dynamic import", async () => {
  const editor = await expectChecked(
    projectOf({
      "loaded.ts": withQueries(`import { people } from "./model.js";
import("linqua").then(({ linq }) => [linq\`Q\`, linq\`OK\`]);
import("linqua").then(async function (all) { return all.linq.async\`Q\`; });
Promise.all([import("linqua")]).then(([{ linq: q }]) => q\`Q\`);`),
      "typed.ts": withQueries(`${IMPORTS}export const names = (q: typeof linq) => [q\`Q\`, q.async\`Q\`, q\`OK\`];
export const other = (q: typeof String.raw) => q\`from p in people select p.nmae\`;
export class Store {
  linq = linq;
  #stream = linq.async;
  all() { return [this.linq\`Q\`, this.#stream\`Q\`, this.linq<string>\`OK\`]; }
  rows() { return this.linq\`OK\`; }
}
const tags = { q: linq }, get = <T>() => linq, list = [linq];
export const more = [tags.q\`Q\`, get<1>()\`Q\`, list[0]!\`Q\`, (linq as typeof linq)\`Q\`, new Store().linq\`Q\`];`),
      "user.ts": withQueries(`import { people } from "./model.js";
import { Store } from "./typed.js";
new Store().linq\`Q\`;
new Store().rows().select((name) => name.«size»);`),
    }),
  );
  const document = editor.open(
    "typed.ts",
    `${IMPORTS}export const f = (q: typeof linq) => q\`from p in \${people} select p.▮\`;`,
  );
  expect(await document.completions()).toContain("email");
  await document
    .set(withQueries(`${IMPORTS}export const f = (q: typeof String.raw) => q\`from p in x select p.nmae\`;`))
    .expectErrors();
});

test("a query that is not followed, or not compiled, gets a warning", async () => {
  const project = projectOf({
    "loose.ts": `import { people } from "./model.js";
export const run = (tag: any, raw: typeof String.raw) => [«tag»\`OK\`, raw\`OK\`, tag\`from here on\`];`.replaceAll(
      "`OK`",
      "`from p in ${people} select p`",
    ),
    "nested.ts": `${IMPORTS}export const inner = linq\`from p in people select «linq»\\\`from t in \\\${p.tags} select t.nope\\\`\`;
export const other = linq\`from p in people select [String.raw\\\`from t in x\\\`, (from t in p.tags select t)]\`;`,
    "wrapped.ts":
      withQueries(`${IMPORTS}const logged = (text: TemplateStringsArray, ...holes: unknown[]) => linq(text, ...holes);
export const rows = [«logged»\`OK\`, linq\`OK\`];
export const bare = (q: typeof linq) => [q\`from p in «people» select Math.abs(p.age)\`, q\`OK\`];`),
  });
  const found = JSON.parse(project.linqua("check", "--format", "json").stdout);
  expect(found.map(({ file, code, severity }) => `${file} ${severity} ${code}`)).toEqual([
    "loose.ts warning LQ5030",
    "nested.ts warning LQ5030",
    "wrapped.ts warning LQ5030",
    "wrapped.ts warning LQ5031",
  ]);
  const editor = await editorOf(project);
  for (const [name, text] of Object.entries(project.marked)) {
    const document = editor.open(name);
    expect(document.marked((await document.diagnostics()).map(({ range }) => range))).toBe(text);
  }
});

test("a tag that has an error gets no warning beside it, and one whose error is not shown does", async () => {
  const query = "`from n in ${[1]} select n`;\n";
  const project = projectOf({
    "forgot.ts": `export const rows = linq${query}`,
    "member.ts": `const tags = {};\nexport const rows = tags.linq${query}`,
    "lax.js": `export const rows = linq${query}`,
    "mixed.js": `import { linq as q } from "linqua";\nq${query}export const rows = linq${query}`,
    "Card.vue": `<script setup lang="ts">\nconst rows = linq${query}</script>\n`,
  });
  const warned = ["Card.vue", "lax.js", "mixed.js"];
  for (const typescriptPlugin of [true, false]) {
    const editor = await editorOf(project, { settings: { typescriptPlugin } });
    for (const name of ["forgot.ts", "member.ts", ...warned]) {
      const codes = (await editor.open(name).diagnostics()).map(({ code }) => code);
      expect([name, codes]).toEqual([name, warned.includes(name) ? ["LQ5030"] : []]);
    }
  }
  const found = JSON.parse(project.linqua("check", "--format", "json").stdout);
  expect(found.filter(({ file }) => file.endsWith(".ts")).map(({ file, code }) => `${file} ${code}`)).toEqual([
    "forgot.ts TS2304",
    "member.ts TS2339",
  ]);
});
