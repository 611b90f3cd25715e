// Node reads all of a bundle before it runs any. So large packages that a start does not need are files of their own in
// dist/, shared by the tools there, and each is loaded when one of its exports is first read.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Plugin } from "esbuild";

type Exports = Readonly<Record<string, readonly string[]>>;

/** By the file in dist/, what the tools import from each module in it. To import anything else fails the build. */
export const VENDORED: Readonly<Record<string, Exports>> = {
  "vendor-babel.cjs": { "@babel/parser": ["parse", "parseExpression"] },
  "vendor-sql-formatter.cjs": { "sql-formatter": ["formatDialect", "postgresql", "sqlite"] },
  "vendor-typescript.cjs": {
    "typescript/async": ["API"],
    "typescript/ast": [],
    "typescript/fs": ["createFileSystemFromSnapshot", "createFileSystemLayer"],
  },
};

/** Modules read these as they load, so they stay in each bundle, taken from the files that define them. */
const ENUMS: Exports = {
  "typescript/async": ["DiagnosticCategory", "SignatureKind", "SymbolFlags", "TypeFlags", "TypeFormatFlags"],
  "typescript/ast": ["SyntaxKind"],
};

const typescript = dirname(fileURLToPath(import.meta.resolve("typescript/package.json")));
const fileOfEnum = (name: string): string => join(typescript, "enums", `${name[0]!.toLowerCase()}${name.slice(1)}.js`);
const fileOf = (specifier: string): string | undefined =>
  Object.keys(VENDORED).find((file) => Object.hasOwn(VENDORED[file]!, specifier));

export function reexport(names: readonly string[], from: string): string {
  return names.length > 0 ? `export { ${names.join(", ")} } from ${JSON.stringify(from)};\n` : "";
}

export const vendoredOnUse: Plugin = {
  name: "vendored-on-use",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/vendor-/, namespace: "getters" }, () => ({ external: true }));
    bundler.onResolve({ filter: /^vendor-/, namespace: "vendored" }, ({ path }) => ({ path, namespace: "getters" }));
    bundler.onResolve({ filter: /^[@a-z]/ }, ({ path }) => (fileOf(path) ? { path, namespace: "vendored" } : null));
    bundler.onLoad({ filter: /^/, namespace: "vendored" }, ({ path }) => {
      const file = fileOf(path)!;
      const enums = (ENUMS[path] ?? []).map((name) => reexport([name], fileOfEnum(name)));
      return { contents: reexport(VENDORED[file]![path]!, file) + enums.join(""), resolveDir: typescript };
    });
    bundler.onLoad({ filter: /^/, namespace: "getters" }, ({ path }) => {
      const names = Object.values(VENDORED[path]!).flat();
      const getters = names.map((name) => `get ${name}() { return require("./${path}").${name}; }`);
      return { contents: `module.exports = { ${getters.join(", ")} };` };
    });
  },
};
