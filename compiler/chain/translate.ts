// C#'s translation of clauses to method calls, which desugaring prints.
import {
  boundNames,
  resultClause,
  type AnalyzedQuery,
  type Binding,
  type Clause,
  type Expression,
  type Identifier,
  type JoinClause,
  type LetClause,
  type Query,
} from "../../grammar/index.js";
import type { Code } from "../code.js";

export interface Chain {
  readonly query: Query;
  readonly source: Expression;
  readonly calls: readonly ChainCall[];
}

export type Method =
  | "where"
  | "select"
  | "selectMany"
  | "join"
  | "leftJoin"
  | "groupJoin"
  | "groupBy"
  | `${"skip" | "take"}${"" | "While"}`
  | `distinct${"" | "By"}`
  | `${"order" | "then"}By${"" | "Descending"}`;

export interface ChainCall {
  readonly method: Method;
  /** The clauses that it stands for: two where a `select` is merged into the call before it. */
  readonly clauses: readonly Clause[];
  readonly arguments: readonly Argument[];
  /** Whether it only selects each row as it is. */
  readonly redundant?: boolean;
}

export type Argument = Lambda | { readonly kind: "source" | "comparer" | "count"; readonly expression: Expression };

export interface Lambda {
  readonly kind: "lambda";
  readonly parameters: readonly Parameter[];
  readonly body: Body;
  /** Whether it only returns its parameter, where leaving it out means the same. */
  readonly redundant?: boolean;
}

export type Parameter =
  /** A binding may be written in several lambdas. */
  | { readonly kind: "binding"; readonly binding: Binding }
  | { readonly kind: "record"; readonly variables: readonly Identifier[] };

export type Body =
  | { readonly kind: "value" | "condition" | "source"; readonly expression: Expression }
  /** Hands `variables`, and those of `let`, on to the clauses after the offset `after`. */
  | {
      readonly kind: "record";
      readonly variables: readonly Identifier[];
      readonly let?: LetClause;
      /** A left join's pattern. It takes apart one more parameter, which is undefined where nothing matches. */
      readonly optional?: Binding;
      readonly after: number;
    };

/** With `takesApartOnce`, no pattern is written again in each lambda, where it would see what a clause has changed. */
export function toMethodChain(query: Query, analysis: AnalyzedQuery, takesApartOnce = false): Chain {
  return new Translation(query, analysis, takesApartOnce).run();
}

/** A name, or a pattern such as `{ id, name }`: one that can be written again in each lambda to the same effect. */
export function isRepeatable(binding: Binding): boolean {
  if (binding.kind !== "ObjectPattern") return binding.kind !== "ArrayPattern";
  return binding.elements.every(
    (element) => element.kind === "BindingElement" && !element.key && !element.rest && !element.initializer,
  );
}

class Translation {
  private readonly calls: ChainCall[] = [];
  private readonly nothing: Expression & Binding;
  private index = 0;
  /** What the next lambda is given. */
  private row: Parameter = { kind: "record", variables: [] };

  constructor(
    private readonly query: Query,
    private readonly analysis: AnalyzedQuery,
    private readonly takesApartOnce: boolean,
  ) {
    this.nothing = { kind: "Missing", start: query.end, end: query.end };
  }

  run(): Chain {
    const { query } = this;
    const first = query.clauses[0];
    if (first?.kind !== "From") return { query, source: this.nothing, calls: [] };
    this.start(first.binding, first);
    for (this.index = 1; this.index < query.clauses.length; this.index++) this.translate(query.clauses[this.index]!);
    const last = query.clauses.at(-1)!;
    if (!resultClause(query.clauses)) this.call("select", last, this.lambda("value", this.nothing));
    return { query, source: first.source, calls: this.calls };
  }

  private get next(): Clause | undefined {
    return this.query.clauses[this.index + 1];
  }

  private get variables(): readonly Identifier[] {
    return this.row.kind === "record" ? this.row.variables : boundNames(this.row.binding);
  }

  private start(binding: Binding, clause: Clause): void {
    this.row = { kind: "binding", binding };
    const mayRepeat = isRepeatable(binding) && !(this.takesApartOnce && binding.kind === "ObjectPattern");
    if (!mayRepeat && this.next?.kind !== "Select") this.widen("select", clause, [], []);
  }

  private translate(clause: Clause): void {
    switch (clause.kind) {
      case "From":
        return this.widen("selectMany", clause, [this.lambda("source", clause.source)], [clause.binding]);
      case "Let":
        return this.widen("select", clause, [], []);
      case "Join":
        return this.join(clause);
      case "Where":
        return this.call("where", clause, this.lambda("condition", clause.condition));
      case "Slice":
        return this.call(clause.operator, clause, { kind: "count", expression: clause.count });
      case "SliceWhile":
        return this.call(`${clause.operator}While`, clause, this.lambda("condition", clause.condition));
      case "Distinct":
        return clause.key
          ? this.call("distinctBy", clause, this.lambda("value", clause.key))
          : this.call("distinct", clause);
      case "OrderBy":
        return clause.orderings.forEach(({ key, descending, comparer }, index) => {
          const method = `${index === 0 ? "order" : "then"}By${descending ? "Descending" : ""}` as const;
          const using: Argument[] = comparer ? [{ kind: "comparer", expression: comparer }] : [];
          this.call(method, clause, this.lambda("value", key), ...using);
        });
      case "Select": {
        const redundant = this.isRow(clause.value) && this.calls.length > 0;
        this.calls.push({
          method: "select",
          clauses: [clause],
          arguments: [this.lambda("value", clause.value)],
          redundant,
        });
        return;
      }
      case "Group": {
        const key = this.lambda("value", clause.key);
        return this.call("groupBy", clause, key, {
          ...this.lambda("value", clause.element),
          redundant: this.isRow(clause.element),
        });
      }
      case "Into":
        return this.start(clause.binding, clause);
    }
  }

  private join(clause: JoinClause): void {
    const swapped = this.analysis.scopes.swappedJoins.has(clause);
    const [outerKey, innerKey] = swapped ? [clause.innerKey, clause.outerKey] : [clause.outerKey, clause.innerKey];
    const inner: Lambda = {
      kind: "lambda",
      parameters: [{ kind: "binding", binding: clause.binding }],
      body: { kind: "value", expression: innerKey },
    };
    const leading: Argument[] = [{ kind: "source", expression: clause.source }, this.lambda("value", outerKey), inner];
    const method = clause.into ? "groupJoin" : clause.left ? "leftJoin" : "join";
    this.widen(method, clause, leading, [clause.into ?? clause.binding]);
  }

  /** Adds a call whose last lambda makes a record of all variables, or else the value of a `select` that follows. */
  private widen(method: Method, clause: Clause, leading: readonly Argument[], bindings: readonly Binding[]): void {
    const optional = method === "leftJoin" ? bindings.find((binding) => "elements" in binding) : undefined;
    const added = optional ? [] : bindings;
    const variables = [...this.variables, ...added.flatMap(boundNames)];
    const parameters = [this.row, ...added.map((binding) => ({ kind: "binding", binding }) as const)];
    const { next } = this;
    const select = added.length > 0 && next?.kind === "Select" ? next : undefined;
    const declared = clause.kind === "Let" ? clause : undefined;
    const body: Body = select
      ? { kind: "value", expression: select.value }
      : { kind: "record", variables, let: declared, optional, after: clause.end };
    const clauses = select ? [clause, select] : [clause];
    this.calls.push({ method, clauses, arguments: [...leading, { kind: "lambda", parameters, body }] });
    if (select) this.index++;
    // A name that is declared twice has an error of its own. Here the later one wins.
    const all = [...variables, ...declaredIn(body)];
    this.row = { kind: "record", variables: [...new Map(all.map((variable) => [variable.name, variable])).values()] };
  }

  private isRow(expression: Expression): boolean {
    const binding = this.row.kind === "binding" ? this.row.binding : undefined;
    return binding?.kind === "Identifier" && expression.kind === "Identifier" && binding.name === expression.name;
  }

  private lambda(kind: "value" | "condition" | "source", expression: Expression): Lambda {
    return { kind: "lambda", parameters: [this.row], body: { kind, expression } };
  }

  private call(method: Method, clause: Clause, ...args: Argument[]): void {
    this.calls.push({ method, clauses: [clause], arguments: args });
  }
}

/** The expressions and bindings that a lambda evaluates. */
export function partsOfLambda({ parameters, body }: Lambda): (Expression | Binding)[] {
  const bindings = parameters.flatMap((parameter) => (parameter.kind === "binding" ? parameter.binding : []));
  if (body.kind !== "record") return [...bindings, body.expression];
  return [
    ...bindings,
    ...(body.let ? [body.let.binding, body.let.value] : []),
    ...(body.optional ? [body.optional] : []),
  ];
}

/** The variables that a lambda's body declares. */
export function declaredIn(body: Body): Identifier[] {
  const binding = body.kind === "record" ? (body.let?.binding ?? body.optional) : undefined;
  return binding ? boundNames(binding) : [];
}

/** A statement that gives a pattern's variables their values from `match`, or else leaves them all undefined. */
export function takeApart<Label>(pattern: Binding, code: Code<Label>, match: string): Code<Label> {
  if (isRepeatable(pattern)) return ["const ", code, ` = ${match} ?? {};`];
  const names = boundNames(pattern).map(({ name }) => name);
  const [record, nothing] = [names, names.map((name) => `${name}: undefined`)].map((list) => `{ ${list.join(", ")} }`);
  return [`const ${record} = ${match} === undefined ? ${nothing} : ((`, code, `) => (${record}))(${match});`];
}
