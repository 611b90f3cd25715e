// Each bundler, set up as a user would, in a script that builds the entry given to it as out/main.mjs.
/** Rollup has no resolver or TypeScript of its own. These stand for the usual plugins. */
const ROLLUP_HELPERS = `
  const find = { name: "find", resolveId: (id, importer) =>
    id.startsWith("linqua") ? { id: fileURLToPath(import.meta.resolve(id)), moduleSideEffects: false } :
    id === "@lib" ? lib : importer?.includes("dist") ? { id: resolve(importer, "..", id), moduleSideEffects: false } : null };
  const strip = { name: "strip", transform: (code, id) => id.endsWith(".ts") ? transformSync(code, { loader: "ts", sourcemap: true, sourcefile: id }) : null };`;

const SCRIPTS = {
  esbuild: `import { build } from "esbuild";
    await build({ entryPoints: [entry], outfile: "out/main.mjs", bundle: true, format: "esm", sourcemap: true,
      alias: { "@lib": lib }, plugins: [linqua(options)] }).catch(() => process.exit(1));`,
  rollup: `import { rollup } from "rollup"; ${ROLLUP_HELPERS}
    const bundle = await rollup({ input: entry, plugins: [find, strip, linqua(options)] });
    await bundle.write({ file: "out/main.mjs", sourcemap: true });`,
  vite: `import { build } from "vite";
    await build({ logLevel: "warn", resolve: { alias: { "@lib": lib } }, plugins: [linqua(options)],
      build: { outDir: "out", sourcemap: true, minify: false, lib: { entry, formats: ["es"], fileName: () => "main.mjs" } } });`,
  webpack: `import webpack from "webpack";
    webpack({ mode: "production", entry, devtool: "source-map", optimization: { minimize: false }, performance: false,
      output: { path: resolve("out"), filename: "main.mjs" }, resolve: { alias: { "@lib": lib } },
      module: { rules: [{ test: /\\.ts$/, loader: resolve("strip-loader.cjs") }] }, plugins: [linqua(options)] },
      (error, stats) => {
        if (!error && !stats.hasErrors() && !stats.hasWarnings()) return;
        console.error(error ?? stats.toString("errors-warnings"));
        process.exitCode = 1;
      });`,
};

const STRIP_LOADER = `module.exports = function (code, map) {
  const link = map ? "\\n//# sourceMappingURL=data:application/json;base64," + Buffer.from(JSON.stringify(map)).toString("base64") : "";
  const result = require("esbuild").transformSync(code + link, { loader: "ts", sourcemap: true, sourcefile: this.resourcePath });
  this.callback(null, result.code, JSON.parse(result.map));
};`;

export const BUNDLERS = Object.keys(SCRIPTS);

/** `@lib` is an alias, known to the bundler alone, of lib/index.ts. */
export function bundle(project, bundler, entry, options = {}) {
  for (const name of new Set(["esbuild", bundler])) project.install(name);
  project.write({
    "strip-loader.cjs": STRIP_LOADER,
    "build.mjs": `import { resolve } from "node:path";
      import { fileURLToPath } from "node:url";
      import { transformSync } from "esbuild";
      import linqua from "linqua/${bundler}";
      const [entry, lib, options] = [resolve("${entry}"), resolve("lib/index.ts"), ${JSON.stringify(options)}];
      ${SCRIPTS[bundler]}`,
  });
  return project.node(["build.mjs"]);
}
