// `linqua/sql`. It takes the parser and `AsyncQuery` from the main entry, and shares nothing else but registered symbols.
import { build, type Plugin } from "esbuild";
import { root } from "../library/bundling.js";

const fromMainEntry = (path: string): Plugin => ({
  name: "main-entry",
  setup: (bundler) =>
    bundler.onResolve({ filter: /runtime\/(?:lambdas\/index|async\/query)\.js$/ }, () => ({ path, external: true })),
});

await Promise.all(
  (["esm", "cjs"] as const).map((format) =>
    build({
      absWorkingDir: root,
      entryPoints: ["sql/index.ts"],
      outfile: format === "esm" ? "dist/sql.js" : "dist/sql.cjs",
      bundle: true,
      format,
      platform: "node",
      target: "node20",
      external: ["kysely", "better-sqlite3", "pg"],
      plugins: [fromMainEntry(format === "esm" ? "./index.js" : "./index.cjs")],
      // Test runners that load CommonJS in a sandbox refuse `import()`.
      supported: { "dynamic-import": format === "esm" },
    }),
  ),
);
