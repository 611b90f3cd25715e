import type { MemberAccess, Node } from "../../grammar/index.js";
import { sortOf } from "./sorts.js";
import { IN_MEMORY, inQueries, insert, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

export const uncalledMethod: Warning = {
  code: "LQ5019",
  name: "uncalled-method",
  severity: "warning",
  find: inQueries(IN_MEMORY, (scene) =>
    scene.places.nodes.map((node) =>
      node.kind === "Member" && isSuspect(node, scene) ? judge(node, scene) : undefined,
    ),
  ),
};

/** Methods of queries, strings and dates that need no argument, and read like properties. */
const READERS =
  /^(?:any|average|count|first|last|max|min|sum|toArray|trim|to(?:Lower|Upper)Case|toISOString|get(?:UTC)?(?:Date|Day|FullYear|Hours|Month|Time))$/;

function isSuspect(member: MemberAccess, scene: Scene): boolean {
  if (scene.places.keys.some(({ value }) => value === member)) return !scene.isCleared(member);
  const parent: Node | undefined = scene.places.parents.get(member);
  if (!READERS.test(member.name.name) || !parent) return false;
  return (
    ["Select", "Let", "Property", "Array", "Template"].includes(parent.kind) ||
    ("operator" in parent && parent.operator === "+")
  );
}

/** A function that a row holds in a property may well be meant as a value. */
async function judge(member: MemberAccess, scene: Scene): Promise<Verdict | undefined> {
  const type = await scene.typeOf(member);
  const sorted = await sortOf(type);
  if (sorted?.sort !== "function" || (await sorted.members[0]!.getSymbol())?.name !== member.name.name)
    return undefined;
  const key = scene.places.keys.find(({ value }) => value === member);
  const owner = await sortOf(await scene.typeOf(member.object));
  if (!key && !["query", "string", "date"].includes(owner?.sort ?? "")) return undefined;
  return {
    at: member,
    message: `'${member.name.name}' is a method that is not called, so this is the function itself, the same for every row.`,
    hint: `Write '${member.name.name}()'.`,
    fix: { title: `Call '${member.name.name}'`, edits: [insert(member.end, "()")] },
  };
}
