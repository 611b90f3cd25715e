import { describe, expect, test } from "vitest";
import { editorOf, expectChecked, expectFindings, projectOf } from "../projects/support.js";
import { useEditor } from "../support/editor.js";

const BUNDLER = { strict: true, module: "esnext", moduleResolution: "bundler", target: "es2022", types: [] };
const IMPORTS = 'import { linq } from "linqua";\nimport { people, type Person } from "../model.js";';
const vue = (script, attributes = 'setup lang="ts"') =>
  `<template>\n  <p @click="() => a > b">It's {{ names }} \` /*</p>\n</template>\n<script ${attributes}>\n${IMPORTS}\n${script}\n</script>\n<style>p { color: red }</style>\n`;
const svelte = (script, attributes = 'lang="ts"') =>
  `<button onclick={() => a > b}>It's {names}</button>\n<script ${attributes}>\n${IMPORTS}\n${script}\n</script>\n`;
const TYPO = "const names = linq`from p in people select p.«nmae»`;\nconst wrong: number = missing + 'outside';";

const FILES = {
  "src/App.vue": vue(TYPO),
  "src/List.svelte": svelte(TYPO),
  "src/List.svelte.ts": "export const count = 1;",
  "src/Plain.vue": `<script setup>\nimport { linq } from "linqua";\nlinq\`from n in [1] where [n].some((m) => m) select n.«size»\`;\n</script>`,
  "src/Broken.vue": vue("linq`from p in people select «q».name`; linq`from p in people where p.age > 1 «selec» p`"),
  "src/Options.vue": vue(
    "export default { computed: { names() { return linq`from p in ${this.rows} select p.tags.map((t) => t + 1)`; } } };" +
      "\nexport const ages = linq`from p in people select p.age`;\nlinq`from p in people select p.«agee»`;",
    'lang="ts"',
  ),
  "src/Generic.vue": vue(
    "declare const rows: T[];\nlinq`from r in rows select r.name + r.«other»`;",
    "setup lang=\"ts\" generic=\"T extends Pick<Person, 'id' | 'name'>, U = () => void\"",
  ),
  "src/Reactive.svelte": svelte(`let mode: "all" | "adults" = "all";
let chosen: Person[];
declare const store: { subscribe(run: (value: Person[]) => void): () => void };
$: shown = linq\`from p in chosen where mode === "adults" && \${mode} === "adults" && p.age > limit select p\`;
$: limit = 18;
$: ({ length } = people);
$: names = linq\`from p in shown from s in $store select p.«nmae» + s.«agee» + length.«size»\`;`),
  "src/Empty.vue": "<template>linq`from p in x select p.nmae`</template>",
  "src/main.ts": `import App from "./App.vue";
import Empty from "./Empty.vue";
import Reactive from "./Reactive.svelte";
import { ages } from "./Options.vue";
import Gone from «"./Gone.vue"»;
import { linq } from "linqua";
export const all = [App, Empty, Reactive, Gone, ages];
export let instance: Reactive;
linq\`from n in [1] select [App, n.«size»]\`;`,
};

describe("the queries of components are checked, and nothing else in them", () => {
  test("as Vite's templates lay a project out", async () => {
    const project = projectOf({
      ...FILES,
      "src/rows.ts": 'import { ages } from "./Options.vue";\nages.select((age) => age.«size»);',
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }] },
      "tsconfig.app.json": { compilerOptions: BUNDLER, include: ["src/**/*.ts", "src/**/*.vue", "src/**/*.svelte"] },
    });
    expectFindings(project);
    const editor = await editorOf(project);
    // The editor's own TypeScript reports the missing module.
    for (const [name, text] of Object.entries(project.marked))
      await editor.open(name, text.replace(/«(".*")»/, "$1")).expectErrors();
  });

  test("under nodenext, and beside a pattern's declaration", () => {
    const shims = 'declare module "*.vue" { const component: object; export default component; }';
    const main = FILES["src/main.ts"].replace(/«(".*")»/, "$1");
    expectFindings(projectOf({ ...FILES, "src/main.ts": main, "src/shims.d.ts": shims }));
  });

  test("with the options of the project that includes or imports them, and not where it excludes them", async () => {
    const aliased = vue(TYPO).replace("../model.js", "@/model");
    await expectChecked(
      projectOf({
        "tsconfig.json": `{ "compilerOptions": ${JSON.stringify({ ...BUNDLER, paths: { "@/*": ["./*"] } })},
          "include": ["src/*.vue"], "exclude": ["**/Old.vue"], // the end\n}`,
        "src/App.vue": aliased.replace("const names", 'import Inner from "../parts/Inner.vue";\nconst names'),
        "src/Old.vue": aliased.replace(/[«»]/g, ""),
        "parts/Inner.vue": vue(TYPO),
      }),
    );
  });
});

describe.each([
  ["src/A.vue", vue],
  ["src/A.svelte", svelte],
])("in %s", (name, component) => {
  const editor = useEditor({ "tsconfig.json": { compilerOptions: BUNDLER } });
  const open = (script) => editor.open(name, component(script));

  test("a query has hover, completion and definitions", async () => {
    expect(await open("linq`from p in people select p.na▮me`").hover()).toContain("name: string");
    expect(await open("linq`from p in people select p.▮`").completions()).toEqual([
      "age",
      "email",
      "id",
      "name",
      "tags",
    ]);
    const found = await open("const limit = 1;\nlinq`from p in people where p.age > li▮mit select p`").request(
      "definition",
    );
    expect(editor.shown(found)).toEqual([`${name}: const «limit» = 1;`]);
  });

  test("nothing is said outside queries", async () => {
    const query = "const q = linq`from p in people select p`;\n";
    expect(await open(`${query}▮q.first()`).hover()).toBeUndefined();
    expect(await open(`${query}q.first().▮`).completions()).toEqual([]);
    expect(await open(`${query}q.first().nmae;`).diagnostics()).toEqual([]);
  });

  test("a query is desugared, and the markup stays", async () => {
    const document = open("const names = ▮linq`from p in people select p.name`;");
    const title = (await document.actions()).map((it) => it.title).find((it) => /desugar/i.test(it));
    const expected = component("const names = from(people).select((p) => p.name);").replace("{ linq }", "{ from }");
    expect(await document.after(title)).toBe(expected);
    expect(
      (await editor.connection.sendRequest("linqua/desugared", { textDocument: { uri: document.uri } })).text,
    ).toBe(expected);
  });

  test("a name is renamed unless the markup uses it too", async () => {
    const script = (word) => `const ${word} = [1];\nlinq\`from n in ▮${word} select n\`;`;
    const edit = await open(script("list")).request("rename", { newName: "all" });
    expect(editor.applied(edit)).toEqual({ [name]: component(script("all").replace("▮", "")) });
    await expect(open(script("names")).request("rename", { newName: "all" })).rejects.toThrow(/markup of A\./);
  });

  test("a script's first query, and a change of its language, are taken up", async () => {
    await open("").expectErrors();
    await open(TYPO).expectErrors(/nmae/);
    const script = 'import { linq } from "linqua"; linq`from n in [1] select n.«size»`';
    await editor.open(name, `<script>${script}</script>`).expectErrors(/size/);
    await editor.open(name, `<script lang="tsx">${script}</script>`).expectErrors(/size/);
  });
});
