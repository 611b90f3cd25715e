import { expect, test } from "vitest";
import { editorOf, projectOf } from "../projects/support.js";

const SCRIPT =
  '<script setup lang="ts">\nimport { linq, linq as q } from "linqua";\nconst css = String.raw;\n</script>\n';
const QUERY = "`from n in [1] select n`";
const TEXT = `<!-- {{ linq${QUERY} }} --><code title="linq${QUERY}">linq${QUERY}</code>`;
const FILES = {
  "A.vue": `${SCRIPT}<template><p v-for="n in linq${QUERY}">{{ q${QUERY} }}</p></template>`,
  "B.svelte": `${SCRIPT}{#each linq${QUERY} as n}<p title={q.async${QUERY}}></p>{/each}`,
  "C.vue": `${SCRIPT}<template>${TEXT}<p v-pre>{{ linq${QUERY} }}</p>{{ css${QUERY} }}</template>`,
  "D.svelte": `${SCRIPT}${TEXT}{css${QUERY}}`,
};

test("a query in the markup gets a warning, and text that looks like one does not", async () => {
  const project = projectOf(FILES);
  const warned = project.linqua("check", "--warnings").stdout.match(/^\w\.\w+(?=.*LQ5030)/gm);
  expect(warned).toEqual(["A.vue", "A.vue", "B.svelte", "B.svelte"]);
  const editor = await editorOf(project);
  const codes = async (name) => (await editor.open(name, FILES[name]).diagnostics()).map(({ code }) => code);
  expect(await codes("A.vue")).toEqual(["LQ5030", "LQ5030"]);
  expect(await codes("C.vue")).toEqual([]);
});
