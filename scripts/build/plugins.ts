// `linqua/register` and the plugins. They share one copy of the compiler.
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { root } from "../library/bundling.js";

const outdir = join(root, "dist/plugins");
/** `require` gives the default export of these, and all the exports of the others. */
const WITH_DEFAULT = ["bun", "esbuild", "eslint", "jest", "rollup", "vite", "webpack", "webpack-loader"];
const ENTRIES = [...WITH_DEFAULT, "next", "register"];
const TYPED = ENTRIES.filter((name) => name !== "webpack-loader");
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

/** A default import of JSON would bring all of the manifest. */
const versionOnly: Plugin = {
  name: "version-only",
  setup(bundler) {
    bundler.onLoad({ filter: /package\.json$/ }, ({ path }) => ({
      contents: JSON.stringify({ version: JSON.parse(readFileSync(path, "utf8")).version }),
      loader: "json",
    }));
  },
};

async function buildCode(): Promise<void> {
  await build({
    ...common,
    entryPoints: [...ENTRIES, "loader/hooks"].map(sourceOf),
    outdir,
    chunkNames: "shared/[hash]",
    splitting: true,
    format: "esm",
    external: ["esbuild"],
    plugins: [loadLate, versionOnly],
  });
  for (const [specifier, name] of Object.entries(SELDOM_USED))
    await build({ ...common, entryPoints: [specifier], outfile: join(outdir, "shared", `${name}.cjs`), format: "cjs" });
  // Node can require an ES module, so the CommonJS entries need no code of their own.
  for (const name of ENTRIES) {
    const code = WITH_DEFAULT.includes(name)
      ? `module.exports = require("./${name}.js").default;\nObject.defineProperty(module.exports, "default", { value: module.exports });\n`
      : `module.exports = require("./${name}.js");\n`;
    writeFileSync(join(outdir, `${name}.cjs`), code);
  }
}

function commonJsDeclaration(name: string): string {
  const module = `typeof import("./${name}.js", { with: { "resolution-mode": "import" } })`;
  const type = WITH_DEFAULT.includes(name) ? `Module["default"] & Module` : "Module";
  return `type Module = ${module};\ndeclare const exported: ${type};\nexport = exported;\n`;
}

async function buildDeclarations(): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), "linqua-declarations-"));
  const flags = "--ignoreConfig --noCheck --noResolve --declaration --emitDeclarationOnly --module nodenext".split(" ");
  const names = [...TYPED, "options"];
  try {
    const tsc = [join(root, "node_modules/typescript/bin/tsc"), ...flags, "--outDir", scratch, ...names.map(sourceOf)];
    await promisify(execFile)(process.execPath, tsc, { cwd: root });
    for (const name of names) copyFileSync(join(scratch, `${name}.d.ts`), join(outdir, `${name}.d.ts`));
    for (const name of TYPED) writeFileSync(join(outdir, `${name}.d.cts`), commonJsDeclaration(name));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

rmSync(outdir, { recursive: true, force: true });
mkdirSync(outdir, { recursive: true });
await Promise.all([buildCode(), buildDeclarations()]);
