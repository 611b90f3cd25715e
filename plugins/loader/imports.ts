// Node's hooks for `import`. Each is written once, as steps that yield Node's own answer, and runs either way: on the
// program's thread where Node allows it, and on a thread of its own where it does not.
import { readFileSync } from "node:fs";
import {
  isBuiltin,
  type LoadFnOutput,
  type LoadHookContext,
  type ResolveFnOutput,
  type ResolveHookContext,
} from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { decode } from "../../compiler/modules/encoding.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { hasTsx } from "../node-options.js";
import { hasModuleStatements } from "../transform/module-syntax.js";
import { compileJavaScript, compileTypeScript, formatOfTypeScript } from "./compile.js";
import { facadeOf } from "./facade.js";
import { fallbackFile, NEEDS_STRIPPING, preferredFile } from "./resolve.js";
import { inPlaceOfTsx } from "./tsx.js";
import { unsavedText } from "./unsaved.js";

/** Yields the specifier or URL to ask Node about, and is sent the answer. */
export type Steps<Answer> = Generator<string, Answer, Answer>;

let entry: string | undefined;

export function* resolveImport(specifier: string, context: ResolveHookContext): Steps<ResolveFnOutput> {
  const { parentURL } = context;
  if (hasTsx || !parentURL?.startsWith("file:") || isBuiltin(specifier)) {
    const resolved = yield specifier;
    if (parentURL === undefined) entry = resolved.url;
    return resolved;
  }
  const importer = fileURLToPath(parentURL);
  const url = /^(?:\.\.?\/|\/|file:)/.test(specifier) ? new URL(specifier, parentURL) : undefined;
  const target = url ? fileURLToPath(url) : specifier;
  const urlOf = (path: string): string => pathToFileURL(path).href + (url ? url.search + url.hash : "");

  let resolved: ResolveFnOutput;
  const preferred = preferredFile(target, importer);
  try {
    resolved = yield preferred ? urlOf(preferred) : specifier;
  } catch (error) {
    const fallback = fallbackFile(target, importer);
    if (!fallback) throw error;
    resolved = yield urlOf(fallback);
  }
  // TypeScript imports JSON without an attribute.
  const isJson = resolved.url.endsWith(".json") && NEEDS_STRIPPING.test(importer);
  return isJson ? { ...resolved, importAttributes: { type: "json", ...context.importAttributes } } : resolved;
}

export function* loadImport(url: string, context: LoadHookContext): Steps<LoadFnOutput> {
  if (!url.startsWith("file:") || context.importAttributes?.type) return yield url;
  const path = fileURLToPath(url);
  if (hasTsx) return inPlaceOfTsx(yield url, path);
  if (NEEDS_STRIPPING.test(path)) return { ...loadTypeScript(path, url === entry), shortCircuit: true };

  const loaded = yield url;
  // CommonJS is compiled as Node's other loader reads it.
  if (loaded.format !== "module" || loaded.source == null) return loaded;
  const text =
    unsavedText(path) ?? (typeof loaded.source === "string" ? loaded.source : new TextDecoder().decode(loaded.source));
  return { ...loaded, source: compileJavaScript(text, path, "module") ?? text };
}

function loadTypeScript(path: string, isEntry: boolean): LoadFnOutput {
  const text = unsavedText(path) ?? decode(readFileSync(path)).text;
  if (formatOfTypeScript(text, path) === "module")
    return { format: "module", source: compileTypeScript(text, path, "module") };
  if (!isEntry && hasModuleStatements(new SourceFile(path, text)))
    return { format: "module", source: facadeOf(text, path) };
  return { format: "commonjs" };
}
