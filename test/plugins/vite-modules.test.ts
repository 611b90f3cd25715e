// The modules that are no plain script on disk.
import * as esbuild from "esbuild";
import { build, createServer } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { filterOf } from "../../plugins/bundlers/filter.js";
import forEsbuild from "../../plugins/esbuild.js";
import forVite from "../../plugins/vite.js";
import { projectOf } from "./support.js";

const QUERY = 'import { linq } from "linqua"; const rows = [7]; export default linq`from n in rows select n`.first();';
const virtual = (id) => ({
  name: "virtual",
  resolveId: (asked) => (asked === "rows" ? id : undefined),
  load: (asked) => (asked === id ? QUERY : undefined),
});

async function serve(project, plugins = []) {
  const options = { root: project.folder, logLevel: "silent", server: { middlewareMode: true, ws: false } };
  const server = await createServer({ ...options, plugins: [...plugins, forVite()] });
  onTestFinished(() => server.close());
  return server;
}

test.each(["\0rows", "\0virtual:rows.js", "virtual:rows", "/@rows"])(
  "Vite compiles the virtual module %j",
  async (id) => {
    const project = projectOf({ "main.js": 'export { default } from "rows";' });
    expect((await (await serve(project, [virtual(id)])).ssrLoadModule("/main.js")).default).toBe(7);
  },
);

test("Vite compiles an inline script, and leaves a script that is imported as text", async () => {
  const project = projectOf({
    "sample.js": QUERY.replace("[7]", "[8]"),
    "index.html": `<p>it's</p><script type="module">import text from "./sample.js?raw"; console.log(text); ${QUERY.replace("export default", "")}</script>`,
  });
  const options = { root: project.folder, logLevel: "silent", build: { write: false, minify: false } };
  const [{ code }] = (await build({ ...options, plugins: [forVite()] })).output;
  expect(code.match(/`\.first\(\)/g)).toHaveLength(1);
  expect(code).toContain(QUERY.replace("[7]", "[8]"));
});

test("Vite's development server compiles a dependency", async () => {
  const project = projectOf({
    "node_modules/shop/package.json": { name: "shop", type: "module", exports: "./index.js" },
    "node_modules/shop/index.js": QUERY,
    "index.html": '<script type="module">import "shop";</script>',
  });
  const { depsOptimizer } = (await serve(project)).environments.client;
  await depsOptimizer.scanProcessing;
  await depsOptimizer.metadata.discovered.shop?.processing;
  const script = 'import("./node_modules/.vite/deps/shop.js").then((shop) => console.log(shop.default))';
  expect(project.node(["-e", script]).stdout).toBe("7");
});

test.each([
  ['"./sample.js" with { type: "text" }', {}],
  ['"./sample.txt.js"', { ".txt.js": "text" }],
  ['"./sample.js"', { ".js": "text" }],
])("esbuild imports %s as text, with the loaders %j", async (source, loader) => {
  const project = projectOf({
    "sample.js": QUERY,
    "sample.txt.js": QUERY,
    "main.ts": `export { default } from ${source};`,
  });
  const options = { entryPoints: [project.path("main.ts")], bundle: true, write: false, format: "esm", loader };
  const [{ text }] = (await esbuild.build({ ...options, plugins: [forEsbuild()] })).outputFiles;
  expect((await import(`data:text/javascript;base64,${btoa(text)}`)).default).toBe(QUERY);
});

test.each([
  [{ include: "src/**" }, true],
  [{ include: "lib/**" }, false],
  [{ include: [/\.tsx$/, "**/.hidden/*.ts"] }, true],
  [{ include: "src/**", exclude: /hidden/g }, false],
  [{ exclude: `${process.cwd()}/src/**` }, false],
])("with the options %o, a file is compiled: %s", (options, expected) => {
  const isWanted = filterOf(options);
  const path = `${process.cwd()}/src/.hidden/main.ts`;
  expect([isWanted(path), isWanted(path)]).toEqual([expected, expected]);
});
