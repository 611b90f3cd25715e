// What a file's own text says of its module system.
import { reads } from "../../compiler/source/references.js";
import type { SourceFile } from "../../compiler/source/source-file.js";

export type ModuleFormat = "module" | "commonjs";

/** Whether an `import` or `export` statement is left once types are stripped. */
export function hasModuleStatements({ scanned: { tokens } }: SourceFile): boolean {
  return tokens.some(({ kind, text, depth }, index) => {
    if (kind !== "word" || depth > 0 || reads(tokens, index - 1, ".")) return false;
    const isNext = (...words: string[]): boolean => words.some((word) => reads(tokens, index + 1, word));
    if (text === "import") return !isNext("(", ".", "type") && !reads(tokens, index + 2, "=");
    return text === "export" && !isNext("=", "type", "interface", "declare");
  });
}

export function usesImportMeta({ scanned: { tokens } }: SourceFile): boolean {
  return tokens.some((_, index) => reads(tokens, index, "import", ".", "meta"));
}

const COMMONJS_USES = [
  ["require", "("],
  ["require", "."],
  ["module", ".", "exports"],
  ["exports", "."],
  ["export", "="],
  ["__dirname"],
  ["__filename"],
];

export function usesCommonJs({ scanned: { tokens } }: SourceFile): boolean {
  return tokens.some(
    ({ kind }, index) =>
      kind === "word" && !reads(tokens, index - 1, ".") && COMMONJS_USES.some((use) => reads(tokens, index, ...use)),
  );
}

/** The form that an import added to the file must have. */
export function importStyleOf(file: SourceFile): ModuleFormat {
  if (file.blocks || /\.m[jt]s$/i.test(file.path) || hasModuleStatements(file) || usesImportMeta(file)) return "module";
  return /\.c[jt]s$/i.test(file.path) || usesCommonJs(file) ? "commonjs" : "module";
}
