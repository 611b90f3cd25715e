// The parts of a key whose types are worth asking for.
import type { Expression } from "../../grammar/index.js";
import { bare, definitionOf, isMethodCall, type Key } from "./places.js";
import { queryKindOf } from "./query-types.js";
import type { Scene } from "./suspects.js";

/** Whatever they are called on, these give a primitive. */
const PRIMITIVE_METHODS = new Set(
  `charAt endsWith getDate getDay getFullYear getHours getMonth getTime getUTCDate getUTCFullYear getUTCMonth includes
  indexOf isArray isFinite isInteger isNaN localeCompare startsWith substring toFixed toISOString toLowerCase toString
  toUpperCase trim`.split(/\s+/),
);

/** Whether the syntax alone shows that it is no object. */
export function isPrimitive(value: Expression): boolean {
  if (value.kind === "Binary") return !["&&", "||", "??", ","].includes(value.operator);
  if (value.kind === "Unary") return value.operator !== "await";
  if (value.kind === "Member") return value.name.name === "length";
  if (value.kind === "Template") return !value.tag;
  if (!isMethodCall(value)) return value.kind === "Literal" || value.kind === "Update";
  const { object, name } = value.callee;
  return PRIMITIVE_METHODS.has(name.name) || (object.kind === "Identifier" && object.name === "Math");
}

/** A key itself or, where it is written out as an array or (if `inObjects`) an object, its members at any depth. */
export function partsOf(key: Expression, scene: Scene, inObjects: boolean): Expression[] {
  const value = bare(key);
  const written = definitionOf(value, scene.template.query);
  const members =
    written.kind === "Array"
      ? written.elements
      : written.kind === "Object" && inObjects
        ? written.properties
        : undefined;
  if (!members) return isPrimitive(written) ? [] : [value];
  return members.flatMap((member) =>
    member.kind === "Spread" || member.kind === "Elision"
      ? []
      : partsOf(member.kind === "Property" ? member.value : member, scene, inObjects),
  );
}

/** False for a function that is given to some other library's `groupBy` or `max`. */
export async function isKeyOfLinqua({ owner }: Key, scene: Scene): Promise<boolean> {
  if (!isMethodCall(owner)) return true;
  const kind = await queryKindOf(await (await scene.typeOf(owner.callee.object))?.getNonNullableType());
  return kind === "sync" || kind === "async";
}
