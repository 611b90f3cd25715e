// An outside object, array or `Map`, read by a key that differs from row to row.
import { toText } from "../values/arithmetic.js";
import { equal } from "../values/comparisons.js";
import type { Outside } from "../values/outside.js";
import { property } from "../values/properties.js";
import { scalar, type Value } from "../values/values.js";
import { element } from "./elements.js";
import { listSequence } from "./lists.js";
import { map, where } from "./sequences.js";

function lookUp(entries: Outside, key: Value): Value {
  const matching = where(listSequence(entries), (entry) => equal(property(entry, "0"), key, "key"));
  return element(
    map(matching, (entry) => property(entry, "1")),
    "undefined",
    { isUnique: true },
  );
}

/** As `object[key]`. */
export function memberByKey(object: Outside, key: Value): Value {
  return lookUp(object.derive(Object.entries), scalar("string", toText(key)));
}

/** As `entries.get(key)`. */
export function mapEntry(entries: Outside, key: Value): Value {
  return lookUp(
    entries.derive((all) => [...all], "entries"),
    key,
  );
}
