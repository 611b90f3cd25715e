// Teaches `require` the same files and specifiers. Before Node 22.15 it has no hooks, so its loader is wrapped.
import Module, { isBuiltin } from "node:module";
import { compileJavaScript, compileTypeScript, formatOfTypeScript } from "./compile.js";
import { fallbackFile, NEEDS_STRIPPING, preferredFile } from "./resolve.js";
import { unsavedText } from "./unsaved.js";

interface CommonJsLoader {
  _resolveFilename(
    request: string,
    parent: Module | undefined,
    isMain?: boolean,
    options?: { paths?: string[] },
  ): string;
  prototype: { _compile(this: Module, text: string, path: string, format?: string): unknown };
}

/** `hooksSeeAll` says that the imports of a required ES module go through the hooks. */
export function extendRequire(hooksSeeAll: boolean): void {
  const loader = Module as unknown as CommonJsLoader;
  const { _resolveFilename: resolve } = loader;
  const { _compile: compile } = loader.prototype;

  loader._resolveFilename = function (request, parent, isMain, options) {
    const ask = (asked: string): string => resolve.call(this, asked, parent, isMain, options);
    const importer = parent?.filename;
    if (!importer || options?.paths || isBuiltin(request)) return ask(request);
    try {
      return ask(preferredFile(request, importer) ?? request);
    } catch (error) {
      const fallback = fallbackFile(request, importer);
      if (!fallback) throw error;
      return ask(fallback);
    }
  };

  loader.prototype._compile = function (saved, path, format) {
    const text = unsavedText(path) ?? saved;
    if (!NEEDS_STRIPPING.test(path)) {
      const known = format === "module" || format === "commonjs" ? format : undefined;
      return compile.call(this, compileJavaScript(text, path, known) ?? text, path, format);
    }
    // Node hands a main module that is an ES module on to its other loader, hooks and all.
    const wanted = hooksSeeAll || this.id === "." ? formatOfTypeScript(text, path) : "commonjs";
    return compile.call(this, compileTypeScript(text, path, wanted), path, wanted);
  };
}
