// Whether code may do more than give a value. What only reads can be evaluated in another order, or not at all.
// Only types can tell, since `get` and `test` mean one thing on a `Map` and another on a client or a pattern.
import type { Node as SourceNode } from "@babel/types";
import { childrenOf, unwrap, walk, type Node, type Span } from "../../grammar/index.js";
import { isFunction } from "../source/lexical-scope.js";
import { shifted } from "../source/spans.js";
import { spanOf } from "../source/syntax-tree.js";
import type { Template } from "../templates.js";
import { contains } from "./to-query/lambdas.js";

/** What code may do. They are combined as bits. */
export const Effect = {
  None: 0,
  /** It throws on some input by design, as `JSON.parse` does. */
  Fails: 1,
  /** It reads the clock. */
  Varies: 2,
  /** It changes something, waits, or can be seen from outside. */
  Acts: 4,
  /** What it changes may be an array. */
  ChangesArrays: 8,
  /** Its rows may never end. */
  Endless: 16,
  Unknown: 31,
} as const;

/** What is done with an expression: it is evaluated, its value is called, or its value's rows are read. */
export type Use = "evaluate" | "call" | "read";

/** An iterator is used up by reading it, and a value of unknown type may be one. */
export type ValueKind = "primitive" | "object" | "iterator";

/** What types say of the expressions at spans of a file. */
export interface TypeFacts {
  effectOf(use: Use, span: Span): number;
  kindOf(span: Span): ValueKind;
}

export class Effects {
  /** Without `facts`, every call is taken to act but for a few that are known by their names. */
  constructor(private readonly facts?: TypeFacts) {}

  /** For a query, a clause or an expression. */
  mayAct(part: Node, template: Template): boolean {
    return (this.of(part, template) & Effect.Acts) !== 0;
  }

  of(part: Node, template: Template, use: Use = "evaluate"): number {
    const { facts } = this;
    // A database reads tables and runs their rows' methods itself.
    if (template.kind === "sql" && !someIn(part, (node) => callsOutside(node, template))) return Effect.None;
    if (!facts) return use === "call" || someIn(part, seemsToAct) ? Effect.Unknown : Effect.None;
    const isCompound = "keywords" in part || part.kind === "Ordering" || part === template.query.tree;
    if (!isCompound) {
      const isInert = use === "evaluate" && ["Identifier", "Literal", "Hole"].includes(part.kind);
      return isInert ? Effect.None : facts.effectOf(use, shifted(part, template.body.start));
    }
    return childrenOf(part).reduce((effect: number, child) => {
      const further = "source" in part && part.source === child ? "read" : isComparer(child, part) && "call";
      return effect | this.of(child, template) | (further ? this.of(child, template, further) : Effect.None);
    }, Effect.None);
  }

  /** For ordinary code. */
  ofCode(code: SourceNode, use: Use): number {
    if (this.facts) return this.facts.effectOf(use, spanOf(code));
    const isHidden = use === "read" || (use === "call" && !isFunction(code));
    return isHidden || contains(code, codeSeemsToAct) ? Effect.Unknown : Effect.None;
  }

  kindOf(part: Node, { body }: Template): ValueKind {
    return this.facts?.kindOf(shifted(part, body.start)) ?? "iterator";
  }
}

export function someIn(part: Node, test: (node: Node) => boolean): boolean {
  let found = false;
  walk(part, (node) => !(found ||= test(node)));
  return found;
}

function callsOutside(node: Node, { query }: Template): boolean {
  if (node.kind !== "Call" && node.kind !== "New") return false;
  let root = unwrap(node.callee);
  while (root.kind === "Member" || root.kind === "Index") root = unwrap(root.object);
  return root.kind === "Identifier" ? !query.scopes.variableOf.has(root) : ["Hole", "Contextual"].includes(root.kind);
}

const isComparer = (node: Node, parent: Node): boolean => parent.kind === "Ordering" && parent.comparer === node;

/** Methods that next to nothing but strings, numbers and arrays has. */
const PLAIN_METHOD =
  /^(?:trim\w*|to(?:Upper|Lower)Case|toFixed|(?:starts|ends)With|includes|indexOf|pad(?:Start|End))$/;

function seemsToRead(method: string, object: string | undefined): boolean {
  return object === "Math" ? method !== "random" : PLAIN_METHOD.test(method);
}

function seemsToAct(node: Node): boolean {
  switch (node.kind) {
    case "Call": {
      const callee = unwrap(node.callee);
      if (callee.kind !== "Member") return true;
      return !seemsToRead(callee.name.name, callee.object.kind === "Identifier" ? callee.object.name : undefined);
    }
    case "Unary":
      return node.operator === "delete" || node.operator === "await";
    case "Template":
      return node.tag !== undefined;
    case "Statement":
      return node.word === "throw" || node.word === "for";
    default:
      return ["New", "Assignment", "Update", "Yield", "Spread", "ArrayPattern"].includes(node.kind);
  }
}

const ACTING_CODE =
  /^(?:(?:Assignment|Update|Await|Yield|TaggedTemplate|Import|New)Expression|(?:Throw|ForOf)Statement|SpreadElement|ArrayPattern|JSXElement)$/;

function codeSeemsToAct(node: SourceNode): boolean {
  if (node.type === "UnaryExpression") return node.operator === "delete";
  if (node.type !== "CallExpression" && node.type !== "OptionalCallExpression") return ACTING_CODE.test(node.type);
  const { callee } = node;
  if (callee.type !== "MemberExpression" && callee.type !== "OptionalMemberExpression") return true;
  const { object, property, computed } = callee;
  if (computed || property.type !== "Identifier") return true;
  return !seemsToRead(property.name, object.type === "Identifier" ? object.name : undefined);
}
