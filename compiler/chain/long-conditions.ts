// TypeScript's work on `a && b && c && …` grows with the cube of its length, but not if its parts are in brackets.
import { walk, type Node } from "../../grammar/index.js";
import type { Replacement } from "../code.js";

const LONGEST_RUN = 12;
const ASSOCIATIVE = new Set(["&&", "||", "??"]);

/** Brackets that split each long run of one logical operator into short ones. They change no meaning. */
export function bracketsForLongRuns(part: Node): Replacement<never>[] {
  const edits: Replacement<never>[] = [];
  const inRun = new Set<Node>();
  const split = (operands: readonly Node[]): void => {
    if (operands.length <= LONGEST_RUN) return;
    const size = Math.ceil(operands.length / Math.min(LONGEST_RUN, Math.ceil(operands.length / LONGEST_RUN)));
    for (let index = 0; index + 1 < operands.length; index += size) {
      const group = operands.slice(index, index + size);
      const [{ start }, { end }] = [group[0]!, group.at(-1)!];
      edits.push({ start, end: start, code: "(" }, { start: end, end, code: ")" });
      split(group);
    }
  };
  walk(part, (node) => {
    if (node.kind !== "Binary" || !ASSOCIATIVE.has(node.operator) || inRun.has(node)) return node.kind !== "Query";
    const operands: Node[] = [];
    let link: Node = node;
    for (; link.kind === "Binary" && link.operator === node.operator; link = link.left) {
      inRun.add(link);
      operands.push(link.right);
    }
    split([link, ...operands.reverse()]);
    return true;
  });
  return edits;
}
