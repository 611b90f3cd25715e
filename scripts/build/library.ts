// The package's main entries, `linqua` and `linqua/compiled`, and the declarations of runtime/ and sql/.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { build, transform, type Plugin } from "esbuild";
import { lightParser } from "../library/light-parser.js";
import { inAscii, root } from "../library/bundling.js";

const dist = join(root, "dist");

const BUNDLED_PACKAGE = /^\s*\/\/ \S*node_modules\/(?:@[^/]+\/)?[^/]+\//gm;

/** The comments from which scripts/notices.ts learns what was bundled. Minifying drops them. */
function packageComments(bundle: string): string[] {
  return [...new Set(bundle.match(BUNDLED_PACKAGE)?.map((comment) => comment.trim()))];
}

const { outputFiles: sucraseFiles } = await build({
  absWorkingDir: root,
  stdin: { contents: `export { transform } from "sucrase";`, resolveDir: root },
  bundle: true,
  globalName: "sucrase",
  target: "es2022",
  write: false,
});
const sucrase = sucraseFiles[0]!.text;

/**
 * Sucrase is as large as the parser, and only a query with type syntax needs it. As text it costs an import almost
 * nothing, and the tag that calls it makes code from text in any case.
 */
const lazySucrase: Plugin = {
  name: "lazy-sucrase",
  setup(bundler) {
    bundler.onResolve({ filter: /^sucrase$/ }, ({ path }) => ({ path, namespace: "lazy" }));
    bundler.onLoad({ filter: /^/, namespace: "lazy" }, async () => {
      const { code } = await transform(sucrase, { minify: true });
      const body = JSON.stringify(`"use strict";${code};return sucrase`);
      return {
        contents: `let loaded; export const transform = (...args) => (loaded ??= new Function(${body})()).transform(...args);`,
      };
    });
  },
};

/**
 * A user's minifier cannot shorten a member's name, and a page has 10 KB for all of these classes. None of the names may
 * be one that generated code, a tree or a user's object has.
 */
const INNER_MEMBERS = `addToBest arrivals arrived best bigTotal bound buckets budget chunks codeByName
  codeInOrder columns directions entry extend filled firsts hash hashed hasher heap held idle inOrder integers
  isMember lastKey leaf learning leaves lists lookUp members most nulls numbersByCode offer ofObject ofSimple only
  orElse paired pairs predicate pushOther rowsOf seed selector shape simple sink slots spare unpaired unsorted
  visit`.replace(/\s+/g, "|");

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

async function buildCode(): Promise<void> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    // Those in library/ are entries only so that each lands in a file of its own. The package is marked free of side
    // effects, so a user's bundler then drops the tag and the parser whole where `linq` is not used.
    entryPoints: {
      index: "runtime/index.ts",
      compiled: "scripts/library/compiled.ts",
      "library/tag": "scripts/library/tag.ts",
      "library/parser": "grammar/index.ts",
    },
    outdir: dist,
    chunkNames: "library/[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2022",
    plugins: [lazySucrase, lightParser],
    // Otherwise each parameter property is named once more in a user's bundle, where no minifier can shorten it.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    mangleProps: new RegExp(`^(?:${INNER_MEMBERS})$`),
    // Only here are constants still known as such, so that their values can take their place.
    minifySyntax: true,
    logOverride: { "ignored-bare-import": "silent" },
    write: false,
  });
  rmSync(join(dist, "library"), { recursive: true, force: true });
  for (const { path, text } of outputFiles) {
    if (/library[\\/](tag|parser)\.js$/.test(path)) continue;
    // A chunk has no effect but its exports, and bundlers warn of an import for effect alone.
    const module = text.replace(/^import "\.[^"]+";\n/gm, "");
    // Converting file by file lets the two CommonJS entries share their code too.
    const required = module.replace(/^((?:import .*|\}) from "\.[^"]+)\.js";$/gm, '$1.cjs";');
    write(path, await finish(module, "esm"));
    write(path.replace(/\.js$/, ".cjs"), await finish(required, "cjs"));
  }
}

/**
 * The file that holds the parser is minified, since reading it is much of the time that an import takes. It throws
 * nothing at users. The others do, and Node prints the line of a `throw`.
 */
async function finish(module: string, format: "esm" | "cjs"): Promise<string> {
  const minify = packageComments(module).length > 0;
  const packages = minify ? packageComments(`${module}\n${sucrase}`) : [];
  // Doc comments are in the declarations, and would only weigh on a user's bundle.
  const code = minify ? module : module.replace(/^ *\/\*\*(?:(?!\*\/)[^])*\*\/\n/gm, "");
  if (format === "esm" && !minify) return code;
  const banner = [...packages, ...(format === "cjs" ? ['"use strict";'] : [])].join("\n");
  return inAscii((await transform(code, { format, platform: "node", target: "es2022", minify, banner })).code);
}

async function buildDeclarations(): Promise<void> {
  const types = join(dist, "types");
  const project = join(dist, "tsconfig.types.json");
  const entries = [
    "runtime/index.ts",
    "runtime/compiled.ts",
    "runtime/checking.ts",
    "sql/index.ts",
    "files/index.ts",
    "xml/index.ts",
  ];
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
