import type { Assignment, Node } from "../../grammar/index.js";
import { rootOf } from "../../compiler/places.js";
import { inQueries, replace, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

export const assignment: Warning = {
  code: "LQ5008",
  name: "assignment",
  severity: "warning",
  find: inQueries(["sync", "async", "tree"], (scene) =>
    scene.places.nodes.filter((node) => node.kind === "Assignment").map((node) => judge(node, scene)),
  ),
};

/** Parentheses say that an assignment is meant, unless it puts a value into a row and tests that. */
function judge(node: Assignment, scene: Scene): Verdict | undefined {
  const { parents, tests, keys } = scene.places;
  const { scopes } = scene.template.query;
  const root = rootOf(node.target);
  const isOfRow = root !== node.target && root.kind === "Identifier" && !scopes.outsideNames.includes(root);
  const isPlain = node.operator === "=";
  const isBare = parents.get(node)?.kind !== "Parenthesized";
  const isTested = tests.some(({ value }) => value === node);
  const isKey = keys.some(({ value }) => value === node);
  const isConstant = node.value.kind === "Literal" || node.value.kind === "Hole";
  const isSlip = isTested
    ? isPlain
      ? isBare || (isOfRow && node.value.kind !== "Call") || isConstant
      : isBare && isOfRow
    : isPlain && isBare && isOfRow && (isKey || isResult(node, parents));
  if (!isSlip) return undefined;

  const between = { start: node.target.end, end: node.value.start };
  const isClean = scene.text(between).trim() === "=";
  const target = scene.named(node.target, "its left side");
  return {
    at: node,
    message: `'${node.operator}' assigns, so this overwrites ${target} ${isOfRow ? "in" : "for"} every row.`,
    hint: isPlain ? "To compare, write '==='." : "Compute the value without assigning it.",
    fix: isClean && { title: "Compare with '==='", edits: [replace(between, scene.text(between).replace("=", "==="))] },
  };
}

/** Whether it is the value of a `select` or a `let`, or a member of that value. */
function isResult(node: Node, parents: Scene["places"]["parents"]): boolean {
  const parent = parents.get(node)!;
  if (parent.kind === "Property" || parent.kind === "Object" || parent.kind === "Array")
    return isResult(parent, parents);
  return parent.kind === "Select" || parent.kind === "Let" || parent.kind === "Group";
}
