import { languages, type TextDocument } from "vscode";

export const documentSelector = ["typescript", "typescriptreact", "javascript", "javascriptreact"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

export function isScript(document: TextDocument): boolean {
  return languages.match(documentSelector, document) > 0;
}
