// Puts steps in an order that their dependencies allow, in batches of which each is one statement.
import type { Model } from "../../model.js";
import { ValidationError } from "../errors.js";
import { depend, needsGenerated, newStep, type Dependency, type Step } from "./dependencies.js";
import { relationsOf } from "./relations.js";

/** The steps of a batch have one table, one action and, for an update, the same columns. */
export function batchesOf(given: readonly Step[], model: Model): Step[][] {
  const steps = [...given];
  const rankOf = ranking(steps, model);
  const positions = new Map(steps.map((step, index) => [step.change, index]));
  const ready = [0, 1, 2, 3].map(() => new Map<string, Step[]>());
  const queued = new Set<Step>();
  const offer = (step: Step): void => {
    if (step.waitsFor.size > 0 || queued.has(step)) return;
    queued.add(step);
    const { action, values, change, isDetour } = step;
    const name = `${change.entry.writer.property} ${isDetour} ${change.by} ${action === "update" ? Object.keys(values).sort() : ""}`;
    const batches = ready[rankOf(step)]!;
    if (batches.has(name)) batches.get(name)!.push(step);
    else batches.set(name, [step]);
  };
  steps.forEach(offer);

  const ordered: Step[][] = [];
  for (let waiting = 0; ;) {
    const batches = ready.find(({ size }) => size > 0);
    if (batches) {
      const [name, batch] = batches.entries().next().value!;
      batches.delete(name);
      // Rows get their generated ids in the order in which they were added.
      ordered.push(batch.sort((a, b) => positions.get(a.change)! - positions.get(b.change)!));
      for (const dependency of batch.flatMap(({ blocks }) => blocks)) {
        dependency.second.waitsFor.delete(dependency);
        offer(dependency.second);
      }
      continue;
    }
    while (waiting < steps.length && queued.has(steps[waiting]!)) waiting++;
    if (waiting === steps.length) return ordered;
    const { freed, detour } = breakCycle(cycleBehind(steps[waiting]!));
    if (detour) steps.push(detour);
    for (const step of detour ? [freed, detour] : [freed]) offer(step);
  }
}

/**
 * Deletes go first, to free values of unique indexes that the model cannot describe. But they go last where a cascade
 * might reach a row that is yet to be updated.
 */
function ranking(steps: readonly Step[], model: Model): (step: Step) => number {
  const tableOf = ({ change }: Step): string => change.entry.writer.property;
  const ancestors = new Set<string>();
  const reached = new Set(steps.filter(({ action }) => action === "update").map(tableOf));
  for (const table of reached) {
    for (const { parent } of relationsOf(model).all.filter(({ child }) => child === table)) {
      reached.add(parent);
      ancestors.add(parent);
    }
  }
  return (step) => (step.action === "update" ? 1 : step.action === "insert" ? 2 : ancestors.has(tableOf(step)) ? 3 : 0);
}

/** Nothing is ready, so every step that is waited for waits for another. */
function cycleBehind(start: Step): Dependency[] {
  const path: Dependency[] = [];
  const seen = new Map<Step, number>();
  let step = start;
  while (!seen.has(step)) {
    seen.set(step, path.length);
    path.push(step.waitsFor.values().next().value!);
    step = path.at(-1)!.first;
  }
  return path.slice(seen.get(step));
}

/** The columns that could be null for a while, so that a dependency would not hold things up. */
function nullableIn({ first, second, reason, columns }: Dependency): string[] {
  const { change, action, values, isDetour } = reason === "refers" ? second : first;
  const { writer } = change.entry;
  if (isDetour || change.by || writer.key.length === 0) return [];
  return columns.filter((name) => writer.column(name).nullable && (action === "delete" || Object.hasOwn(values, name)));
}

function breakCycle(cycle: readonly Dependency[]): { freed: Step; detour?: Step } {
  // Where nothing can be null, the database decides: its constraints may be deferred.
  const chosen =
    cycle.find((dependency) => nullableIn(dependency).length > 0) ??
    cycle.find(({ reason, second, columns }) => reason !== "refers" || !needsGenerated(second, columns));
  if (!chosen) {
    const { second, columns } = cycle[0]!;
    const { writer, row } = second.change.entry;
    const message =
      "New rows need each other's generated keys, and none of those can be null. Give one of them its key.";
    throw new ValidationError([writer.issue(row, columns[0], message)]);
  }
  const { first, second, reason } = chosen;
  const names = nullableIn(chosen);
  second.waitsFor.delete(chosen);
  if (names.length === 0) return { freed: second };

  const nulls = Object.fromEntries(names.map((name) => [name, null]));
  if (reason === "releases") {
    const detour = newStep(first.change, "update", nulls, true);
    depend(detour, first);
    depend(detour, second);
    return { freed: second, detour };
  }
  const detour = newStep(
    second.change,
    "update",
    Object.fromEntries(names.map((name) => [name, second.values[name]])),
    true,
  );
  Object.assign(second.values, nulls);
  depend(first, detour);
  depend(second, detour);
  return { freed: second, detour };
}
