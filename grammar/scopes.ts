// Which name means which variable: the language's scope rules, for every back end.
import { boundNames, childrenOf, unwrap } from "./children.js";
import { ErrorCode, type Edit, type QueryError } from "./errors.js";
import { assignedHole } from "./slips/holes.js";
import { assignedNames, isAssignable, localNames } from "./local-names.js";
import type * as S from "./syntax.js";

export interface RangeVariable {
  readonly name: string;
  readonly declaration: S.Identifier;
  readonly clause: S.Clause;
  readonly query: S.Query;
  /** Its uses, in written order. */
  readonly references: readonly S.Identifier[];
}

export interface Scopes {
  /** Every range variable, those of nested queries included. */
  readonly variables: readonly RangeVariable[];
  /** The range variable that a name declares or uses. */
  readonly variableOf: ReadonlyMap<S.Identifier, RangeVariable>;
  /** The uses of names from around the template, in written order. Names in types are not among them. */
  readonly outsideNames: readonly S.Identifier[];
  /** The uses of `this`, `super`, `import` and `new.target` that belong to the code around the template. */
  readonly outsideContext: readonly S.Contextual[];
  /** The clauses' own expressions and bindings that hold an `await`. */
  readonly awaiting: ReadonlySet<S.Node>;
  /** Joins whose keys stand on the wrong sides of `equals`. Each has an error. */
  readonly swappedJoins: ReadonlySet<S.JoinClause>;
  readonly errors: readonly QueryError[];
}

export interface ScopeOptions {
  /** Whether the tag is `linq.async`. */
  readonly async: boolean;
}

type Variable = RangeVariable & { readonly references: S.Identifier[] };
/** A range variable of the query that may not be used at this place. */
interface Hidden {
  readonly variable: Variable;
  readonly place: "source" | "comparer" | "count" | "left" | "right";
  readonly clause: S.Clause;
}
type Meaning = Variable | Hidden | "local";

interface Scope {
  readonly names: ReadonlyMap<string, Meaning>;
  readonly parent: Scope | undefined;
}

interface Context {
  readonly scope: Scope | undefined;
  /** The clause's part that an `await` here would make asynchronous. */
  readonly awaits: S.Node | "own function" | "nested query" | "synchronous query";
  readonly inFunction: boolean;
  readonly ownThis: boolean;
  readonly inType: boolean;
}

const STRICT_RESERVED = new Set(
  "implements interface package private protected public static eval arguments".split(" "),
);

export function analyzeScopes(query: S.Query, source: S.QuerySource, options: ScopeOptions): Scopes {
  return new ScopeAnalysis(source, options).run(query);
}

class ScopeAnalysis {
  private readonly variables: Variable[] = [];
  private readonly variableOf = new Map<S.Identifier, Variable>();
  private readonly outsideNames: S.Identifier[] = [];
  private readonly outsideContext: S.Contextual[] = [];
  private readonly awaiting = new Set<S.Node>();
  private readonly errors: QueryError[] = [];
  private readonly hiddenUses: (Hidden & { readonly use: S.Identifier })[] = [];
  private readonly assigned: S.Identifier[] = [];
  private readonly pending: (readonly [S.Node, Context])[] = [];

  constructor(
    private readonly source: S.QuerySource,
    private readonly options: ScopeOptions,
  ) {}

  run(root: S.Query): Scopes {
    this.enterQuery(
      root,
      { scope: undefined, awaits: "synchronous query", inFunction: false, ownThis: false, inType: false },
      true,
    );
    for (let next = this.pending.pop(); next; next = this.pending.pop()) this.visit(...next);
    this.reportAssignments();
    const swappedJoins = this.reportHiddenUses();

    const inOrder = (a: S.Span, b: S.Span): number => a.start - b.start;
    for (const variable of this.variables) variable.references.sort(inOrder);
    return {
      variables: this.variables.sort((a, b) => inOrder(a.declaration, b.declaration)),
      variableOf: this.variableOf,
      outsideNames: this.outsideNames.sort(inOrder),
      outsideContext: this.outsideContext.sort(inOrder),
      awaiting: this.awaiting,
      swappedJoins,
      errors: this.errors.sort(inOrder),
    };
  }

  private error(code: ErrorCode, { start, end }: S.Span, message: string, hint: string): void {
    this.errors.push({ code, start, end, message, hint });
  }

  private later(node: S.Node | undefined, context: Context): void {
    if (node) this.pending.push([node, context]);
  }

  private enterQuery(query: S.Query, around: Context, isRoot: boolean): void {
    let visible = new Map<string, Variable>();
    const contextOf = (part: S.Node, names: ReadonlyMap<string, Meaning>): Context => ({
      ...around,
      scope: { names, parent: around.scope },
      awaits: isRoot ? (this.options.async ? part : "synchronous query") : "nested query",
      inFunction: false,
    });
    const perRow = (part: S.Node, names: ReadonlyMap<string, Meaning> = visible): void =>
      this.later(part, contextOf(part, names));
    /** Sources of joins, comparers, counts and the first source are evaluated where the query stands. */
    const once = (part: S.Node | undefined, names: ReadonlyMap<string, Meaning>): void => {
      if (part)
        this.later(part, isRoot ? contextOf(part, names) : { ...around, scope: { names, parent: around.scope } });
    };
    const hide = (variables: Iterable<Variable>, place: Hidden["place"], clause: S.Clause): [string, Meaning][] =>
      [...variables].map((variable) => [variable.name, { variable, place, clause }]);
    const bind = (
      binding: S.Binding,
      clause: S.Clause,
      earlier: ReadonlyMap<string, Variable>,
    ): Map<string, Variable> => {
      const declared = this.declare(binding, clause, query, earlier);
      const sees =
        clause.kind === "Join"
          ? new Map([...hide(earlier.values(), "right", clause), ...declared])
          : new Map([...earlier, ...declared]);
      this.enterPattern(binding, contextOf(binding, sees));
      return declared;
    };

    const first = query.clauses.find(({ kind }) => kind === "From");
    // A result sees the clauses that were written after it by mistake, as it will once they are moved.
    const results: S.Node[] = [];
    const endStage = (): void => results.splice(0).forEach((part) => perRow(part));

    for (const clause of query.clauses) {
      switch (clause.kind) {
        case "From":
        case "Let":
          if (clause === first && clause.kind === "From") once(clause.source, visible);
          else perRow(clause.kind === "From" ? clause.source : clause.value);
          visible = new Map([...visible, ...bind(clause.binding, clause, visible)]);
          break;
        case "Join": {
          once(clause.source, new Map(hide(visible.values(), "source", clause)));
          const joined = bind(clause.binding, clause, visible);
          perRow(clause.outerKey, new Map([...hide(joined.values(), "left", clause), ...visible]));
          perRow(clause.innerKey, new Map([...hide(visible.values(), "right", clause), ...joined]));
          visible = new Map([
            ...visible,
            ...(clause.into ? this.declare(clause.into, clause, query, visible) : joined),
          ]);
          break;
        }
        case "OrderBy":
          for (const ordering of clause.orderings) {
            perRow(ordering.key);
            once(ordering.comparer, new Map(hide(visible.values(), "comparer", clause)));
          }
          break;
        case "Slice":
          once(clause.count, new Map(hide(visible.values(), "count", clause)));
          break;
        case "Where":
        case "SliceWhile":
        case "Distinct":
          for (const part of childrenOf(clause)) perRow(part);
          break;
        case "Select":
        case "Group":
          results.push(...childrenOf(clause));
          break;
        case "Into":
          endStage();
          visible = bind(clause.binding, clause, new Map());
          break;
      }
    }
    endStage();
  }

  private declare(
    binding: S.Binding,
    clause: S.Clause,
    query: S.Query,
    earlier: ReadonlyMap<string, Variable>,
  ): Map<string, Variable> {
    const declared = new Map<string, Variable>();
    for (const declaration of boundNames(binding)) {
      const { name } = declaration;
      if (earlier.has(name) || declared.has(name)) {
        this.error(
          ErrorCode.DuplicateVariable,
          declaration,
          `The range variable '${name}' is already declared.`,
          "Give one of the two another name.",
        );
      } else if (STRICT_RESERVED.has(name)) {
        this.error(
          ErrorCode.Syntax,
          declaration,
          `'${name}' is a reserved word, so it cannot name a variable.`,
          "Choose another name.",
        );
      }
      const variable = { name, declaration, clause, query, references: [] };
      declared.set(name, variable);
      this.variables.push(variable);
      this.variableOf.set(declaration, variable);
    }
    return declared;
  }

  /** Visits what a pattern evaluates: defaults, computed keys and types, but not the names that it declares. */
  private enterPattern(pattern: S.Binding | S.BindingElement | S.Elision, context: Context): void {
    if (pattern.kind === "BindingElement") {
      for (const part of [pattern.key, pattern.type, pattern.initializer]) this.later(part, context);
      this.enterPattern(pattern.target, context);
    } else if ("elements" in pattern) {
      for (const element of pattern.elements) this.enterPattern(element, context);
    }
  }

  private visit(node: S.Node, context: Context): void {
    switch (node.kind) {
      case "Identifier":
        return this.resolve(node, context);
      case "Query":
        return this.enterQuery(node, context, false);
      case "BindingElement":
        return this.enterPattern(node, context);
      case "Contextual":
        if (!context.ownThis || node.word.startsWith("import")) this.outsideContext.push(node);
        return;
      case "Function":
      case "Class":
      case "Block":
        return this.enterScope(node, context);
      case "Assignment":
        this.noteAssignment(node, node.target, node.operator === "=");
        break;
      case "Update":
        this.noteAssignment(node, node.operand, false);
        break;
      case "Unary":
        if (node.operator === "await") this.noteAwait(node, context);
        break;
      case "Yield":
        if (!context.inFunction) {
          const word = { start: node.start, end: node.start + "yield".length };
          this.error(
            ErrorCode.MisplacedAwait,
            word,
            "'yield' cannot stand in a query.",
            "Yield the query's rows from outside it.",
          );
        }
        break;
      default:
    }
    const inner = node.kind === "Type" ? { ...context, inType: true } : context;
    for (const child of childrenOf(node)) this.later(child, inner);
  }

  private enterScope(node: S.FunctionExpression | S.ClassExpression | S.Block, context: Context): void {
    const names = new Map<string, Meaning>(localNames(node).map((name) => [name, "local"]));
    let inner: Context = { ...context, scope: { names, parent: context.scope } };
    if (node.kind === "Function")
      inner = { ...inner, awaits: "own function", inFunction: true, ownThis: context.ownThis || !node.arrow };
    for (const child of childrenOf(node)) {
      if (node.kind !== "Block" && child === node.name) continue;
      const isMember = node.kind === "Class" && node.members.includes(child);
      this.later(child, isMember ? { ...inner, ownThis: true } : inner);
    }
  }

  private noteAssignment(node: S.Node, target: S.Expression, mayDestructure: boolean): void {
    if (isAssignable(target, mayDestructure)) this.assigned.push(...assignedNames(target));
    else if (unwrap(target).kind === "Hole") this.errors.push(assignedHole(node, unwrap(target), this.source));
    else
      this.error(
        ErrorCode.Syntax,
        node,
        "Only a variable or a property can be assigned to.",
        "To compare, write '==='.",
      );
  }

  private noteAwait(node: S.Unary, { awaits }: Context): void {
    const word = { start: node.start, end: node.start + "await".length };
    if (typeof awaits === "object") this.awaiting.add(awaits);
    else if (awaits === "synchronous query" || (awaits === "nested query" && !this.options.async))
      this.error(
        ErrorCode.MisplacedAwait,
        word,
        "'await' needs an asynchronous query.",
        "Use the tag 'linq.async', or await the value in a hole.",
      );
    else if (awaits === "nested query")
      this.error(
        ErrorCode.MisplacedAwait,
        word,
        "A nested query is synchronous, so it cannot await for each row.",
        "Await the value in a 'let' of the outer query.",
      );
  }

  private resolve(use: S.Identifier, context: Context): void {
    let hidden: Hidden | undefined;
    for (let scope = context.scope; scope; scope = scope.parent) {
      const meaning = scope.names.get(use.name);
      if (meaning === "local") return;
      if (meaning && "place" in meaning) hidden ??= meaning;
      else if (meaning) {
        meaning.references.push(use);
        this.variableOf.set(use, meaning);
        return;
      }
    }
    if (hidden) {
      this.hiddenUses.push({ ...hidden, use });
      hidden.variable.references.push(use);
      this.variableOf.set(use, hidden.variable);
    } else if (!context.inType) this.outsideNames.push(use);
  }

  private reportAssignments(): void {
    for (const name of this.assigned.filter((target) => this.variableOf.has(target))) {
      const hint = "To compare, write '==='. For a new value, add a 'let' clause.";
      this.error(
        ErrorCode.AssignedVariable,
        name,
        `'${name.name}' is a range variable, so it cannot be assigned to.`,
        hint,
      );
    }
  }

  private reportHiddenUses(): Set<S.JoinClause> {
    const swapped = new Set<S.JoinClause>();
    for (const { use, place, clause } of this.hiddenUses.sort((a, b) => a.use.start - b.use.start)) {
      if (clause.kind === "Join" && (place === "left" || place === "right") && this.isSwapped(clause)) {
        if (!swapped.has(clause)) this.errors.push(this.swapError(clause, use, place));
        swapped.add(clause);
      } else this.error(ErrorCode.OutOfScope, use, `'${use.name}' is not in scope ${PLACES[place]}.`, REMEDIES[place]);
    }
    return swapped;
  }

  /** Whether each key would be in scope on the other side. */
  private isSwapped(join: S.JoinClause): boolean {
    const misplaced = new Set(this.hiddenUses.filter((hidden) => hidden.clause === join).map((hidden) => hidden.use));
    const ownQuery = this.variables.find((variable) => variable.clause === join)?.query;
    const usesIn = (key: S.Span): S.Identifier[] =>
      this.variables
        .filter((variable) => variable.query === ownQuery)
        .flatMap((variable) => variable.references.filter((use) => key.start <= use.start && use.end <= key.end));
    const keys = [join.outerKey, join.innerKey];
    const uses = keys.flatMap(usesIn);
    return uses.length > 0 && uses.every((use) => misplaced.has(use)) && keys.every((key) => key.kind !== "Missing");
  }

  private swapError(join: S.JoinClause, use: S.Identifier, place: "left" | "right"): QueryError {
    const { outerKey, innerKey } = join;
    const move = (from: S.Span, to: S.Span): Edit => ({
      start: to.start,
      end: to.end,
      text: this.source.text.slice(from.start, from.end),
    });
    const joined = boundNames(join.binding).map(({ name }) => `'${name}'`);
    return {
      code: ErrorCode.SwappedJoinKeys,
      start: use.start,
      end: use.end,
      message: `'${use.name}' is not in scope ${PLACES[place]}.`,
      hint: `The left key is for the earlier variables and the right key for ${joined.join(", ")}. Swap the two keys.`,
      fix: { title: "Swap the join's keys", edits: [move(innerKey, outerKey), move(outerKey, innerKey)] },
    };
  }
}

const PLACES: Readonly<Record<Hidden["place"], string>> = {
  source: "in a join's source",
  comparer: "after 'using'",
  count: "in a count",
  left: "on the left of 'equals'",
  right: "on the right of 'equals'",
};
const REMEDIES: Readonly<Record<Hidden["place"], string>> = {
  source: "The source is evaluated once, not for each row. For a source that depends on the row, use 'from'.",
  comparer: "The comparer is evaluated once, not for each row.",
  count: "The count is evaluated once, not for each row. To test each row, write 'take while' or 'skip while'.",
  left: "The left key sees only the earlier variables. For any other condition, use 'where'.",
  right: "The right key sees only the joined variable. For any other condition, use 'where'.",
};
