// All that a write needs: a model, its rules, and where the statements go.
import type { Session } from "../connection/session.js";
import type { Engine } from "../dialects/engine.js";
import type { ColumnDefinition, Model } from "../model.js";
import type { Target } from "../statement/print.js";
import { TableWriter } from "./table-writer.js";
import type { Rule } from "./types.js";

export type Writers = (property: string) => TableWriter;

export interface Store {
  readonly model: Model;
  readonly target: Target;
  readonly session: Session;
  readonly rules: ReadonlyMap<string, readonly Rule<any>[]>;
  readonly writer: Writers;
}

export function writersOf(
  model: Model,
  target: Target,
  engine: Engine,
  formats: Map<ColumnDefinition, string>,
): Writers {
  const writers = new Map<string, TableWriter>();
  return (property) => {
    if (!writers.has(property)) writers.set(property, new TableWriter(model, property, target, engine, formats));
    return writers.get(property)!;
  };
}

const properties = new WeakMap<Model, Map<object, string>>();

/** The model's name for a table. */
export function propertyOf(model: Model, definition: object): string | undefined {
  if (!properties.has(model))
    properties.set(model, new Map(Object.entries(model.tables).map(([name, it]) => [it, name])));
  return properties.get(model)!.get(definition);
}
