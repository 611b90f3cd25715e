// Beside tsx, which decides what each file is and how it runs. It drops the imports that only queries use, so it must
// not be the first to compile a file that has any.
import fs from "node:fs";
import Module, { type LoadFnOutput } from "node:module";
import { readText } from "../../compiler/modules/encoding.js";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import { compileAfresh, compileJavaScript } from "./compile.js";

/** For `import`, tsx's hook has run by the time that ours does, so its answer is replaced. */
export function inPlaceOfTsx(loaded: LoadFnOutput, path: string): LoadFnOutput {
  const { source } = loaded;
  // Where the hook of tsx runs on another thread, it comes after ours, and this is the answer of Node itself.
  const format = loaded.format?.replace("-typescript", "");
  if (source == null || (format !== "module" && format !== "commonjs") || !SCRIPT_EXTENSION.test(path)) return loaded;
  return { ...loaded, source: compileAfresh(path, format) ?? source };
}

/** For `require`, tsx reads the file itself and has no hook. That one read is given the file with its queries compiled. */
export function feedTsx(): void {
  const prototype = Module.prototype as Module & { load(filename: string): void };
  const { load } = prototype;
  prototype.load = function (filename) {
    const path = filename.replace(/\?.*/, "");
    const compiled = SCRIPT_EXTENSION.test(path) && compileJavaScript(readText(path) ?? "", path);
    if (!compiled) return load.call(this, filename);
    const { readFileSync } = fs;
    const restore = (): void => void (fs.readFileSync === readCompiled && (fs.readFileSync = readFileSync));
    const readCompiled = ((...args: Parameters<typeof readFileSync>) => {
      if (args[0] !== path) return readFileSync(...args);
      restore();
      return compiled;
    }) as typeof readFileSync;
    fs.readFileSync = readCompiled;
    try {
      return load.call(this, filename);
    } finally {
      restore();
    }
  };
}
