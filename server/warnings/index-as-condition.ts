import { TypeFlags } from "typescript/async";
import { isMethodCall, type MethodCall } from "../../compiler/places.js";
import { ANY_TAG, inQueries, insert, type Scene } from "./suspects.js";
import type { Warning } from "./warning.js";

const SEARCH = /^(?:findIndex|findLastIndex|indexOf|lastIndexOf|search)$/;

/** A string's `search` gives an index, but many an object's gives its hits, or how many they are. */
async function isIndex({ callee }: MethodCall, scene: Scene): Promise<boolean> {
  return (((await scene.typeOf(callee.object))?.flags ?? 0) & TypeFlags.StringLike) !== 0;
}

/** `!text.indexOf(start)` is an old way to ask whether it starts so, and is left alone. */
export const indexAsCondition: Warning = {
  code: "LQ5021",
  name: "index-as-condition",
  severity: "warning",
  find: inQueries(ANY_TAG, (scene) =>
    scene.places.tests.map(async ({ value, isNegated }) => {
      if (isNegated || !isMethodCall(value) || !SEARCH.test(value.callee.name.name)) return undefined;
      if (value.callee.name.name === "search" && !(await isIndex(value, scene))) return undefined;
      const isOperand = scene.places.parents.get(value)?.kind === "Unary";
      return {
        at: value,
        message: `'${value.callee.name.name}' gives -1 for no match, which is true, and 0 for one at the start, which is false.`,
        hint: "Compare it: '>= 0'.",
        fix: !isOperand && { title: "Compare with 0", edits: [insert(value.end, " >= 0")] },
      };
    }),
  ),
};
