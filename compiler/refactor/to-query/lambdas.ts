// The functions that a chain's calls are given, and how they use their parameters.
import type { Identifier, Node, ObjectPattern, VariableDeclarator } from "@babel/types";
import { isFunction, variableNames } from "../../source/lexical-scope.js";
import { childNodes, walkNodes } from "../../source/syntax-tree.js";
import { FILTERS, ORDERINGS, type Step } from "./chain.js";

/** Thrown where query syntax has no way to say the same. */
export class NoQuery extends Error {}

export function ensure(condition: unknown): asserts condition {
  if (!condition) throw new NoQuery();
}

export interface Lambda {
  readonly node: Node;
  readonly parameters: readonly Node[];
  /** The constants that its block declares before it returns. */
  readonly constants: readonly VariableDeclarator[];
  readonly value: Node;
  readonly isAsync: boolean;
  /** Whether it is a `function`, with a `this` of its own. */
  readonly bindsThis: boolean;
  readonly returnType: Node | undefined;
}

/** A function that is only named would be given the index too, and so is no lambda. */
export function lambdaOf(node: Node | undefined, mostParameters = 1): Lambda {
  ensure(node?.type === "ArrowFunctionExpression" || (node?.type === "FunctionExpression" && !node.id));
  const { params, body, returnType } = node;
  ensure(!node.generator && !node.typeParameters && params.length <= mostParameters);
  ensure(params.every(({ type }) => type === "Identifier" || type === "ObjectPattern" || type === "ArrayPattern"));
  const statements = body.type === "BlockStatement" ? body.body : [];
  const last = statements.at(-1);
  const value = body.type !== "BlockStatement" ? body : last?.type === "ReturnStatement" && last.argument;
  ensure(value && !params.some((it) => it.type === "Identifier" && it.name === "this"));
  const constants = statements.slice(0, -1).flatMap((statement) => {
    ensure(statement.type === "VariableDeclaration" && statement.kind === "const");
    return statement.declarations;
  });
  return {
    node,
    parameters: params,
    constants,
    value,
    isAsync: node.async,
    bindsThis: node.type === "FunctionExpression",
    returnType: returnType?.type === "TSTypeAnnotation" ? returnType.typeAnnotation : undefined,
  };
}

/** One parameter of one lambda. It has no pattern where the lambda leaves it out. */
export interface Reader {
  readonly pattern: Node | undefined;
  readonly lambda: Lambda;
}

/** Who is given the rows at some point of a chain. */
export interface Readers {
  readonly readers: readonly Reader[];
  /** Whether the rows also go on as they are, into groups or out of the chain. */
  readonly passedOn: boolean;
}

export const readerOf = (lambda: Lambda, index: number): Reader => ({ pattern: lambda.parameters[index], lambda });

/** `filter(Boolean)` has no lambda. */
export function isTruthTest({ method, call }: Step): boolean {
  const [test] = call.arguments;
  return method === "where" && test?.type === "Identifier" && test.name === "Boolean";
}

/** The readers of the rows that come into `steps`, up to the step that makes others of them. */
export function readersOf(steps: readonly Step[]): Readers {
  const readers: Reader[] = [];
  let passedOn = false;
  for (const step of steps) {
    const { method, call } = step;
    const args = call.arguments;
    if (isTruthTest(step)) passedOn = true;
    else if (method === "skip" || method === "take") continue;
    else if (method === "distinct") break;
    else if (FILTERS.includes(method) || ORDERINGS.includes(method)) readers.push(readerOf(lambdaOf(args[0]), 0));
    else {
      const given = /join/i.test(method) ? [args[1], args[3]] : args;
      readers.push(...given.map((it) => readerOf(lambdaOf(it, 2), 0)));
      return { readers, passedOn: passedOn || (method === "groupBy" && args.length === 1) };
    }
  }
  return { readers, passedOn: true };
}

/** Each local of a pattern such as `{ id, name: n }` with its property. Undefined for a pattern that does more. */
export function plainFields({ properties }: ObjectPattern): Map<string, string> | undefined {
  const fields = new Map<string, string>();
  for (const it of properties) {
    if (it.type !== "ObjectProperty" || it.computed || it.key.type !== "Identifier" || it.value.type !== "Identifier")
      return undefined;
    fields.set(it.value.name, it.key.name);
  }
  return fields;
}

export interface Use {
  readonly node: Node;
  readonly parent: Node;
  readonly grandparent: Node | undefined;
  readonly isInClosure: boolean;
}

/** Where a lambda's body has a name. It may list too many, as it takes no note of shadowing. */
export function usesOf(name: string, { constants, value }: Lambda): Use[] {
  const uses: Use[] = [];
  const visit = (node: Node, path: readonly Node[], names: ReadonlySet<Node>): void => {
    if (names.has(node) && (node as Identifier).name === name)
      uses.push({ node, parent: path.at(-1) ?? node, grandparent: path.at(-2), isInClosure: path.some(isFunction) });
    for (const child of childNodes(node)) visit(child, [...path, node], names);
  };
  for (const part of [...constants, value]) visit(part, [], new Set([part, ...variableNames(part)]));
  return uses;
}

/** Whether `parent` does more with its child `node` than take its value: a call gives a member a `this`, even through `as`. */
export function needsReference(node: Node, parent: Node | undefined): boolean {
  if (!parent) return false;
  if (parent.type === "UnaryExpression") return parent.operator === "delete";
  if (parent.type === "AssignmentExpression" || parent.type === "AssignmentPattern") return parent.left === node;
  if (parent.type === "TaggedTemplateExpression") return parent.tag === node;
  return (
    /^(?:UpdateExpression|TS\w+Expression|TSTypeAssertion|TSTypeQuery|ArrayPattern)$/.test(parent.type) ||
    ("callee" in parent && parent.callee === node)
  );
}

export function contains(root: Node, test: (node: Node) => boolean): boolean {
  let found = false;
  walkNodes(root, (node) => !(found ||= test(node)));
  return found;
}
