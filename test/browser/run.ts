// npm run test:browser: builds a page with Vite and opens it in Chromium, under a Content Security Policy that forbids
// making code from text. It needs the built package, and Chromium on the PATH or named by CHROMIUM.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { build, createServer as createDevServer } from "vite";
import linqua from "../../dist/plugins/vite.js";
import { chromiumOptions } from "../../scripts/chromium.js";
import { Project } from "../plugins/project.js";

const SIZE_LIMIT = 10_000;
const PAGE = {
  "index.html": `<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.ts"></script><output></output>`,
  "main.ts": `import { linq } from "linqua";
    const people = [{ id: 1, name: "Ada" }, { id: 2, name: "Grace" }];
    const visits = [{ personId: 2, city: "Oslo" }, { personId: 1, city: "Rome" }];
    const show = (text: string) => (document.querySelector("output")!.textContent = text);
    try {
      show(linq\`
        from p in \${people}
        join v in \${visits} on p.id equals v.personId
        select p.name + " in " + v.city\`.toArray().join(", "));
    } catch (error) {
      show(String(error));
    }`,
};
const ROWS = "Ada in Rome, Grace in Oslo";

const project = new Project(PAGE);
const browser = await chromium.launch(chromiumOptions());
after(() => browser.close().finally(() => project.remove()));

async function shownAt(server) {
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return page.textContent("output:not(:empty)").finally(() => page.close());
}

/** What the built page shows, and the size of all its files, gzipped. */
async function buildAndOpen(plugins) {
  const options = { assetsDir: "", modulePreload: false };
  await build({ root: project.folder, logLevel: "error", plugins, build: options });
  const folder = project.path("dist");
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]));
  const server = createServer(({ url }, response) => {
    const type = url.endsWith(".js") ? "text/javascript" : "text/html";
    response.writeHead(200, { "Content-Type": type, "Content-Security-Policy": "script-src 'self'" });
    response.end(files.get(url) ?? files.get("/index.html"));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const shown = await shownAt(server).finally(() => server.close());
  return { shown, size: [...files.values()].reduce((sum, bytes) => sum + gzipSync(bytes).length, 0) };
}

test("with the plugin, a page with a join is small and runs under the policy", async (context) => {
  const { shown, size } = await buildAndOpen([linqua()]);
  context.diagnostic(`${size} bytes gzipped`);
  assert.equal(shown, ROWS);
  assert.ok(size <= SIZE_LIMIT, `the page is ${size} bytes gzipped`);
});

test("without it, the policy stops the tag, which names the remedy", async (context) => {
  const { shown, size } = await buildAndOpen([]);
  context.diagnostic(`${size} bytes gzipped`);
  assert.match(shown, /Content Security Policy.*linqua\/vite/);
});

test("Vite's development server runs the page with bare names", async () => {
  project.write({ "main.ts": PAGE["main.ts"].replace(/\$\{(\w+)\}/g, "$1") });
  const options = { host: "127.0.0.1", port: 0 };
  const server = await createDevServer({
    root: project.folder,
    logLevel: "error",
    plugins: [linqua()],
    server: options,
  });
  await server.listen();
  assert.equal(await shownAt(server.httpServer).finally(() => server.close()), ROWS);
});
