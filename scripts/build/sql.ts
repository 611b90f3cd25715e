// `linqua/sql`. It shares no class with the main entry, only registered symbols, so it is one file of its own.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

await Promise.all(
  (["esm", "cjs"] as const).map((format) =>
    build({
      absWorkingDir: fileURLToPath(new URL("../..", import.meta.url)),
      entryPoints: ["sql/index.ts"],
      outfile: format === "esm" ? "dist/sql.js" : "dist/sql.cjs",
      bundle: true,
      format,
      platform: "node",
      target: "node20",
      external: ["kysely", "better-sqlite3", "pg"],
      // Test runners that load CommonJS in a sandbox refuse `import()`.
      supported: { "dynamic-import": format === "esm" },
    }),
  ),
);
