import type { Transformed } from "../transform.js";

/** For a tool that type-checks what it compiles. Compiled queries have no types. */
export function unchecked({ code, map }: Transformed): Transformed {
  return { code: `// @ts-nocheck\n${code.replace(/^#!/, "//")}`, map: { ...map, mappings: `;${map.mappings}` } };
}
