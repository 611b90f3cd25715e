// Values from outside the query: scalars, objects, and other queries.
import { ANYTHING, identityOf, partsOf, type Request } from "../recipe.js";
import { distinct } from "../relations/grouping.js";
import { toSequence } from "../relations/lists.js";
import { tableSequence } from "../relations/rows.js";
import { skip, take } from "../relations/sequences.js";
import { setOperation } from "../relations/sets.js";
import type { Run, Sql } from "../statement/sql.js";
import type { Outside } from "../values/outside.js";
import { bound, boundScalar, scalarKindOf, type ScalarKind } from "../values/parameters.js";
import { refuse } from "../values/refusal.js";
import { ANY, memoized, type Sequence, type Value } from "../values/values.js";
import { translateQuery } from "./clauses.js";
import { scopeOf } from "./scope.js";
import { standInSequence } from "./stand-ins.js";

type Kind = ScalarKind | "anything" | "query" | "foreign query" | "promise" | "tuple" | "record";

function kindOf(value: unknown, run: Run): Kind {
  if (value === ANYTHING) return "anything";
  const parts = partsOf(value);
  if (parts) return parts.connection === (run[0] as Request).connection ? "query" : "foreign query";
  return scalarKindOf(value) ?? (Array.isArray(value) ? "tuple" : value instanceof Promise ? "promise" : "record");
}

const namesOf = (value: object): string => JSON.stringify(Object.keys(value));

export function captured(outside: Outside): Value {
  const kind = outside.ask(kindOf);
  switch (kind) {
    case "anything":
      return ANY;
    case "query":
      return sequenceOfRecipe(outside.derive((query) => partsOf(query)!.recipe, "recipe"));
    case "foreign query":
      return refuse(
        "This belongs to another connection or transaction, and one statement runs on only one.",
        "Take every table from the same result of 'connect', or fetch this with 'toArray()' first.",
      );
    case "promise":
      return refuse("This is a promise.", "Await it inside the hole.");
    case "tuple":
    case "record": {
      const get = memoized((name) => captured(outside.derive((object) => object[name], `.${name}`)));
      return { kind: "composite", form: kind, names: () => JSON.parse(outside.ask(namesOf)), get, outside };
    }
    default:
      return boundScalar(outside, kind);
  }
}

export function sequenceOfRecipe(outside: Outside): Sequence {
  const identity = outside.ask(identityOf);
  if (typeof identity === "object") {
    if ("definition" in identity) return tableSequence(identity);
    return identity.kind === "query" ? translateQuery(identity, scopeOf(outside)) : standInSequence(identity);
  }
  const source = sequenceOfRecipe(outside.derive((recipe) => recipe.source, "source"));
  if (identity === "distinct") return distinct(source);
  const argument = outside.derive((recipe) => recipe.argument, "argument");
  if (identity === "skip" || identity === "take")
    return (identity === "skip" ? skip : take)(source, rowCount(argument));
  return setOperation(identity, source, toSequence(captured(argument)));
}

/** As in memory, a negative count is none and a fraction is cut off. */
export function rowCount(count: Outside): Sql {
  const whole = count.derive((given) => Math.min(Math.max(0, Math.trunc(given)), Number.MAX_SAFE_INTEGER), "rowCount");
  return bound(whole, "integer");
}
