// Groups that keep running values in place of their rows. compiler/loops/folds.ts decides where they may be used.
import { compare } from "./keys/order.js";
import { Average, Extreme, Pick, Sum, sumOfArray, type Reducer } from "./operators/reducers.js";

/** These are the operators' own reducers, so a folded value is the one that the operator would give. */
const REDUCERS = {
  count: () => new Sum("count"),
  sum: () => new Sum("sum"),
  average: () => new Average("average"),
  min: () => new Extreme(compare, 1, "min"),
  max: () => new Extreme(compare, -1, "max"),
  first: () => new Pick(1, "first"),
};
type Operator = keyof typeof REDUCERS;

/** One call, such as `g.max((o) => o.freight)`, for every group. The query's loop pushes the values. */
export class Fold {
  protected readonly reducers: (Reducer<any, unknown> | undefined)[] = [];
  /** For the groups that want no more values. */
  private readonly outcomes: ({ result(): unknown } | undefined)[] = [];

  constructor(
    readonly operator: Operator,
    readonly selector?: unknown,
  ) {}

  start(): void {
    this.reducers.push(undefined);
    this.outcomes.push(undefined);
  }

  isOpen(group: number): boolean {
    return this.outcomes[group] === undefined;
  }

  push(group: number, value: unknown): void {
    const reducer = this.reducer(group);
    if (!reducer.push(value)) this.outcomes[group] = reducer;
  }

  /** The error is thrown only if the group's value is asked for. */
  fail(group: number, error: unknown): void {
    this.outcomes[group] = {
      result() {
        throw error;
      },
    };
  }

  result(group: number): unknown {
    return (this.outcomes[group] ?? this.reducer(group)).result();
  }

  private reducer(group: number): Reducer<any, unknown> {
    return (this.reducers[group] ??= REDUCERS[this.operator]());
  }
}

/** Sums and counts keep their numbers in one array. A group has a reducer only for values of other types. */
export class Totals extends Fold {
  private readonly totals: number[] = [];

  override start(): void {
    super.start();
    this.totals.push(0);
  }

  override push(group: number, value: unknown): void {
    if (typeof value === "number") this.totals[group]! += value;
    else if (value != null) super.push(group, value);
  }

  override result(group: number): unknown {
    const total = this.totals[group];
    return this.isOpen(group) && !this.reducers[group] ? total : sumOfArray([total, super.result(group)]);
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
    const { folds } = this;
    let index = 0;
    while (folds[index]!.selector !== selector || folds[index]!.operator !== operator) index++;
    return folds[index]!.result(this.number);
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
