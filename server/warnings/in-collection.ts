import { TypeFlags } from "typescript/async";
import type { Binary } from "../../grammar/index.js";
import { bare } from "../../compiler/places.js";
import { elementsOf, hasMember, sortOf, type Sort, type Sorted } from "./sorts.js";
import { ANY_TAG, inQueries, replace, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

const METHODS: Partial<Record<Sort, string>> = {
  array: "includes",
  bytes: "includes",
  set: "has",
  map: "has",
  query: "contains",
};

export const inCollection: Warning = {
  code: "LQ5009",
  name: "in-collection",
  severity: "warning",
  find: inQueries(ANY_TAG, (scene) =>
    scene.places.nodes.map((node) =>
      node.kind === "Binary" && node.operator === "in" ? judge(node, scene) : undefined,
    ),
  ),
};

async function judge(test: Binary, scene: Scene): Promise<Verdict | undefined> {
  const { left, right } = test;
  if (left.kind === "Name") return undefined;
  const collection = await sortOf(await scene.typeOf(right));
  const method = collection && METHODS[collection.sort];
  if (!collection || !method || (await isAboutProperties(test, collection, scene))) return undefined;
  const call = `${scene.receiver(right)}.${method}(${scene.text(left)})`;
  const hasComment = scene.text({ start: left.end, end: right.start }).trim() !== "in";
  return {
    at: test,
    message:
      method === "includes"
        ? "'in' tests the indexes of an array, not its elements."
        : `'in' tests the names of a ${collection.sort}'s properties, not what it holds.`,
    hint: `Write '.${method}(…)'.`,
    fix: !hasComment && { title: `Use '${method}'`, edits: [replace(test, call)] },
  };
}

/** As in `"length" in xs`, or `i in names` for a gap in an array. */
async function isAboutProperties({ left, right }: Binary, collection: Sorted, scene: Scene): Promise<boolean> {
  const written = bare(left);
  if (written.kind === "Literal" && typeof written.value === "string") return hasMember(collection, written.value);
  const wanted = await sortOf(await scene.typeOf(left));
  if (wanted?.sort === "symbol") return true;
  if (wanted?.sort !== "number" || METHODS[collection.sort] !== "includes") return false;
  const list = bare(right);
  if (list.kind === "Array") return list.elements.some(({ kind }) => kind === "Elision");
  if (/^(?:0|i|index)$/.test(scene.text(written))) return true;
  const elements = await elementsOf(collection);
  const sorts = await Promise.all(elements.map(sortOf));
  return !elements.some(({ flags }, index) => flags & TypeFlags.Any || sorts[index]?.sort === "number");
}
