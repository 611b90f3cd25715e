// The language server and the command line. Both look for the engine and the declarations from their own folder, dist/.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { lightParser } from "../library/light-parser.js";
import { AS_COMMONJS, FOR_NODE, inAscii, root } from "../library/bundling.js";
import { vendoredOnUse } from "../library/vendor.js";

const dist = join(root, "dist");

/** For each module that imports a CommonJS one, esbuild's code would copy all of its hundreds of exports. */
const protocolCopiedOnce: Plugin = {
  name: "protocol-copied-once",
  setup(bundler) {
    bundler.onResolve({ filter: /^vscode-languageserver\/node$/, namespace: "file" }, ({ path }) => ({
      path,
      namespace: "once",
    }));
    bundler.onLoad({ filter: /^/, namespace: "once" }, ({ path }) => ({
      contents: `export * from "${path}";`,
      resolveDir: root,
    }));
  },
};

const common: BuildOptions = {
  ...FOR_NODE,
  external: ["esbuild", "better-sqlite3", "pg"],
  plugins: [lightParser, vendoredOnUse, protocolCopiedOnce],
};

const [, cli] = await Promise.all([
  build({
    ...common,
    entryPoints: ["server/main.ts"],
    outfile: "dist/server.cjs",
    ...AS_COMMONJS,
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
const server = join(dist, "server.cjs");
writeFileSync(server, inAscii(readFileSync(server, "utf8")));
chmodSync(join(dist, "cli.js"), 0o755);
for (const name of readdirSync(dist)) {
  if (name.startsWith("cli-") && !(`dist/${name}` in cli.metafile!.outputs)) rmSync(join(dist, name));
}
