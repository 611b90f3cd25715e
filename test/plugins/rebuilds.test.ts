// Whether a tag is Linqua's can depend on another file, so a change there must compile its users again.
import { readFileSync } from "node:fs";
import * as esbuild from "esbuild";
import { watch } from "rollup";
import { createServer } from "vite";
import { expect, onTestFinished, test, vi } from "vitest";
import webpack from "webpack";
import forEsbuild from "../../plugins/esbuild.js";
import forRollup from "../../plugins/rollup.js";
import forVite from "../../plugins/vite.js";
import forWebpack from "../../plugins/webpack.js";
import { projectOf } from "./support.js";

const BEFORE = {
  "tags.js": "export const query = String.raw;",
  "main.js": 'import { query } from "./tags.js"; console.log(query`from n in [1] select n`);',
};
const AFTER = { "tags.js": 'export { linq as query } from "linqua";' };
const external = ["linqua", "linqua/compiled"];

/** Each starts a bundler, and gives what reads its latest output. */
const SESSIONS = {
  async esbuild(project) {
    const options = { entryPoints: [project.path("main.js")], bundle: true, write: false, external };
    const context = await esbuild.context({ ...options, plugins: [forEsbuild()] });
    onTestFinished(() => context.dispose());
    return async () => (await context.rebuild()).outputFiles[0].text;
  },
  async rollup(project) {
    const options = { input: project.path("main.js"), external, plugins: [forRollup()], onwarn() {} };
    const watcher = watch({ ...options, output: { file: project.path("out.js") } });
    onTestFinished(() => watcher.close());
    return () => readFileSync(project.path("out.js"), "utf8");
  },
  async vite(project) {
    const options = { root: project.folder, logLevel: "silent", server: { middlewareMode: true, ws: false } };
    const server = await createServer({ ...options, plugins: [forVite()] });
    onTestFinished(() => server.close());
    return async () => (await server.transformRequest("/main.js")).code;
  },
  async webpack(project) {
    const options = {
      mode: "development",
      entry: project.path("main.js"),
      externals: external,
      externalsType: "commonjs",
    };
    const output = { path: project.folder, filename: "out.js" };
    const watching = webpack({ ...options, output, plugins: [forWebpack()] }).watch({}, () => {});
    onTestFinished(() => new Promise((done) => watching.close(done)));
    return () => readFileSync(project.path("out.js"), "utf8");
  },
};

test.each(Object.keys(SESSIONS))("%s notices that a tag has become Linqua's", async (bundler) => {
  const project = projectOf(BEFORE);
  const read = await SESSIONS[bundler](project);
  const patience = { timeout: 30_000, interval: 500 };
  await vi.waitFor(async () => expect(await read()).toContain("`from n in [1] select n`"), patience);
  await vi.waitFor(async () => {
    // Written each time, as a watcher may not have been ready.
    project.write(AFTER);
    expect(await read()).toContain("withHoles");
  }, patience);
});
