import { URI } from "vscode-uri";
import { canonicalPath } from "../../compiler/modules/paths.js";

export function uriOfPath(path: string): string {
  return URI.file(path).toString();
}

/** Undefined for a URI that is not a file's. */
export function pathOfUri(uri: string): string | undefined {
  const parsed = URI.parse(uri);
  return parsed.scheme === "file" ? canonicalPath(parsed.fsPath) : undefined;
}
