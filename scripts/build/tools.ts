// The language server and the command line. Both look for the engine and the declarations from their own folder, dist/.
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type BuildOptions } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));
const dist = join(root, "dist");
const common: BuildOptions = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  // jsonc-parser's CommonJS build requires its parts in a way that no bundler can follow.
  mainFields: ["module", "main"],
  external: ["esbuild", "better-sqlite3", "pg"],
};

const [, cli] = await Promise.all([
  build({
    ...common,
    entryPoints: ["server/main.ts"],
    outfile: "dist/server.cjs",
    format: "cjs",
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  }),
  build({
    ...common,
    entryPoints: { cli: "cli/main.ts" },
    outdir: "dist",
    chunkNames: "cli-[name]-[hash]",
    format: "esm",
    splitting: true,
    metafile: true,
    banner: {
      js: '#!/usr/bin/env node\nimport { createRequire as createBundleRequire } from "node:module";\nconst require = createBundleRequire(import.meta.url);',
    },
  }),
]);
chmodSync(join(dist, "cli.js"), 0o755);
for (const name of readdirSync(dist)) {
  if (name.startsWith("cli-") && !(`dist/${name}` in cli.metafile!.outputs)) rmSync(join(dist, name));
}
