// The arguments of an operator, whether they are written in a query or were passed to a method of a SqlQuery.
import type { ExpressionNode } from "../../runtime/providers/index.js";
import { toSequence } from "../relations/lists.js";
import { indexed } from "../relations/ordering.js";
import { map, where } from "../relations/sequences.js";
import { not } from "../values/conditions.js";
import { constant, type Outside } from "../values/outside.js";
import { at, refuse } from "../values/refusal.js";
import { isAny, isNumber, type Sequence, type Value } from "../values/values.js";
import { captured } from "./captured.js";
import { sourceOf } from "./clauses.js";
import { translate } from "./expressions.js";
import { AS_CONDITION, AS_VALUE, functionAt, functionOf, type Callable, type Reading } from "./functions.js";
import { withFacts, type Scope } from "./scope.js";

interface Argument {
  value(): Value;
  sequence(): Sequence;
  callable(): Callable | undefined;
  /** What it is, where it is not the function that is needed. */
  readonly description?: string | undefined;
  blame<Result>(work: () => Result): Result;
}

/** Each is read as what the operator takes it for. */
export class Arguments {
  private constructor(
    readonly name: string,
    private readonly items: readonly Argument[],
  ) {}

  static written(name: string, nodes: readonly ExpressionNode[], scope: Scope): Arguments {
    const items = nodes.map((node): Argument => ({
      value: () => translate(node, scope),
      sequence: () => sourceOf(node, scope),
      callable: () => (node.kind === "opaque" ? undefined : functionAt(node, scope)),
      description: node.kind === "opaque" ? node.description : undefined,
      blame: (work) => at(node, scope.text, work),
    }));
    return new Arguments(name, items);
  }

  /** `call` has the array `arguments`. */
  static passed(name: string, call: Outside): Arguments {
    const items = Array.from({ length: call.ask(countOf) }, (_, index): Argument => {
      const outside = call.derive((given) => given.arguments[index], index);
      return {
        value: () => captured(outside),
        sequence: () => toSequence(captured(outside)),
        callable: () => functionOf(outside),
        blame: (work) => work(),
      };
    });
    return new Arguments(name, items);
  }

  get length(): number {
    return this.items.length;
  }

  has(position: number): boolean {
    return position < this.items.length;
  }

  value(position: number): Value {
    return this.items[position]!.value();
  }

  values(): Value[] {
    return this.items.map((item) => item.value());
  }

  sequence(position: number): Sequence {
    return this.items[position]!.sequence();
  }

  /** A number that is the same for every row. */
  number(position: number): Outside {
    const value = this.value(position);
    if (isAny(value)) return constant(1);
    if (value.kind === "scalar" && value.outside && isNumber(value.type)) return value.outside;
    return this.reject(
      position,
      `'${this.name}' needs a number that is the same for every row.`,
      "Use a literal or a hole.",
    );
  }

  callable(position: number): Callable {
    const { callable, description = "a function from outside the query", blame } = this.items[position]!;
    return (
      blame(callable) ??
      this.reject(
        position,
        `SQL cannot run ${description}.`,
        "Write an arrow function here, whose body is one expression, or make the function with 'quote'.",
      )
    );
  }

  /** A function of `count` values. */
  lambda<Result>(position: number, reading: Reading<Result>, count = 1): (...given: Value[]) => Result {
    const { arity, call } = this.callable(position);
    if (arity > count)
      this.reject(position, `'${this.name}' passes no index in a database.`, "Number the rows first, with 'index()'.");
    return (...given) => call(given.slice(0, count), reading);
  }

  /** The identity, if it is left out. */
  selector(position: number): (element: Value) => Value {
    return this.has(position) ? this.lambda(position, AS_VALUE) : (element) => element;
  }

  /** The first argument as a function of an element and its index. Rows are numbered only if it takes that. */
  indexing<Result>(
    source: Sequence,
    reading: Reading<Result>,
  ): { rows: Sequence<readonly Value[]>; apply: (row: readonly Value[]) => Result } {
    const { arity, call } = this.callable(0);
    if (arity > 2)
      this.reject(
        0,
        `'${this.name}' passes only an element and its index in a database.`,
        "Name the sequence with 'let'.",
      );
    return {
      rows: arity > 1 ? indexed(source) : map(source, (element) => [element]),
      apply: (row) => call(row, reading),
    };
  }

  /** The elements for which the first argument, if there is one, gives `wanted`. */
  filtered(source: Sequence, wanted = true): Sequence {
    if (!this.has(0)) return source;
    const { rows, apply } = this.indexing(source, AS_CONDITION);
    const kept = where(
      rows,
      (row) => (wanted ? apply(row) : not(apply(row))),
      ([element], { ifTrue = [] }) => [withFacts(element!, ifTrue)],
    );
    return map(kept, ([element]) => element!);
  }

  reject(position: number, message: string, hint: string): never {
    return this.items[position]!.blame(() => refuse(message, hint));
  }
}

const countOf = (call: { arguments?: readonly unknown[] }): number => call.arguments?.length ?? 0;
