// Which write must come before which, for foreign and unique keys to hold after every statement.
import type { Model } from "../../model.js";
import type { TableWriter } from "../table-writer.js";
import type { WriteAction } from "../types.js";
import { groupedBy, keyOf, Pending, type Key, type Values } from "../values.js";
import type { Change, Survey } from "./changes.js";
import { relationsOf } from "./relations.js";

export interface Step {
  readonly change: Change;
  readonly action: WriteAction;
  readonly values: Values;
  /** Whether it only sets a key aside or puts it in place, to break a cycle. That is no new version of the row. */
  readonly isDetour: boolean;
  readonly waitsFor: Set<Dependency>;
  readonly blocks: Dependency[];
}

export interface Dependency {
  readonly first: Step;
  readonly second: Step;
  /** `second` refers to what `first` provides, or `first` lets go of what `second` takes or deletes. */
  readonly reason: "refers" | "releases" | "follows";
  /** Of the step that refers or lets go. */
  readonly columns: readonly string[];
}

export const newStep = (change: Change, action: WriteAction, values: Values, isDetour: boolean): Step => ({
  change,
  action,
  values,
  isDetour,
  waitsFor: new Set(),
  blocks: [],
});

export function depend(
  first: Step,
  second: Step,
  reason: Dependency["reason"] = "follows",
  columns: readonly string[] = [],
): void {
  const dependency = { first, second, reason, columns };
  first.blocks.push(dependency);
  second.waitsFor.add(dependency);
}

const touches = ({ action, values }: Step, names: readonly string[]): boolean =>
  action !== "update" || names.some((name) => Object.hasOwn(values, name));

export function stepsOf(survey: Survey, model: Model): Step[] {
  const steps = survey.changes.map((change) => newStep(change, change.action, { ...change.values }, false));
  const byTable = groupedBy(steps, ({ change }) => change.entry.writer.property);

  const oldKey = ({ change }: Step, names: readonly string[], like: Like): Key | undefined =>
    change.before && comparable(change.before, names, like);
  const newKey = ({ action, values, change }: Step, names: readonly string[], like: Like): Key | undefined => {
    if (action === "delete") return undefined;
    const valueOf = (name: string): unknown =>
      Object.hasOwn(values, name)
        ? values[name]
        : change.before
          ? change.before[name]
          : survey.pending(change.entry, name);
    return comparable(Object.fromEntries(names.map((name) => [name, valueOf(name)])), names, like);
  };
  const index = (
    among: readonly Step[],
    names: readonly string[],
    like: Like,
    key: typeof oldKey,
  ): Map<Key | undefined, Step> => {
    const found = new Map(among.filter((step) => touches(step, names)).map((step) => [key(step, names, like), step]));
    found.delete(undefined);
    return found;
  };

  for (const { child, parent, columns, parentColumns } of relationsOf(model).all) {
    const [children, parents] = [byTable.get(child), byTable.get(parent)];
    if (!children || !parents) continue;
    const like = likeOf(parents[0]!.change.entry.writer, parentColumns);
    const [providers, removers] = [
      index(parents, parentColumns, like, newKey),
      index(parents, parentColumns, like, oldKey),
    ];
    for (const step of children) {
      const key = touches(step, columns) ? newKey(step, columns, like) : undefined;
      const provider = providers.get(key);
      if (provider && (provider !== step || needsGenerated(step, columns))) depend(provider, step, "refers", columns);
      // To refer to a row that is going must fail. The other way round, a cascade would take the new row along.
      else if (removers.has(key) && removers.get(key) !== step) depend(removers.get(key)!, step);
      const remover = removers.get(oldKey(step, columns, like));
      if (remover && remover !== step && remover !== provider) depend(step, remover, "releases", columns);
    }
  }

  for (const own of byTable.values()) {
    const { writer } = own[0]!.change.entry;
    for (const names of [writer.key, ...(writer.definition.unique ?? [])]) {
      const like = likeOf(writer, names);
      const holders = index(own, names, like, oldKey);
      for (const step of holders.size > 0 ? own : []) {
        const holder = touches(step, names) ? holders.get(newKey(step, names, like)) : undefined;
        if (holder && holder !== step) depend(holder, step, "releases", names);
      }
    }
  }
  return steps;
}

export const needsGenerated = ({ values }: Step, names: readonly string[]): boolean =>
  names.some((name) => values[name] instanceof Pending);

/** For each column of a key, whether the database ignores its case. */
type Like = readonly boolean[];

const likeOf = (writer: TableWriter, names: readonly string[]): Like =>
  names.map((name) => ["caseless", "uuid"].includes(writer.column(name).type));

function comparable(values: Values, names: readonly string[], like: Like): Key | undefined {
  if (!like.includes(true)) return keyOf(values, names);
  const folded = (value: unknown, index: number): unknown =>
    like[index] && typeof value === "string" ? value.toLowerCase() : value;
  return keyOf(Object.fromEntries(names.map((name, index) => [name, folded(values[name], index)])), names);
}
