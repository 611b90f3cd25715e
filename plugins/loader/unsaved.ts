// The editor's "Run query" runs files as they are on the screen. It names a JSON file that has their texts by path.
import { readFileSync } from "node:fs";

const listed = process.env.LINQUA_UNSAVED;
const texts: Readonly<Record<string, string>> = listed ? JSON.parse(readFileSync(listed, "utf8")) : {};

export function unsavedText(path: string): string | undefined {
  return texts[path];
}
