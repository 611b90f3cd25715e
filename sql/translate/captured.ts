// Values from outside the query: scalars, objects, and other queries.
import { providerOf } from "../../runtime/providers/capture.js";
import type { QueryNode } from "../../runtime/providers/index.js";
import type { ModelTable } from "../model.js";
import { lambdaOf, partsOf, type Recipe, type Request, type Routine, type StandIn } from "../recipe.js";
import { toSequence } from "../relations/lists.js";
import { callRoutine, rowsOfStatement } from "../relations/native.js";
import { tableSequence } from "../relations/rows.js";
import type { Run } from "../statement/sql.js";
import type { Outside } from "../values/outside.js";
import { boundScalar, scalarKindOf, type ScalarKind } from "../values/parameters.js";
import { refuse } from "../values/refusal.js";
import { ANY, ANYTHING, memoized, type Sequence, type Value } from "../values/values.js";
import { Arguments } from "./arguments.js";
import { translateQuery } from "./clauses.js";
import { callOperator } from "./operators.js";
import { scopeOf } from "./scope.js";
import { standInSequence } from "./stand-ins.js";

type Kind = ScalarKind | "anything" | "query" | "foreign query" | "tracked query" | "promise" | "tuple" | "record";

function kindOf(value: unknown, run: Run): Kind {
  if (value === ANYTHING) return "anything";
  const parts = partsOf(value);
  if (parts) {
    const request = run[0] as Request;
    if (parts.connection !== request.connection) return "foreign query";
    return wouldLoseTracking(value, request) ? "tracked query" : "query";
  }
  return scalarKindOf(value) ?? (Array.isArray(value) ? "tuple" : value instanceof Promise ? "promise" : "record");
}

/** Only the unit of work that a query starts from sees its rows. A write gives none. */
function wouldLoseTracking(query: unknown, { goal, tracker }: Request): boolean {
  const own = (providerOf(query) as Pick<Request, "tracker"> | undefined)?.tracker;
  return own !== undefined && own !== tracker && typeof goal !== "function";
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
    case "tracked query":
      return refuse(
        "This belongs to a unit of work that the query does not start from, so its rows would not be tracked there.",
        "Take every table of the query from the same result of '$track()', or none.",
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

/** What is the same in every execution of one table, one template or one method. */
export function identityOf(recipe: Recipe): ModelTable | QueryNode | StandIn | Routine | string {
  switch (recipe.kind) {
    case "table":
    case "sql":
      return recipe.table;
    case "tree":
      return recipe.tree.query;
    case "routine":
      return recipe.routine;
    case "method":
      return recipe.name;
    case "standIn":
      return recipe;
  }
}

const isStatement = (recipe: Recipe): boolean => recipe.kind === "sql";
const takesLambda = (recipe: Recipe & { kind: "method" }): boolean => lambdaOf(recipe.arguments[0]) !== undefined;

export function sequenceOfRecipe(outside: Outside): Sequence {
  const identity = outside.ask(identityOf);
  if (typeof identity === "string") {
    const source = sequenceOfRecipe(outside.derive((recipe) => recipe.source, "source"));
    const given = Arguments.passed(identity, outside);
    const result = toSequence(callOperator(source, given));
    return outside.ask(takesLambda) ? given.callable(0).blamed(result) : result;
  }
  if (!("kind" in identity)) {
    if (!outside.ask(isStatement)) return tableSequence(identity);
    return rowsOfStatement(
      identity,
      outside.derive((recipe) => recipe.statement, "statement"),
    );
  }
  if (identity.kind === "standIn") return standInSequence(identity);
  if (identity.kind === "query") return translateQuery(identity, scopeOf(outside));
  return toSequence(
    callRoutine(identity.model, identity.definition, Arguments.passed(identity.definition.name, outside).values()),
  );
}
