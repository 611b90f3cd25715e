// Groups that keep running values in place of their rows. compiler/loops/folds.ts decides where they may be used.
import { compare } from "./keys/order.js";
import { Average, Count, Extreme, Pick, Sum, type Reducer } from "./operators/reducers.js";

/** These are the operators' own reducers, so a folded value is the one that the operator would give. */
const REDUCERS = {
  count: () => new Count(),
  sum: () => new Sum("sum"),
  average: () => new Average("average"),
  min: () => new Extreme(compare, 1, "min"),
  max: () => new Extreme(compare, -1, "max"),
  first: () => new Pick(1, "first"),
};
type Operator = keyof typeof REDUCERS;

/** One call, such as `g.sum((o) => o.freight)`, for every group. The query's loop pushes the values. */
export class Fold {
  /** The reducer of each group that still wants values. */
  readonly running: (Reducer<any, unknown> | undefined)[] = [];
  private readonly finished: { result(): unknown }[] = [];
  private readonly newReducer: () => Reducer<any, unknown>;

  constructor(
    readonly operator: Operator,
    readonly selector?: unknown,
  ) {
    this.newReducer = REDUCERS[operator];
  }

  start(): void {
    this.running.push(this.newReducer());
  }

  stop(group: number, outcome: { result(): unknown } = this.running[group]!): void {
    this.finished[group] = outcome;
    this.running[group] = undefined;
  }

  /** The error is thrown only if the group's value is asked for. */
  fail(group: number, error: unknown): void {
    this.stop(group, {
      result() {
        throw error;
      },
    });
  }

  result(group: number): unknown {
    return (this.running[group] ?? this.finished[group]!).result();
  }
}

/** Stands in for a `Grouping`. It knows by an operator and its selector which fold is meant. */
class FoldedGroup implements Record<Operator, (selector?: unknown) => unknown> {
  constructor(
    readonly key: unknown,
    private readonly number: number,
    private readonly folds: readonly Fold[],
  ) {}

  count(predicate?: unknown): unknown {
    return this.value("count", predicate);
  }

  sum(selector?: unknown): unknown {
    return this.value("sum", selector);
  }

  average(selector?: unknown): unknown {
    return this.value("average", selector);
  }

  min(selector?: unknown): unknown {
    return this.value("min", selector);
  }

  max(selector?: unknown): unknown {
    return this.value("max", selector);
  }

  first(predicate?: unknown): unknown {
    return this.value("first", predicate);
  }

  private value(operator: Operator, selector: unknown): unknown {
    return this.folds.find((fold) => fold.selector === selector && fold.operator === operator)!.result(this.number);
  }
}

/** Stands in for `Buckets`. */
export class FoldedGroups {
  readonly groups: FoldedGroup[] = [];

  constructor(private readonly folds: readonly Fold[]) {}

  put(number: number, key: unknown): void {
    if (number === this.groups.length) this.start(key);
  }

  private start(key: unknown): void {
    this.groups.push(new FoldedGroup(key, this.groups.length, this.folds));
    for (const fold of this.folds) fold.start();
  }
}
