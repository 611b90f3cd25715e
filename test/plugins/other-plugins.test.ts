// Beside the loaders and plugins that users have.
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import { rollup } from "rollup";
import { expect, test } from "vitest";
import webpack from "webpack";
import forEsbuild from "../../plugins/esbuild.js";
import forRollup from "../../plugins/rollup.js";
import forWebpack from "../../plugins/webpack.js";
import { MALFORMED, MALFORMED_MESSAGE, projectOf } from "./support.js";

const external = ["linqua/compiled"];
const load = (id) => esbuild.transformSync(readFileSync(id, "utf8"), { loader: "ts", banner: "// compiled" }).code;
const QUERY = 'import { linq } from "linqua"; export default linq`from n in [1] select n`;';

test("an import that a loading plugin dropped is put back", async () => {
  const project = projectOf({
    "data.js": "export default [1]; export const more = [2];",
    "main.ts": `import { linq } from "linqua";
      import some, { more as others } from "./data.js";
      import * as all from "./data.js";
      console.log(linq\`from n in [...some, ...others, ...all.more] select n\`.toArray().join(""));`,
  });
  const bundle = await rollup({
    input: project.path("main.ts"),
    external,
    plugins: [{ name: "typescript", load }, forRollup()],
  });
  await bundle.write({ file: project.path("out.js") });
  expect(project.node(["out.js"]).stdout).toBe("122");
});

test("a malformed query is shown as written, not as a loading plugin left it", async () => {
  const input = projectOf({ "main.ts": MALFORMED }).path("main.ts");
  await expect(rollup({ input, plugins: [{ name: "typescript", load }, forRollup()] })).rejects.toThrow(
    MALFORMED_MESSAGE,
  );
});

test("esbuild's own choice of loader holds", async () => {
  const project = projectOf({
    "sample.mjs": QUERY,
    "main.js": `import sample from "./sample.mjs"; console.log(<b>{sample}</b>); ${QUERY}`,
  });
  const options = { entryPoints: [project.path("main.js")], bundle: true, write: false, external };
  const loader = { ".js": "jsx", ".mjs": "text" };
  const [{ text }] = (await esbuild.build({ ...options, loader, plugins: [forEsbuild()] })).outputFiles;
  expect(text).toContain(QUERY);
  expect(text).toContain("withHoles");
});

test("webpack's assets are left as they are, and only scripts get a loader", async () => {
  const project = projectOf({
    "sample.js": QUERY,
    "page.html": "<p>",
    "main.js": `import "./sample.js"; import "./page.html";`,
  });
  const { compilation } = await promisify(webpack)({
    mode: "development",
    entry: project.path("main.js"),
    output: { path: project.path("out") },
    module: { rules: [{ test: /sample|page/, type: "asset/source" }] },
    plugins: [forWebpack()],
  });
  const moduleOf = (name) => [...compilation.modules].find(({ resource }) => resource === project.path(name));
  expect(moduleOf("sample.js").originalSource().source().toString()).toBe(QUERY);
  expect(moduleOf("page.html").loaders).toEqual([]);
});
