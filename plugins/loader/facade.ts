// Node finds a CommonJS file's named exports by reading it from disk, which fails for TypeScript that is compiled to
// CommonJS. So `import` is given a small module that requires the file and names its exports.
import { reads } from "../../compiler/source/references.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { exportedNames } from "./compile.js";

export function facadeOf(text: string, path: string): string {
  const { tokens } = new SourceFile(path, text).scanned;
  const names = exportedNames(text, path);
  const stars = tokens.filter((_, index) => reads(tokens, index - 3, "export", "*", "from"));
  // As under Node, the default import of a .cts file is all its exports.
  const hasDefault = names.includes("default") && !path.endsWith(".cts");
  const named = names.filter((name) => name !== "default").map((name) => JSON.stringify(name));
  return [
    `import { createRequire } from "node:module";`,
    ...stars.map((specifier) => `export * from ${JSON.stringify(specifier.text)};`),
    `const all = createRequire(import.meta.url)(${JSON.stringify(path)});`,
    ...named.map((name, index) => `const _${index} = all[${name}]; export { _${index} as ${name} };`),
    `export default all${hasDefault ? ".default" : ""};`,
  ].join("\n");
}
