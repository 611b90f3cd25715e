import { unwrap, walk, type Edit, type Expression, type Property } from "../grammar/index.js";
import { touches } from "./source/spans.js";
import type { Template } from "./templates.js";

/**
 * Renames the member of a composite join key that is at an offset of the file, on both sides of `equals`. To TypeScript
 * the two are unrelated.
 */
export function renameKeyMember({ query, body }: Template, offset: number, name: string): Edit[] | undefined {
  let edits: Edit[] | undefined;
  walk(query.tree, (node) => {
    if (node.kind !== "Join") return;
    const members = [node.outerKey, node.innerKey].flatMap(membersOf);
    const chosen = members.find(({ key, form }) => form === "value" && touches(key, offset - body.start));
    const text = ({ key }: Property): string => query.source.text.slice(key.start, key.end);
    if (!chosen) return;
    edits = members
      .filter((member) => text(member) === text(chosen))
      .map(({ key, form }) => ({
        start: body.start + key.start,
        end: body.start + key.end,
        text: form === "shorthand" ? `${name}: ${text(chosen)}` : name,
      }));
  });
  return edits;
}

function membersOf(key: Expression): Property[] {
  const literal = unwrap(key);
  if (literal.kind !== "Object") return [];
  return literal.properties.filter((it): it is Property => it.kind === "Property" && it.key.kind === "Name");
}
