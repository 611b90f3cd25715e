import type { Binary, Expression, JoinClause } from "../../grammar/index.js";
import { bare, isComparison, isMethodCall, isPrimitive, operandsOf, type Key } from "../../compiler/places.js";
import { sortOf } from "./sorts.js";
import { ANY_TAG, inQueries, insert, replace, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

export const conditionInKey: Warning = {
  code: "LQ5015",
  name: "condition-in-key",
  severity: "warning",
  find: inQueries(ANY_TAG, (scene) =>
    scene.places.keys.map(({ value, owner }) => {
      const isRun = value.kind === "Binary" && (value.operator === "&&" || value.operator === "||");
      const isWritten = !isMethodCall(owner) && (owner.kind !== "Distinct" || owner.key);
      return isRun && isWritten ? judge(value, owner, scene) : undefined;
    }),
  ),
};

/** `a && a.b` and `a.length && a[0]` are guards, `a || 0` a default, and `a > 1 && b` a boolean key. */
async function judge(key: Binary, owner: Key["owner"], scene: Scene): Promise<Verdict | undefined> {
  const operands = operandsOf(key, key.operator);
  const [first, second, last] = [operands[0]!, operands[1]!, operands.at(-1)!];
  if (isComparison(first)) return undefined;
  const other = owner.kind === "Join" ? (bare(owner.outerKey) === key ? owner.innerKey : owner.outerKey) : undefined;
  const [ofFirst, ofLast, ofOther] = await Promise.all(
    [first, last, other].map(async (part) => part && (await sortOf(await scene.typeOf(part)))?.sort),
  );
  if (ofFirst === "boolean" || ofOther === "boolean" || (other && isComparison(other))) return undefined;
  const endsInTest = isComparison(last) || ofLast === "boolean";
  const isGuard = new RegExp(`${scene.text(first).replace(/\W/g, "\\$&")}(?![\\w$])`).test(scene.text(second));
  const isValue = (operand: Expression): boolean => !isPrimitive(bare(operand)) || isMethodCall(bare(operand));
  const listsKeys =
    key.operator === "&&" && !isGuard && operands.every(isValue) && (ofFirst === "string" || ofFirst === "number");

  if (owner.kind === "Join" && (endsInTest || listsKeys)) {
    const side = other === owner.outerKey ? "right" : "left";
    return {
      at: key,
      message: `The whole ${side} side of 'equals' is the key, '${key.operator}' and all.`,
      hint: "Put other conditions in a 'where'. To match on several keys, write '[a, b] equals [c, d]'.",
      fix: key.operator === "&&" && endsInTest && asWhere(key, owner, scene),
    };
  }
  if (!listsKeys || endsInTest) return undefined;
  const list = operands.map((operand) => scene.text(operand)).join(", ");
  const isSort = owner.kind === "Ordering" && owner.key === key && owner.end === key.end;
  return {
    at: key,
    message: "'&&' gives just one of its operands, so only that one is the key.",
    hint: `For several keys, write '${owner.kind === "Ordering" ? "a, b" : "[a, b]"}'.`,
    fix: !hasComment(key, scene) && { title: "Use each as a key", edits: [replace(key, isSort ? list : `[${list}]`)] },
  };
}

function hasComment({ start, end }: Binary, { template }: Scene): boolean {
  return template.query.comments.some((comment) => start < comment.start && comment.end < end);
}

/** After an outer join or a group join, a `where` would drop the rows that are to stay unmatched. */
function asWhere(key: Binary, join: JoinClause, scene: Scene): Verdict["fix"] {
  if (join.left || join.into || hasComment(key, scene)) return undefined;
  const [first, second] = operandsOf(key, "&&");
  const condition = scene.text({ start: second!.start, end: key.end });
  const gap = /\r?\n[ \t]*$/.exec(scene.text({ start: 0, end: join.start }))?.[0] ?? " ";
  const edits = [replace({ start: first!.end, end: key.end }, ""), insert(join.end, `${gap}where ${condition}`)];
  return { title: "Move the condition to a 'where'", edits };
}
