// `linqua/register` and the bundler plugins. They share one copy of the compiler.
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build, type BuildOptions, type Plugin } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));
const outdir = join(root, "dist/plugins");
const BUNDLERS = ["esbuild", "rollup", "vite", "webpack"];
const sourceOf = (name: string): string => `plugins/${name}.ts`;

const common: BuildOptions = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  mainFields: ["module", "main"],
  target: "node20.19",
};

/** Most of the weight and seldom needed, so each is a file of its own, read when its one function is first called. */
const SELDOM_USED: Readonly<Record<string, string>> = { "@babel/parser": "parse", sucrase: "transform" };

const loadLate: Plugin = {
  name: "load-late",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path }) => (path in SELDOM_USED ? { path, namespace: "late" } : null));
    bundler.onLoad({ filter: /^/, namespace: "late" }, ({ path }) => {
      const name = SELDOM_USED[path];
      return {
        contents: `import { createRequire } from "node:module";
          export const ${name} = (...args) => createRequire(import.meta.url)("../shared/${name}.cjs").${name}(...args);`,
      };
    });
  },
};

async function buildCode(): Promise<void> {
  await build({
    ...common,
    entryPoints: ["register", "loader/hooks", ...BUNDLERS].map(sourceOf),
    outdir,
    chunkNames: "shared/[hash]",
    splitting: true,
    format: "esm",
    external: ["esbuild", "unplugin"],
    plugins: [loadLate],
  });
  for (const [specifier, name] of Object.entries(SELDOM_USED))
    await build({ ...common, entryPoints: [specifier], outfile: join(outdir, "shared", `${name}.cjs`), format: "cjs" });
  for (const name of BUNDLERS) {
    // unplugin is an ES module, so a CommonJS copy of the plugin would have to require one all the same.
    const lines = [`module.exports = require("./${name}.js").default;`, "module.exports.default = module.exports;"];
    writeFileSync(join(outdir, `${name}.cjs`), `${lines.join("\n")}\n`);
  }
}

async function buildDeclarations(): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), "linqua-declarations-"));
  const flags = "--ignoreConfig --noCheck --noResolve --declaration --emitDeclarationOnly --module nodenext".split(" ");
  const names = [...BUNDLERS, "options"];
  try {
    const tsc = [join(root, "node_modules/typescript/bin/tsc"), ...flags, "--outDir", scratch, ...names.map(sourceOf)];
    await promisify(execFile)(process.execPath, tsc, { cwd: root });
    for (const name of names) copyFileSync(join(scratch, `${name}.d.ts`), join(outdir, `${name}.d.ts`));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

rmSync(outdir, { recursive: true, force: true });
mkdirSync(outdir, { recursive: true });
await Promise.all([buildCode(), buildDeclarations()]);
