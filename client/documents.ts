import { languages, type TextDocument } from "vscode";

const selectorOf = (ids: string[]): { language: string; scheme: string }[] =>
  ids.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));

const scripts = selectorOf(["typescript", "typescriptreact", "javascript", "javascriptreact"]);
/** By their names, since their language ids depend on which extensions are installed. */
const components = { scheme: "file", pattern: "**/*.{vue,svelte}" };
export const documentSelector = [...scripts, components];

/** Whether it is one of those that the editor's own TypeScript serves. */
export function isScript(document: TextDocument): boolean {
  return languages.match(scripts, document) > 0;
}

export function isServed(document: TextDocument): boolean {
  return languages.match(documentSelector, document) > 0;
}
