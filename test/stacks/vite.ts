import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { before, describe, test } from "node:test";
import { assertCoverage, COVERED } from "./coverage.js";
import { DATA, documentedFiles, HAS_PARSER, IMPORTS, TENS, useStack } from "./stack.js";

const DEPENDENCIES = {
  "@sveltejs/vite-plugin-svelte": "7.3.3",
  "@vitejs/plugin-vue": "6.1.2",
  svelte: "5.61.1",
  vite: "8.4.4",
  vitest: "4.1.12",
  "@vitest/coverage-v8": "4.1.12",
  vue: "3.5.48",
};

const THROWS = "linq`\n  from row in rows\n  where row.friend.name\n  select row`.toArray()";
const FILES = {
  "package.json": { type: "module" },
  "data.ts": DATA,
  "Setup.vue": `<template><p :title="[1].map((n) => n).join()">it's {{ tens }} \`</p></template>
    <script setup lang="ts">\n${IMPORTS}const tens: string = ${TENS};</script>`,
  "Both.vue": `<script setup>const { least } = defineProps({ least: { default: 2 } });
    const more = linq\`from n in numbers where n > least select n as number\`.toArray().join();</script>
    <script>${IMPORTS}const tens = ${TENS};</script>
    <template><p>{{ tens }} {{ more }}</p></template>`,
  "Runes.svelte": `<script module lang="ts">${IMPORTS}const tens: string = ${TENS};</script>
    <p title={[1].map((n) => n).join()}>it's {tens} {more}</p>
    <script lang="ts">let { least = 2 } = $props();
    const more = $derived(linq\`from n in \${numbers} let { m } = { m: n } where m > least orderby m select m\`.toArray().join());</script>`,
  "Legacy.svelte": `<script>${IMPORTS}import { readable } from "svelte/store"; const least = readable(1);
    $: tens = linq\`from n in numbers where n > $least select n * 10\`.toArray().join();</script><p>{tens}</p>`,
  "Throwing.vue": `<template><p /></template>\n<script setup lang="ts">\nimport { linq } from "linqua";\nconst rows = [{}];\n${THROWS};\n</script>`,
  "Throwing.svelte": `<p></p>\n<script lang="ts">\nimport { linq } from "linqua";\nconst rows = [{}];\n${THROWS};\n</script>`,
  "server.js": `import { render } from "svelte/server"; import { createSSRApp } from "vue";
    import { renderToString } from "vue/server-renderer";
    import Setup from "./Setup.vue"; import Both from "./Both.vue"; import ThrowingVue from "./Throwing.vue";
    import Runes from "./Runes.svelte"; import Legacy from "./Legacy.svelte"; import ThrowingSvelte from "./Throwing.svelte";
    const vue = (component) => renderToString(createSSRApp(component));
    const pages = [await vue(Setup), await vue(Both), render(Runes).body, render(Legacy).body];
    console.log(pages.join("|").replace(/<.*?>/g, "").trim());
    const failing = createSSRApp(ThrowingVue);
    failing.config.errorHandler = (error) => console.log(error.stack);
    await renderToString(failing).catch(() => {});
    try { render(ThrowingSvelte).body; } catch (error) { console.log(error.stack); }`,
  "index.html": `<script type="module">${IMPORTS}import { tens } from "shop";
    import Setup from "./Setup.vue"; import Runes from "./Runes.svelte"; console.log(${TENS}, tens, Setup, Runes);</script>`,
  "dev.js": `import { createServer } from "vite";
    const server = await createServer({ logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
    await server.listen();
    const get = async (path) => (await fetch(new URL(path, server.resolvedUrls.local[0]))).text();
    const inline = await get(/src="(.*html-proxy.*?)"/.exec(await get("/"))[1].replace("&amp;", "&"));
    const shop = /"(\\/node_modules\\/\\.vite\\/deps\\/shop\\.js).*?"/.exec(inline);
    await get(shop[0].slice(1, -1));
    console.log("dependency", (await import("." + shop[1])).tens);
    const served = [inline, await get("/Both.vue"), await get("/Legacy.svelte")];
    console.log("compiled", served.map((code) => code.includes(".withHoles(")).join());
    await server.ssrLoadModule("/server.js");
    await server.close();`,
};
const RENDERED = /^it&#39;s 20,30 `\|20,30 3\|it's 20,30 3\|20,30$/m;

describe("Vite, Vue and Svelte", () => {
  const stack = useStack("vite", DEPENDENCIES, FILES);
  const documented = documentedFiles("Vite, Vue and Svelte")["vite.config.js"];
  before(() =>
    stack.write({
      "node_modules/shop/package.json": { name: "shop", version: "1.0.0", type: "module", exports: "./index.js" },
      "node_modules/shop/index.js": `import { linq } from "linqua"; const numbers = [1, 2, 3]; export const tens = ${TENS};`,
    }),
  );

  const first = documented.replace("vue(), svelte(), linqua()", "linqua(), vue(), svelte()");
  assert.notEqual(first, documented);
  for (const [place, config] of Object.entries({ first, last: documented })) {
    test(`builds components with the plugin ${place}, and maps a failure to its clause`, () => {
      stack.write({ "vite.config.js": config });
      stack.run("vite build --ssr server.js --sourcemap");
      const output = stack.run("node --enable-source-maps dist/server.js");
      assert.match(output, RENDERED);
      assert.match(output, /Throwing\.vue:7:/);
      assert.match(output, /Throwing\.svelte:7:/);
    });

    test(`serves components, an inline script and a dependency with the plugin ${place}`, () => {
      stack.write({ "vite.config.js": config });
      const output = stack.run("node dev.js");
      assert.match(output, /^dependency 20,30\ncompiled true,true,true$/m);
      assert.match(output, RENDERED);
    });
  }

  test("builds a page without the parser", () => {
    stack.run("vite build");
    const code = readdirSync(stack.path("dist/assets"))
      .map((name) => stack.read(`dist/assets/${name}`))
      .join();
    assert.equal(HAS_PARSER.test(code), false);
  });

  test("Vitest covers clauses and not loops", () => {
    stack.write({
      ...COVERED,
      "covered.test.ts": `import { test } from "vitest"; import { part } from "./part"; import { whole } from "./whole";
        test("runs", () => void [part(), whole()]);`,
    });
    assertCoverage(
      stack.run("vitest run --coverage --coverage.reporter text --coverage.skipFull=false --reporter default"),
    );
  });

  for (const name of ["Setup.vue", "Runes.svelte"])
    test(`fails on a malformed query in ${name}`, () => {
      stack.write({ [name]: `<!-- it's -->\n<script>\n${IMPORTS}linq\`from n in numbers wher n select n\`;</script>` });
      const output = stack.fail("vite build");
      stack.write({ [name]: FILES[name] });
      assert.ok(output.includes(`${name}:5:24 error LQ1001`), output);
    });
});
