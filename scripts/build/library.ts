// The package's main entries, `linqua` and `linqua/compiled`, and the declarations of runtime/ and sql/.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build, transform, type Plugin } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));
const dist = join(root, "dist");

/** Sucrase builds large tables as it loads. Behind a `require`, esbuild puts that off until a query has type syntax. */
const lazySucrase: Plugin = {
  name: "lazy-sucrase",
  setup(bundler) {
    bundler.onResolve({ filter: /^sucrase$/ }, ({ kind }) =>
      kind === "import-statement" ? { path: "sucrase", namespace: "lazy" } : undefined,
    );
    bundler.onLoad({ filter: /^/, namespace: "lazy" }, () => ({
      contents: `export const transform = (code, options) => require("sucrase").transform(code, options);`,
      resolveDir: root,
    }));
  },
};

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

async function buildCode(): Promise<void> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    // The tag is an entry only so that it lands, with the parser, in a file of its own. The package is marked free of
    // side effects, so a user's bundler then drops that file whole where `linq` is not used.
    entryPoints: { index: "runtime/index.ts", compiled: "runtime/compiled.ts", "library/tag": "runtime/tag/linq.ts" },
    outdir: dist,
    chunkNames: "library/[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2022",
    plugins: [lazySucrase],
    write: false,
  });
  rmSync(join(dist, "library"), { recursive: true, force: true });
  for (const { path, text } of outputFiles) {
    if (path === join(dist, "library", "tag.js")) continue;
    // A chunk has no effect but its exports, and bundlers warn of an import for effect alone.
    const module = text.replace(/^import "\.[^"]+";\n/gm, "");
    write(path, module);
    // Converting file by file lets the two CommonJS entries share their code too.
    const twin = await transform(module.replace(/^((?:import .*|\}) from "\.[^"]+)\.js";$/gm, '$1.cjs";'), {
      format: "cjs",
      platform: "node",
      banner: '"use strict";',
    });
    write(path.replace(/\.js$/, ".cjs"), twin.code);
  }
}

async function buildDeclarations(): Promise<void> {
  const types = join(dist, "types");
  const project = join(dist, "tsconfig.types.json");
  const entries = ["runtime/index.ts", "runtime/compiled.ts", "runtime/checking.ts", "sql/index.ts"];
  const compilerOptions = {
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
    rootDir: "..",
    outDir: "types",
  };
  const files = entries.filter((entry) => existsSync(join(root, entry))).map((entry) => `../${entry}`);
  write(project, JSON.stringify({ extends: "../tsconfig.json", compilerOptions, files, include: [] }));
  try {
    await promisify(execFile)(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), "-p", project]);
  } finally {
    rmSync(project, { force: true });
  }
  // Declarations in CommonJS form can be both imported and required.
  write(join(types, "package.json"), `{ "type": "commonjs" }\n`);
}

await Promise.all([buildCode(), buildDeclarations()]);
