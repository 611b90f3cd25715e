import { unwrap, walk, type Expression, type Property } from "../grammar/index.js";
import type { Renaming } from "./rename-variable.js";
import { touches } from "./source/spans.js";
import type { Template } from "./templates.js";

/**
 * Renames the member of a composite join key that is at an offset of the file, on both sides of `equals`. To TypeScript
 * the two are unrelated. Undefined where there is no such member.
 */
export function renameKey({ query, body }: Template, offset: number, name: string): Renaming | undefined {
  let renaming: Renaming | undefined;
  walk(query.tree, (node) => {
    if (node.kind !== "Join") return;
    const sides = [node.outerKey, node.innerKey].map(membersOf);
    const chosen = sides.flat().find(({ key, form }) => form === "value" && touches(key, offset - body.start));
    const text = ({ key }: Property): string => query.source.text.slice(key.start, key.end);
    if (!chosen) return;
    const renamed = sides.map((members) => members.filter((member) => text(member) === text(chosen)));
    const edits = renamed.flat().map(({ key, form }) => ({
      start: body.start + key.start,
      end: body.start + key.end,
      text: form === "shorthand" ? `${name}: ${text(chosen)}` : name,
    }));
    if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) || name === "__proto__")
      renaming = { refusal: `'${name}' cannot name a member of a key.` };
    else if (name !== text(chosen) && sides.flat().some((member) => text(member) === name))
      renaming = { refusal: `The key already has a member '${name}'.` };
    else if (renamed.some(({ length }) => length === 0))
      renaming = {
        refusal: `The other side of 'equals' does not spell out '${text(chosen)}', so the keys would no longer match.`,
      };
    else renaming = { edits };
  });
  return renaming;
}

function membersOf(key: Expression): Property[] {
  const literal = unwrap(key);
  if (literal.kind !== "Object") return [];
  return literal.properties.filter((it): it is Property => it.kind === "Property" && it.key.kind === "Name");
}
