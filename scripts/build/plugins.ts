// `linqua/register` and the bundler plugins. They share one copy of the compiler.
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));
const outdir = join(root, "dist/plugins");
const BUNDLERS = ["esbuild", "rollup", "vite", "webpack"];
const sourceOf = (name: string): string => `plugins/${name}.ts`;

async function buildCode(): Promise<void> {
  await build({
    absWorkingDir: root,
    entryPoints: ["register", "loader/hooks", ...BUNDLERS].map(sourceOf),
    outdir,
    chunkNames: "shared/[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    mainFields: ["module", "main"],
    target: "node20.19",
    external: ["esbuild", "unplugin"],
  });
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
