import type { Node } from "../../grammar/index.js";
import { isPath, operandsOf } from "../../compiler/places.js";
import { ANY_TAG, inQueries, replace, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

export const commaTuple: Warning = {
  code: "LQ5018",
  name: "comma-tuple",
  severity: "warning",
  find: inQueries(ANY_TAG, (scene) => scene.places.nodes.map((node) => judge(node, scene))),
};

/** `(0, a.f)()` drops a `this` on purpose, and `(log(p), p)` has an effect. */
function judge(node: Node, scene: Scene): Verdict | undefined {
  if (node.kind !== "Parenthesized") return undefined;
  const dropped = operandsOf(node.expression, ",").slice(0, -1);
  const parent = scene.places.parents.get(node);
  if (!dropped.some(isPath) || (parent?.kind === "Call" && parent.callee === node)) return undefined;
  const edits = [
    replace({ start: node.start, end: node.start + 1 }, "["),
    replace({ start: node.end - 1, end: node.end }, "]"),
  ];
  return {
    at: node,
    message: "Parentheses make no tuple: this is only its last part, and the others are dropped.",
    hint: "Write an array, '[a, b]'.",
    fix: parent?.kind !== "Where" && { title: "Make it an array", edits },
  };
}
