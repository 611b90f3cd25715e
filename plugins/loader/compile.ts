// Turns one file into JavaScript that this Node can run.
import { createRequire } from "node:module";
import { dirname, extname } from "node:path";
import { pathToFileURL } from "node:url";
import type { Loader, TransformFailure, TransformOptions } from "esbuild";
import { readText } from "../../compiler/modules/encoding.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { isDebugging } from "../node-options.js";
import { transform, type Transformed } from "../transform.js";
import { sourceError } from "../transform/errors.js";
import { throughOwnMap, withInlineMap } from "../transform/inline-map.js";
import { hasModuleStatements, usesCommonJs, usesImportMeta, type ModuleFormat } from "../transform/module-syntax.js";
import { compilerOptionsOf, host, isCommonJsProject, packageTypeOf } from "./project.js";

/** Undefined if the file has no query. Without a format, its own syntax decides. */
export function compileJavaScript(text: string, path: string, format?: ModuleFormat): string | undefined {
  const result = transform(text, path, { host, format, debug: isDebugging });
  if (!result) return undefined;
  const map = throughOwnMap(result.map);
  return withInlineMap(result.code, map === result.map ? { ...map, sources: [pathToFileURL(path).href] } : map);
}

export function formatOfTypeScript(text: string, path: string): ModuleFormat {
  if (path.endsWith(".cts")) return "commonjs";
  if (path.endsWith(".mts") || packageTypeOf(path) === "module") return "module";
  const file = new SourceFile(path, text);
  if (usesImportMeta(file) || (hasModuleStatements(file) && !isCommonJsProject(path))) return "module";
  const mayAwait = /\bawait\b/.test(text) && (hasModuleStatements(file) || !usesCommonJs(file));
  return mayAwait && awaitsAtTopLevel(text, path) ? "module" : "commonjs";
}

function awaitsAtTopLevel(text: string, path: string): boolean {
  try {
    strip(text, path, { format: "cjs" });
    return false;
  } catch (error) {
    return (error as TransformFailure).errors?.some(({ text }) => text.startsWith("Top-level await")) ?? false;
  }
}

export function compileTypeScript(text: string, path: string, format: ModuleFormat): string {
  return toJavaScript(text, path, format, transform(text, path, { host, debug: isDebugging }));
}

/** The file on disk, to run in place of what another loader made of it. Undefined if it has no query. */
export function compileAfresh(path: string, format: ModuleFormat): string | undefined {
  const text = readText(path) ?? "";
  const result = transform(text, path, { host, debug: isDebugging });
  return result && toJavaScript(text, path, format, result);
}

function toJavaScript(text: string, path: string, format: ModuleFormat, result: Transformed | undefined): string {
  const url = pathToFileURL(path).href;
  const code = result ? withInlineMap(result.code, { ...result.map, sources: [url] }) : text;
  const meta = { url, filename: path, dirname: dirname(path) };
  const asCommonJs = { format: "cjs", define: { "import.meta": JSON.stringify(meta) } } as const;
  try {
    return strip(code, path, {
      sourcemap: "inline",
      ...(format === "module" ? {} : usesImportMeta(new SourceFile(path, text)) ? asCommonJs : { format: "cjs" }),
    });
  } catch (error) {
    const [first] = (error as TransformFailure).errors ?? [];
    if (!first?.location) throw error;
    const file = new SourceFile(path, text);
    const { line, column, lineText } = first.location;
    // Lines are as they were written. Columns are in bytes, and hold only where the line has no compiled query.
    const before = Buffer.from(lineText).subarray(0, column).toString();
    const { start, end } = file.lines.spanOfLine(line - 1);
    const at = text.startsWith(before, start)
      ? start + before.length
      : Math.max(start, end - (lineText.length - before.length));
    throw sourceError(file, { start: at, end: at + 1, message: first.text });
  }
}

/** The names that a file's own `export` statements give values. */
export function exportedNames(text: string, path: string): string[] {
  const { metafile } = esbuild().buildSync({
    stdin: { contents: compileTypeScript(text, path, "module") },
    format: "esm",
    metafile: true,
    write: false,
    logLevel: "silent",
  });
  return Object.values(metafile.outputs).flatMap(({ exports }) => exports);
}

/** Loaded late, so that a program of plain JavaScript never starts it. */
function esbuild(): typeof import("esbuild") {
  return createRequire(import.meta.url)("esbuild");
}

function strip(code: string, path: string, options: TransformOptions): string {
  return esbuild().transformSync(code, {
    loader: extname(path).replace(/^\.[cm]?/, "") as Loader,
    sourcefile: pathToFileURL(path).href,
    target: `node${process.versions.node}`,
    platform: "node",
    tsconfigRaw: { compilerOptions: compilerOptionsOf(path) },
    logLevel: "silent",
    ...options,
  }).code;
}
