import { isMethodCall } from "../../compiler/places.js";
import { ANY_TAG, inQueries, insert } from "./suspects.js";
import type { Warning } from "./warning.js";

const SEARCH = /^(?:findIndex|findLastIndex|indexOf|lastIndexOf)$/;

/** `!text.indexOf(start)` is an old way to ask whether it starts so, and is left alone. */
export const indexAsCondition: Warning = {
  code: "LQ5021",
  name: "index-as-condition",
  severity: "warning",
  find: inQueries(ANY_TAG, ({ places }) =>
    places.tests.map(({ value, isNegated }) => {
      if (isNegated || !isMethodCall(value) || !SEARCH.test(value.callee.name.name)) return undefined;
      const isOperand = places.parents.get(value)?.kind === "Unary";
      return {
        at: value,
        message: `'${value.callee.name.name}' gives -1 for no match, which is true, and 0 for one at the start, which is false.`,
        hint: "Compare it: '>= 0'.",
        fix: !isOperand && { title: "Compare with 0", edits: [insert(value.end, " >= 0")] },
      };
    }),
  ),
};
