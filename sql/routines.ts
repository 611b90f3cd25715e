// `db.$functions`: the database's functions, for use in queries.
import type { Model, RoutineDefinition } from "./model.js";
import { NATIVE, type Recipe, type Routine } from "./recipe.js";
import { givesRows } from "./relations/native.js";
import { nativeFunction } from "./sql-function.js";

const routines = new WeakMap<RoutineDefinition, Routine>();

/** The same object for every connection, so that they share their translations. */
function routineOf(model: Model, definition: RoutineDefinition): Routine {
  let routine = routines.get(definition);
  if (routine?.model !== model) routines.set(definition, (routine = { kind: "routine", model, definition }));
  return routine;
}

export function routineFunctions(
  query: (recipe: Recipe) => unknown,
  model: Model,
): Readonly<Record<string, (...given: any[]) => unknown>> {
  const functions = Object.entries(model.routines ?? {})
    .filter(([, { procedure }]) => !procedure)
    .map(([name, definition]) => {
      const routine = routineOf(model, definition);
      if (!givesRows(definition))
        return [
          name,
          nativeFunction(routine, `'$functions.${name}'`, `To run it now, write 'await db.$call.${name}(…)'.`),
        ];
      const rows = (...given: unknown[]): unknown => query({ kind: "routine", routine, arguments: given });
      return [name, Object.defineProperty(rows, NATIVE, { value: routine })];
    });
  return Object.freeze(Object.fromEntries(functions));
}
