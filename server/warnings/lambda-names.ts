// The outside names of the functions that a database query is given, which need a build step as bare names do.
import { shifted } from "../../compiler/source/spans.js";
import { spanOf } from "../../compiler/source/syntax-tree.js";
import type { Span } from "../../grammar/index.js";
import { allNodes } from "../../runtime/providers/walk.js";
import type { MethodCall } from "../sql/candidates.js";
import { candidatesIn, chainsIn, functionsOf } from "../sql/chains.js";
import { siteOf } from "../sql/functions.js";
import type { WarningContext } from "./warning.js";

export interface LambdaName extends Span {
  readonly name: string;
}

/** The uses that `isWanted` takes, in the functions that are written in a chain or in `quote(…)`. */
export async function lambdaNames(
  { file, usesDatabase, withTypes }: Pick<WarningContext, "file" | "usesDatabase" | "withTypes">,
  isWanted: (use: LambdaName) => boolean,
): Promise<LambdaName[]> {
  if (!usesDatabase) return [];
  const namesIn = ({ call }: Pick<MethodCall, "call">): LambdaName[] =>
    functionsOf({ call }).flatMap((fn) => {
      const site = siteOf(file.slice(spanOf(fn)));
      const nodes = typeof site === "string" || site.names.length === 0 ? [] : allNodes(site.lambda);
      const uses = nodes.filter((node) => node.kind === "outside");
      return uses.map((use) => ({ name: use.name, ...shifted(use, fn.start!) })).filter(isWanted);
    });
  const { calls, quotes } = candidatesIn(file);
  const chains = calls.some((call) => namesIn(call).length > 0) ? await withTypes(chainsIn) : [];
  return [...quotes.map((call) => ({ call })), ...chains.flatMap((chain) => chain.calls)].flatMap(namesIn);
}
