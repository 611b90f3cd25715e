import { isMethodCall, type Key } from "../../compiler/places.js";
import { queryKindOf } from "./query-types.js";
import type { Scene } from "./suspects.js";

/** False for a function that is given to some other library's `groupBy` or `max`. */
export async function isKeyOfLinqua({ owner }: Key, scene: Scene): Promise<boolean> {
  if (!isMethodCall(owner)) return true;
  const kind = await queryKindOf(await (await scene.typeOf(owner.callee.object))?.getNonNullableType());
  return kind === "sync" || kind === "async";
}
