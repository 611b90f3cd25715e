// Turns the syntax tree, which serves editors, into the smaller public tree, which serves providers.
import { unwrap, type AnalyzedQuery } from "../../grammar/index.js";
import type * as S from "../../grammar/syntax.js";
import type { Site } from "../../runtime/providers/capture.js";
import type * as T from "../../runtime/providers/tree.js";
import { isEvaluable } from "../../runtime/providers/walk.js";

export interface SiteWithNames {
  readonly site: Site;
  /** The names that its `outside` nodes read. */
  readonly outsideNames: readonly string[];
}

/** The query must have no errors. */
export function toSite(query: AnalyzedQuery): SiteWithNames {
  const builder = new TreeBuilder(query);
  const tree = builder.query(query.tree, true);
  const ignored = query.ignoredHoles.size > 0 && { ignored: [...query.ignoredHoles] };
  return {
    site: { text: query.source.text, query: tree, sources: builder.sources, ...ignored },
    outsideNames: [...builder.names],
  };
}

const OPAQUE = {
  Class: "a class",
  Yield: "'yield'",
  Update: "an assignment",
  Assignment: "an assignment",
  Name: "a private name",
  Missing: "an unfinished expression",
} as const;

const spanOf = ({ start, end }: S.Span): T.TreeSpan => ({ start, end });

function literal(at: S.Span, value: string | number | undefined): T.ExpressionNode {
  return { kind: "literal", value, ...spanOf(at) };
}

function opaque(at: S.Span, description: string): T.ExpressionNode {
  return { kind: "opaque", description, ...spanOf(at) };
}

/** In what follows, `eager` says that the code runs when the query is made, and not for each row. */
class TreeBuilder {
  readonly sources: T.ExpressionNode[] = [];
  readonly names = new Set<string>();
  private readonly outsideUses: ReadonlySet<S.Node>;

  constructor(private readonly analyzed: AnalyzedQuery) {
    this.outsideUses = new Set(analyzed.scopes.outsideNames);
  }

  query(node: S.Query, eager: boolean): T.QueryNode {
    const isEager = (clause: S.Clause): boolean =>
      eager && (clause === node.clauses[0] || clause.kind === "Join" || clause.kind === "Slice");
    return { kind: "query", clauses: node.clauses.map((c) => this.clause(c, isEager(c))), ...spanOf(node) };
  }

  private clause(node: S.Clause, eager: boolean): T.ClauseNode {
    const at = spanOf(node);
    switch (node.kind) {
      case "From":
        return { kind: "from", binding: this.binding(node.binding), source: this.source(node.source, eager), ...at };
      case "Let":
        return { kind: "let", binding: this.binding(node.binding), value: this.expression(node.value), ...at };
      case "Where":
        return { kind: "where", condition: this.expression(node.condition), ...at };
      case "Join":
        return {
          kind: "join",
          left: node.left,
          binding: this.binding(node.binding),
          source: this.source(node.source, eager),
          outerKey: this.expression(node.outerKey),
          innerKey: this.expression(node.innerKey),
          ...(node.into?.kind === "Identifier" && { into: node.into.name }),
          ...at,
        };
      case "OrderBy":
        return { kind: "orderby", orderings: node.orderings.map((ordering) => this.ordering(ordering)), ...at };
      case "Slice": {
        const isLiteral = unwrap(node.count).kind === "Literal";
        return { kind: node.operator, count: this.source(node.count, eager && !isLiteral), ...at };
      }
      case "SliceWhile":
        return { kind: `${node.operator}While`, condition: this.expression(node.condition), ...at };
      case "Distinct":
        return node.key ? { kind: "distinctBy", key: this.expression(node.key), ...at } : { kind: "distinct", ...at };
      case "Select":
        return { kind: "select", value: this.expression(node.value), ...at };
      case "Group":
        return { kind: "group", element: this.expression(node.element), key: this.expression(node.key), ...at };
      case "Into":
        return { kind: "into", binding: this.binding(node.binding), ...at };
    }
  }

  private ordering(node: S.Ordering): T.OrderingNode {
    const comparer = node.comparer && { comparer: this.expression(node.comparer) };
    const key = this.expression(node.key);
    return { kind: "ordering", key, descending: node.descending, ...comparer, ...spanOf(node) };
  }

  /** Capturing a source at once is what lets `q = linq.sql\`from x in q …\`` mean the earlier `q`. */
  private source(node: S.Expression, eager: boolean): T.ExpressionNode {
    const source = this.expression(node, eager);
    if (!eager || source.kind === "value" || !isEvaluable(source)) return source;
    const index = this.analyzed.source.holes.length + this.sources.push(source) - 1;
    return { kind: "value", index, ...spanOf(source) };
  }

  private binding(node: S.Binding): T.BindingNode {
    const at = spanOf(node);
    if (!("elements" in node)) return { kind: "name", name: node.kind === "Identifier" ? node.name : "", ...at };
    const parts: T.PartNode[] = [];
    let rest: { rest: T.BindingNode } | undefined;
    for (const [position, element] of node.elements.entries()) {
      if (element.kind === "Elision") continue;
      const binding = this.binding(element.target);
      if (element.rest) rest = { rest: binding };
      else {
        const implied = node.kind === "ObjectPattern" && binding.kind === "name" ? binding.name : position;
        const key = element.key ? this.key(element.key) : literal(element.target, implied);
        const fallback = element.initializer && { fallback: this.expression(element.initializer) };
        parts.push({ kind: "part", key, binding, ...fallback, ...spanOf(element) });
      }
    }
    return node.kind === "ObjectPattern"
      ? { kind: "objectPattern", parts, ...rest, ...at }
      : { kind: "arrayPattern", parts, ...rest, length: node.elements.length - (rest ? 1 : 0), ...at };
  }

  private key(node: S.PropertyKey): T.ExpressionNode {
    if (node.kind === "ComputedKey") return this.expression(node.expression);
    return literal(node, node.kind === "Name" ? node.name : String(node.value));
  }

  private outside(at: S.Span, name: string): T.ExpressionNode {
    this.names.add(name);
    return { kind: "outside", name, ...spanOf(at) };
  }

  private expression(written: S.Expression, eager = false): T.ExpressionNode {
    const node = unwrap(written) as Exclude<S.Expression, S.Parenthesized | S.Typed>;
    const at = spanOf(node);
    const inner = (child: S.Expression): T.ExpressionNode => this.expression(child, eager);
    const item = (child: S.Expression | S.Spread | S.Elision): T.ExpressionNode | T.SpreadNode => {
      if (child.kind === "Elision") return literal(child, undefined);
      return child.kind === "Spread"
        ? { kind: "spread", operand: inner(child.operand), ...spanOf(child) }
        : inner(child);
    };
    switch (node.kind) {
      case "Query":
        return this.query(node, eager);
      case "Hole":
        return { kind: "value", index: node.index, ...at };
      case "Identifier":
        if (!this.outsideUses.has(node)) return { kind: "variable", name: node.name, ...at };
        return node.name === "undefined" ? literal(node, undefined) : this.outside(node, node.name);
      case "Contextual":
        return node.word === "this" ? this.outside(node, "this") : opaque(node, `'${node.word}'`);
      case "Literal":
        if (typeof node.value === "bigint") return { kind: "bigint", digits: String(node.value), ...at };
        // JSON cannot write what `1e999` comes to.
        return node.value === Infinity ? this.outside(node, "Infinity") : { kind: "literal", value: node.value, ...at };
      case "RegExp":
        return { kind: "regexp", pattern: node.pattern, flags: node.flags, ...at };
      case "Template":
        if (node.tag) return opaque(node, "a tagged template");
        return { kind: "template", strings: [...node.strings], expressions: node.expressions.map(inner), ...at };
      case "Array":
        return { kind: "array", elements: node.elements.map(item), ...at };
      case "Object":
        return this.object(node, inner);
      case "Member":
      case "Index": {
        if (node.kind === "Member" && node.name.name.startsWith("#")) return opaque(node, OPAQUE.Name);
        const key = node.kind === "Member" ? this.key(node.name) : inner(node.index);
        return { kind: "member", object: inner(node.object), key, optional: node.optional, ...at };
      }
      case "Call": {
        const callee = inner(node.callee);
        return { kind: "call", callee, arguments: node.arguments.map(item), optional: node.optional, ...at };
      }
      case "New":
        return { kind: "new", callee: inner(node.callee), arguments: node.arguments.map(item), ...at };
      case "Unary":
        if (node.operator === "delete" || node.operator === "await") return opaque(node, `'${node.operator}'`);
        return { kind: "unary", operator: node.operator, operand: inner(node.operand), ...at };
      case "Binary":
        return this.binary(node, inner);
      case "Conditional": {
        const condition = inner(node.condition);
        return {
          kind: "conditional",
          condition,
          whenTrue: inner(node.whenTrue),
          whenFalse: inner(node.whenFalse),
          ...at,
        };
      }
      case "Function":
        return this.lambda(node);
      default:
        return opaque(node, OPAQUE[node.kind]);
    }
  }

  /** A loop, since `a + b + c + …` is as deep as it is long. */
  private binary(node: S.Binary, inner: (child: S.Expression) => T.ExpressionNode): T.ExpressionNode {
    const chain: S.Binary[] = [];
    let first: S.Expression = node;
    for (; first.kind === "Binary"; first = first.left) chain.push(first);
    return chain.reduceRight<T.ExpressionNode>(
      (left, link) => ({ kind: "binary", operator: link.operator, left, right: inner(link.right), ...spanOf(link) }),
      inner(first),
    );
  }

  private object(node: S.ObjectLiteral, inner: (child: S.Expression) => T.ExpressionNode): T.ExpressionNode {
    if (node.properties.some((part) => part.kind === "Property" && part.form === "accessor")) {
      return opaque(node, "an object with accessors");
    }
    const properties = node.properties.map((part): T.PropertyNode | T.SpreadNode =>
      part.kind === "Spread"
        ? { kind: "spread", operand: inner(part.operand), ...spanOf(part) }
        : { kind: "property", key: this.key(part.key), value: inner(part.value), ...spanOf(part) },
    );
    return { kind: "object", properties, ...spanOf(node) };
  }

  private lambda(node: S.FunctionExpression): T.ExpressionNode {
    if (!node.arrow || node.async) return opaque(node, node.async ? "an async function" : "a 'function'");
    if (node.parameters.some(({ rest, initializer }) => rest || initializer)) {
      return opaque(node, "a function with default or rest parameters");
    }
    const body = node.body.kind === "Block" ? returnedBy(node.body) : node.body;
    if (!body) return opaque(node, "a function with statements");
    const parameters = node.parameters.map(({ target }) => this.binding(target));
    return { kind: "lambda", parameters, body: this.expression(body), ...spanOf(node) };
  }
}

function returnedBy({ statements: [only, ...more] }: S.Block): S.Expression | undefined {
  if (more.length > 0 || only?.kind !== "Statement" || only.word !== "return") return undefined;
  return only.parts[0] as S.Expression | undefined;
}
