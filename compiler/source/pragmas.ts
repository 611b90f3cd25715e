import type { SourceFile } from "./source-file.js";

/** What the comments that open a file tell TypeScript: `// @ts-check` or `// @ts-nocheck`. */
export function checkPragmaOf(source: SourceFile): "check" | "nocheck" | undefined {
  if (!source.text.includes("@ts-")) return undefined;
  const { comments, tokens } = source.scanned;
  const leading = comments.filter(({ start }) => start < (tokens[0]?.start ?? Infinity));
  const words = leading.flatMap((comment) => /^\/\/\/?\s*@ts-((?:no)?check)\b/.exec(source.slice(comment))?.[1] ?? []);
  return words.at(-1) as "check" | "nocheck" | undefined;
}
