// Source maps that travel in a file's last comment.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import remapping from "@jridgewell/remapping";
import type { SourceMap } from "./source-map.js";

export function withInlineMap(code: string, map: SourceMap): string {
  const data = Buffer.from(JSON.stringify(map)).toString("base64");
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${data}\n`;
}

/** Splits off the map in a file's last comment. */
export function withoutInlineMap(code: string): { readonly code: string; readonly map: string | undefined } {
  const link = /\/\/# sourceMappingURL=data:[^,]*;base64,(\S*)\s*$/.exec(code);
  return { code: code.slice(0, link?.index), map: link ? Buffer.from(link[1]!, "base64").toString() : undefined };
}

/** The map of a tool that compiled our output further, led on to the file as written. */
export function chainMaps(later: string | object, map: SourceMap): SourceMap {
  return { ...remapping(later as string, (_, { depth }) => (depth === 1 ? map : null)) } as SourceMap;
}

/** If the mapped file is itself a compiler's output and has a map, the result leads on to its sources, as URLs. */
export function throughOwnMap(map: SourceMap): SourceMap {
  const file = pathToFileURL(map.sources[0]!);
  const link = /\/\/[#@] sourceMappingURL=(\S+)\s*$/.exec(map.sourcesContent[0]!)?.[1];
  if (link === undefined) return map;
  try {
    const url = new URL(link, file);
    const inline = /^data:[^,]*;base64,(.*)/.exec(link)?.[1];
    const own = JSON.parse(inline ? Buffer.from(inline, "base64").toString() : readFileSync(url, "utf8"));
    const joined = remapping({ ...map, sources: [(inline ? file : url).href] }, (_, { depth }) =>
      depth === 1 ? own : null,
    );
    return { ...joined } as SourceMap;
  } catch {
    // A map that is missing or malformed is passed over, as Node and the bundlers pass it over.
    return map;
  }
}
