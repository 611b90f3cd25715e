// Prints a query's clauses as what happens to one row: a constant for each variable and an `if` for each condition.
// TypeScript's own flow analysis then narrows each clause by the ones before it.
import {
  boundNames,
  mentions,
  unwrap,
  walk,
  type Binding,
  type Clause,
  type Expression,
  type GroupClause,
  type JoinClause,
  type LetClause,
  type Ordering,
  type Query,
  type SelectClause,
} from "../../grammar/index.js";
import { joined, render, type Code } from "../code.js";
import type { Template } from "../templates.js";
import { echo, HELPER, type PartCopier, type PrintNested, type Purpose } from "./checked-parts.js";
import { isTest } from "./narrowing.js";
import { probesOf } from "./probes.js";
import { takeApart } from "./translate.js";

type Text = Code<Purpose>;
type Filter = Clause & { readonly condition: Expression };

export interface Surroundings {
  readonly template: Template;
  readonly fileText: string;
  readonly parts: PartCopier;
  /** The function of runtime/checking.ts that reads the query's sources. */
  readonly rows: string;
  /** The conditions that the queries around this one have tested. */
  readonly passed: readonly Filter[];
}

export interface RootOptions {
  /** Writes the statements that return the last `select`'s value. */
  readonly returning?: ((value: Text) => Text) | undefined;
  /** Makes the query of a function that returns a row. */
  readonly finish: (row: Text) => Text;
}

/** A whole template's query. Its rows are made in closures, so outside variables are as wide as in any callback. */
export function printRoot(query: Query, around: Surroundings, { returning, finish }: RootOptions): Text {
  const printer = new ClausePrinter(query, around, true);
  return printer.withEagerParts([], finish(printer.row(returning)));
}

/** A nested query's functions are called at once, so that TypeScript takes what it knows of the row into them. */
function printNested(query: Query, around: Surroundings, inFunction: boolean): Text {
  const { parts, passed } = around;
  const printer = new ClausePrinter(query, around, false);
  const conditions = new Set(
    inFunction ? passed.flatMap((clause) => parts.narrowing.repeated(clause, query) ?? []) : [],
  );
  const guards = [...conditions].map((condition) => echo(`if (!(${condition})) ${DROP_ROW}`));
  const result = [`${HELPER}.nested((`, printer.row(), `)(), ${EXACT})`];
  return parts.label("stand-in", query, printer.withEagerParts(guards, result));
}

/** With `throw`, what a nested query has tested would still hold after it. */
const DROP_ROW = `return ${HELPER}.nothing; `;
const EXACT = `${HELPER}.exactly`;

class ClausePrinter {
  private readonly parts: PartCopier;
  private readonly isAsync: boolean;
  /** What is evaluated when the query is made, and the names that it goes by. */
  private readonly eager = new Map<string, Text>();
  /** Constants that see none of the query's variables. */
  private readonly head: Text[] = [];
  /** Those of the clauses since the last `into`. Each variable opens a block, so that earlier clauses cannot see it. */
  private statements: Text[] = [];
  private openBlocks = 0;
  private passed: readonly Filter[];
  private result: SelectClause | GroupClause | undefined;

  constructor(
    private readonly query: Query,
    private readonly around: Surroundings,
    private readonly isRoot: boolean,
  ) {
    this.parts = around.parts;
    this.isAsync = isRoot && around.template.kind === "async";
    this.passed = around.passed;
  }

  /** A function that returns a row of the result. */
  row(returning?: RootOptions["returning"]): Text {
    for (const clause of this.query.clauses) {
      const statement = this.parts.label("part", clause.keywords[0] ?? clause, this.clause(clause));
      const probed = clause.kind === "Join" ? clause.outerKey : clause;
      this.statements.push(probesOf(clause, this.around.template.query, this.parts, probed), statement);
    }
    return this.finishStage(returning);
  }

  withEagerParts(guards: Text, result: Text): Text {
    const names = echo([...this.eager.keys()].join(", "));
    const values = joined([...this.eager.values()], ", ");
    return ["((", names, ") => { ", guards, this.head, "return ", result, "; })(", values, ")"];
  }

  private clause(clause: Clause): Text {
    switch (clause.kind) {
      case "From": {
        const isFirst = clause === this.query.clauses.find(({ kind }) => kind === "From");
        const rows = isFirst ? this.eagerRows(clause.source) : this.rows(clause.source, this.expression(clause.source));
        return this.declare(clause.binding, this.one(rows), isFirst ? undefined : clause.source);
      }
      case "Let":
        return this.declare(clause.binding, this.named(clause), clause.value);
      case "Where":
        return this.filter(clause);
      case "SliceWhile":
        return clause.operator === "take" ? this.filter(clause) : ["if (", this.expression(clause.condition), ") {} "];
      case "Slice":
        this.once([`${HELPER}.count(`, this.eagerValue(clause.count), ")"]);
        return "";
      case "Distinct":
        return clause.key ? ["void (", this.expression(clause.key), "); "] : "";
      case "Join":
        return this.join(clause);
      case "OrderBy":
        return clause.orderings.map((ordering) => this.ordering(ordering));
      case "Select":
      case "Group":
        this.result = clause;
        return "";
      case "Into":
        return this.declare(clause.binding, this.ahead(clause, this.finishStage()));
    }
  }

  private finishStage(returning = (value: Text): Text => ["return ", value, "; "]): Text {
    const { result, query } = this;
    const value =
      result?.kind === "Group"
        ? [
            `${HELPER}.grouped(`,
            this.groupPart(result.element),
            ", ",
            this.groupPart(result.key),
            `, ${EXACT}, ${EXACT})`,
          ]
        : ["(", this.expression(result?.value ?? { kind: "Missing", start: query.end, end: query.end }), ")"];
    const ending = this.parts.label("part", result?.keywords[0] ?? query, returning(value));
    const stage = this.closure([this.statements, ending, "}".repeat(this.openBlocks)]);
    [this.statements, this.openBlocks, this.passed, this.result] = [[], 0, this.around.passed, undefined];
    return stage;
  }

  /** Through a `return`, a lone literal widens as it does in `select`. */
  private groupPart(part: Expression): Text {
    const value = ["(", this.expression(part), ")"];
    return this.settled(this.awaits(part) ? value : ["(() => { return ", value, "; })()"]);
  }

  private filter(clause: Filter): Text {
    const condition = this.parts.label("part", clause.condition, [
      "((",
      this.expression(clause.condition),
      ") && true)",
    ]);
    this.passed = [...this.passed, clause];
    // Left of `&&` it is checked as an `if`'s is, where each `||` would have all before it checked again.
    return ["if (!", condition, ") ", DROP_ROW];
  }

  /** A `let` widens a literal as a property does. What could be a test stays bare, for TypeScript to follow. */
  private named({ binding, value }: LetClause): Text {
    let root = unwrap(value);
    while (root.kind === "Member" || root.kind === "Index") root = unwrap(root.object);
    const isOfRow = root.kind === "Identifier" && this.around.template.query.scopes.variableOf.has(root);
    const isBare = binding.kind !== "Identifier" || isOfRow || root.kind === "Call" || isTest(value);
    return isBare ? this.expression(value) : ["{ value: (", this.expression(value), ") }.value"];
  }

  private join(clause: JoinClause): Text {
    const { binding, into, outerKey, innerKey } = clause;
    const swapped = this.around.template.query.scopes.swappedJoins.has(clause);
    const rows = this.eagerRows(clause.source);
    const key = (side: Expression): Text => this.settled([`${HELPER}.key(`, this.expression(side), ")"]);
    const declared = this.binding(binding);
    const repeated = echo(render(declared, this.around.fileText).text);
    const inner = ["const ", into ? declared : repeated, " = ", this.one(rows), "; "];
    const probes = probesOf(clause, this.around.template.query, this.parts, innerKey);
    const right = this.ahead(
      clause,
      this.closure([inner, probes, "return ", key(swapped ? outerKey : innerKey), "; "]),
    );
    const left = `${right}_left`;
    const comparison = this.parts.label("keys", { start: outerKey.start, end: innerKey.end }, `${left} === ${right}`);
    const keys = [`const ${left} = `, key(swapped ? innerKey : outerKey), "; void (", comparison, "); "];

    if (into) return [keys, this.declare(into, [`${HELPER}.nested(`, this.one(rows), `, ${EXACT})`])];
    if (!clause.left) return [keys, this.declare(binding, this.one(rows))];
    const match = this.settled(`${HELPER}.oneOrNone(${rows})`);
    if (!("elements" in binding)) return [keys, this.declare(binding, match)];
    this.openBlocks++;
    return [keys, `const ${right}_match = `, match, "; { ", takeApart(binding, declared, `${right}_match`), " "];
  }

  private ordering({ key, comparer }: Ordering): Text {
    const value = ["(", this.expression(key), ")"];
    if (!comparer) return ["void ", value, "; "];
    // A function takes the types of its parameters from the key, so it cannot stand before the key does.

    const order = holdsFunction(comparer)
      ? this.expression(comparer)
      : this.parts.label("stand-in", comparer, this.once(this.eagerValue(comparer)));
    return [`void ${HELPER}.ordered(`, this.settled(value), `, ${EXACT}).using(`, order, "); "];
  }

  /** `source` is the text that `value` is made of, in which the binding's names must still mean what they did. */
  private declare(binding: Binding, value: Text, source?: Expression): Text {
    const held = source && mentions(source, boundNames(binding)) ? `${HELPER}_value${this.openBlocks}` : undefined;
    this.openBlocks++;
    const hold = held ? [`const ${held} = `, value, "; "] : "";
    return [hold, "{ const ", this.binding(binding), " = ", held ?? value, "; "];
  }

  private closure(statements: Text): Text {
    return [this.isAsync ? "async () => { " : "() => { ", statements, " }"];
  }

  /** Names what `closure` returns, ahead of all the query's variables. */
  private ahead(clause: Clause, closure: Text): string {
    const name = `${HELPER}_row${clause.start}`;
    const call = this.isRoot
      ? [`${HELPER}.${this.isAsync ? "awaited" : "later"}(`, closure, ")"]
      : ["(", closure, ")()"];
    this.head.push(this.parts.label("part", clause.keywords[0] ?? clause, [`const ${name} = `, call, "; "]));
    return name;
  }

  private once(value: Text): string {
    const name = `${HELPER}_once${this.query.start}_${this.eager.size}`;
    this.eager.set(name, value);
    return name;
  }

  private eagerValue(expression: Expression): Text {
    const code = this.expression(expression, this.around.passed);
    return this.awaits(expression) ? [`${HELPER}.awaited(async () => (`, code, "))"] : code;
  }

  private eagerRows(source: Expression): string {
    return this.once(this.rows(source, this.eagerValue(source)));
  }

  private rows(source: Expression, value: Text): Text {
    return ["[...", this.parts.label("source", source, [`${HELPER}.${this.around.rows}(`, value, ")"]), "]"];
  }

  private one(rows: Text): Text {
    return this.settled([`${HELPER}.one(`, rows, ")"]);
  }

  private settled(value: Text): Text {
    return this.isAsync ? ["await ", value] : value;
  }

  private awaits(part: Expression): boolean {
    return this.around.template.query.scopes.awaiting.has(part);
  }

  private expression(expression: Expression, passed = this.passed): Text {
    return this.parts.expression(expression, this.nested(passed));
  }

  private binding(binding: Binding): Text {
    return this.parts.binding(binding, this.nested(this.passed));
  }

  private nested(passed: readonly Filter[]): PrintNested {
    // A nested query is synchronous under any tag.
    const rows = this.isAsync ? "rows" : this.around.rows;
    return (query, inFunction) => printNested(query, { ...this.around, rows, passed }, inFunction);
  }
}

/** Whether a function is written in it, and it could stand in any other function. */
function holdsFunction(expression: Expression): boolean {
  let [found, suspends] = [false, false];
  walk(expression, (node) => {
    found ||= node.kind === "Function";
    suspends ||= node.kind === "Yield" || (node.kind === "Unary" && node.operator === "await");
    return node.kind !== "Function";
  });
  return found && !suspends;
}
