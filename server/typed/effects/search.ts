// Finds what an expression may do, by following its calls through TypeScript's tree of the checked text.
// A call whose code cannot be found may do anything.
import { SyntaxKind, type CallExpression, type NewExpression, type Node } from "typescript/ast";
import * as is from "typescript/ast/is";
import { SymbolFlags, type Checker, type Symbol as TypeSymbol, type Type } from "typescript/async";
import { HELPER } from "../../../compiler/chain/checked.js";
import { Effect, type Use } from "../../../compiler/refactor/effects.js";
import type { Span } from "../../../grammar/index.js";
import { membersOf } from "../../warnings/query-types.js";
import type { TypedFile } from "../typed-file.js";
import * as builtIns from "./built-ins.js";
import { isPrimitive, isUntyped, sequenceKindOf } from "./sequences.js";
import {
  bare,
  bodyOf,
  declarationsOf,
  flagsOfPattern,
  isReassigned,
  isWithin,
  resultsOf,
  symbolOf,
  valueOf,
} from "./values.js";

/** How many functions one search looks into before it gives up. */
const MOST_FUNCTIONS = 60;

const ACTING = new Set([SyntaxKind.AwaitExpression, SyntaxKind.ThrowStatement, SyntaxKind.YieldExpression]);
const OPAQUE = new Set([
  SyntaxKind.TaggedTemplateExpression,
  SyntaxKind.ClassExpression,
  SyntaxKind.ClassDeclaration,
  SyntaxKind.JsxElement,
  SyntaxKind.JsxFragment,
  SyntaxKind.JsxSelfClosingElement,
]);

/** The bits of `Effect`, for a span of the source. */
export async function effectOf(use: Use, span: Span, typed: TypedFile): Promise<number> {
  const node = await typed.nodeAt(span);
  if (!node) return Effect.Unknown;
  const search = new Search(typed.checker, node);
  await (use === "read" ? search.read(node, false) : search[use](node, node));
  return search.found;
}

/** A function, as far as it is known: its code, or what a table says of it. */
type Callee =
  | { readonly kind: "code"; readonly code: Node }
  | { readonly kind: "linqua" | "helper"; readonly name: string }
  | { readonly kind: "standard"; readonly name: string; readonly owner: string | undefined }
  | { readonly kind: "unknown" };

type Call = CallExpression | NewExpression;

/** A `frame` is the code that is being run: a change to a variable that it declares cannot be seen outside it. */
class Search {
  found: number = Effect.None;
  private readonly entered = new Set<Node>();
  private readonly sequences = new Set<Node>();
  /** The templates that were reached through a variable. */
  private readonly kept: Node[] = [];

  constructor(
    private readonly checker: Checker,
    private readonly root: Node,
  ) {}

  async evaluate(node: Node, frame: Node): Promise<void> {
    if (this.found === Effect.Unknown || is.isFunctionLikeDeclaration(node) || is.isTypeNode(node)) return;
    if (OPAQUE.has(node.kind)) return this.note(Effect.Unknown);
    if (ACTING.has(node.kind) && !isGenerated(node)) this.note(Effect.Acts);
    const isLoop = is.isForOfStatement(node) || is.isForInStatement(node);
    if (isLoop && !is.isVariableDeclarationList(node.initializer)) await this.change(bare(node.initializer), frame);
    const target = changedBy(node);
    if (target) await this.change(bare(target), frame);
    else if (is.isCallExpression(node) || is.isNewExpression(node)) await this.invoke(node, frame);
    else if (is.isPropertyAccessExpression(node)) await this.get(await symbolOf(node, this.checker));
    else if ((is.isSpreadElement(node) && !isGenerated(node)) || is.isForOfStatement(node))
      await this.read(node.expression, false);
    else if (is.isSpreadAssignment(node) || is.isElementAccessExpression(node)) await this.getAny(node.expression);
    else if (is.isBindingPattern(node)) await this.takeApart(node);
    const children: Node[] = [];
    node.forEachChild((child) => void children.push(child));
    await Promise.all(children.map((child) => this.evaluate(child, frame)));
  }

  async call(node: Node, frame: Node): Promise<void> {
    if (!bodyOf(node) && (await isCollator(await this.checker.getTypeAtLocation(node)))) return;
    for (const callee of await this.calleesOf(node)) {
      if (callee.kind === "code") await this.enter(callee.code, frame);
      else this.note(effectOfKnown(callee));
    }
  }

  /** An iterator that `isKept` in a variable is used up, where one that is made on the spot is lost anyway. */
  async read(expression: Node, isKept: boolean): Promise<void> {
    const node = bare(expression);
    if (this.found === Effect.Unknown || this.sequences.has(node)) return;
    this.sequences.add(node);
    const kind = await sequenceKindOf(await this.checker.getTypeAtLocation(node));
    if (kind === "stored") return;
    if (is.isCallExpression(node)) return this.readResult(node, isKept);
    if (is.isConditionalExpression(node)) {
      await this.read(node.whenTrue, isKept);
      return this.read(node.whenFalse, isKept);
    }
    const value = await valueOf(node, this.checker);
    if (value !== node) return this.read(value, true);
    const [declaration] = await declarationsOf(await symbolOf(node, this.checker));
    if (!declaration || !isMatchesOfJoin(declaration)) this.note(Effect.Unknown);
  }

  private note(effect: number): void {
    this.found |= effect;
  }

  private async enter(code: Node, caller: Node): Promise<void> {
    if (this.entered.has(code) || !is.isFunctionLikeDeclaration(code)) return;
    this.entered.add(code);
    if (this.entered.size > MOST_FUNCTIONS && !isWithin(code, this.root)) return this.note(Effect.Unknown);
    const frame = isWithin(code, caller) ? caller : code;
    await Promise.all([...code.parameters, code.body!].map((part) => this.evaluate(part, frame)));
  }

  private async invoke(call: Call, frame: Node): Promise<void> {
    for (const callee of await this.calleesOf(call.expression)) {
      if (callee.kind === "code") await this.enter(callee.code, frame);
      else if (callee.kind === "unknown") this.note(Effect.Unknown);
      else if (callee.kind === "standard") await this.useStandard(call, callee, frame);
      else if (callee.kind === "linqua") await this.useOperator(call, callee.name, frame, false);
      else await this.useHelper(call, callee.name, frame);
    }
  }

  /** The checked text of a query does what the query does for a row, in closures that it hands to helpers. */
  private async useHelper(call: Call, name: string, frame: Node): Promise<void> {
    for (const argument of call.arguments ?? []) {
      if (/rows$/i.test(name))
        await this.read(
          argument,
          this.kept.some((template) => isWithin(call, template)),
        );
      else if (name === "using" || bodyOf(bare(argument))) await this.call(argument, frame);
    }
  }

  /** An operator that is lazy is taken to do at once all that reading its result would do. */
  private async useOperator(call: Call, name: string, frame: Node, isKept: boolean): Promise<void> {
    const receiver = receiverOf(call);
    this.note(builtIns.effectOfLinquas(name));
    if (receiver) await this.read(receiver, isKept);
    const args = call.arguments ?? [];
    if (/^(?:range|repeat|generate)$/.test(name) && (await this.isEndless(args[1]))) this.note(Effect.Endless);
    for (const argument of args) {
      const type = await this.checker.getTypeAtLocation(argument);
      await ((await isCallable(type)) ? this.call(argument, frame) : this.read(argument, isKept));
    }
    if (name === "selectMany" && args[0]) await this.readResultsOf(await this.calleesOf(args[0]), false);
  }

  /** In the place of its count, `generate` may have the function that makes each next row. */
  private async isEndless(count: Node | undefined): Promise<boolean> {
    if (!count || (await isCallable(await this.checker.getTypeAtLocation(count)))) return true;
    const symbol = await symbolOf(await valueOf(count, this.checker), this.checker);
    return /^(?:Infinity|POSITIVE_INFINITY|MAX_SAFE_INTEGER|MAX_VALUE)$/.test(symbol?.name ?? "");
  }

  private async useStandard(call: Call, callee: Callee & { kind: "standard" }, frame: Node): Promise<void> {
    const { name, owner } = callee;
    const receiver = receiverOf(call);
    const args = call.arguments ?? [];
    const isPrivate = receiver && builtIns.ARRAY_CHANGERS.test(name) && (await this.isOwnArray(receiver, frame));
    if (!isPrivate && !(name === "Date" && args.length > 0)) this.note(effectOfKnown(callee));
    if (receiver && owner === "RegExp") await this.match(receiver, /[gy]/);
    if (receiver && owner === "IteratorObject") await this.read(receiver, false);
    for (const argument of args) {
      const type = await this.checker.getTypeAtLocation(argument);
      if (isPrimitive(type) || owner === "Console") continue;
      if (isUntyped(type) ? builtIns.callsArguments(name) : await isCallable(type)) await this.call(argument, frame);
      else if (builtIns.readsArguments(name)) await this.read(argument, false);
      else if (owner === "String" && (await type.getSymbol())?.name === "RegExp") await this.match(argument, /y/);
    }
  }

  /** A pattern with one of these flags keeps its place from one match to the next. */
  private async match(pattern: Node, stateful: RegExp): Promise<void> {
    const flags = flagsOfPattern(await valueOf(pattern, this.checker));
    if (flags === undefined || stateful.test(flags)) this.note(Effect.Acts);
  }

  private async readResult(call: CallExpression, isKept: boolean): Promise<void> {
    const callees = await this.calleesOf(call.expression);
    const [first] = callees;
    // A nested query is a function that is called at once with its sources.
    if (first?.kind === "code" && isWithin(first.code, call)) await this.evaluate(call, call);
    if (first?.kind === "helper") return this.readTemplate(call, first.name, isKept);
    if (first?.kind === "linqua") return this.useOperator(call, first.name, call, isKept);
    if (first?.kind !== "standard" || isKept) return this.readResultsOf(callees, isKept);
    await this.useStandard(call, first, call);
  }

  private async readResultsOf(callees: readonly Callee[], isKept: boolean): Promise<void> {
    for (const callee of callees) {
      if (callee.kind !== "code" || ("asteriskToken" in callee.code && callee.code.asteriskToken))
        return this.note(Effect.Unknown);
      for (const result of resultsOf(bodyOf(callee.code)!)) await this.read(result, isKept);
    }
  }

  /** A template's holes have been evaluated by the time that it is read. They stand before its `return`. */
  private async readTemplate(call: CallExpression, helper: string, isKept: boolean): Promise<void> {
    if (helper === "nested") return this.evaluate(call, call);
    const making = helper === "tagged" ? call.arguments[1] : undefined;
    const body = making && is.isCallExpression(making) ? bodyOf(bare(making.expression)) : undefined;
    if (!body) return this.note(Effect.Unknown);
    if (isKept) this.kept.push(call);
    for (const result of resultsOf(body)) await this.evaluate(result, call);
  }

  private async get(property: TypeSymbol | undefined): Promise<void> {
    if (!property || !(property.flags & SymbolFlags.GetAccessor)) return;
    for (const code of await declarationsOf(property))
      if (is.isGetAccessorDeclaration(code) && code.body) await this.enter(code, code);
  }

  private async getAny(object: Node): Promise<void> {
    const type = await this.checker.getTypeAtLocation(object);
    if (isPrimitive(type) || (await this.checker.isArrayLikeType(type))) return;
    for (const property of await type.getProperties()) await this.get(property);
  }

  private async takeApart(pattern: Node): Promise<void> {
    const type = await this.checker.getTypeAtLocation(pattern);
    if (!is.isObjectBindingPattern(pattern))
      return this.note((await sequenceKindOf(type)) === "stored" ? Effect.None : Effect.Unknown);
    for (const element of pattern.elements) {
      const key = element.propertyName ?? element.name;
      if (key && is.isIdentifier(key)) await this.get(await type.getProperty(key.text));
    }
  }

  private async change(target: Node, frame: Node): Promise<void> {
    if (is.isPropertyAccessExpression(target)) {
      const isSetter = ((await symbolOf(target, this.checker))?.flags ?? 0) & SymbolFlags.SetAccessor;
      return this.note(isSetter || target.name.text === "length" ? Effect.Unknown : Effect.Acts);
    }
    if (!is.isIdentifier(target)) return this.note(Effect.Unknown);
    if (!(await this.declarationIn(frame, target))) this.note(Effect.Acts);
  }

  private async declarationIn(frame: Node, name: Node): Promise<Node | undefined> {
    return (await declarationsOf(await symbolOf(name, this.checker))).find((it) => isWithin(it, frame));
  }

  /** Whether an array was made by the code that is being run, as in `[...xs].sort()`. */
  private async isOwnArray(array: Node, frame: Node): Promise<boolean> {
    const value = await valueOf(array, this.checker);
    if (!isWithin(value, frame)) return false;
    if (!is.isCallExpression(value)) return is.isArrayLiteralExpression(value);
    const callees = await this.calleesOf(value.expression);
    return callees.every((it) => "name" in it && builtIns.makesNewArray(it.name));
  }

  private async calleesOf(expression: Node): Promise<Callee[]> {
    const node = await valueOf(expression, this.checker);
    if (bodyOf(node)) return [{ kind: "code", code: node }];
    const symbol = await symbolOf(node, this.checker);
    if (symbol && builtIns.isLinquas(symbol))
      return [{ kind: builtIns.isHelper(symbol) ? "helper" : "linqua", name: symbol.name }];
    if (symbol && !(symbol.flags & SymbolFlags.ClassMember) && builtIns.isGlobal(symbol))
      return [{ kind: "standard", owner: undefined, name: symbol.name }];
    if (!is.isPropertyAccessExpression(node)) return [{ kind: "unknown" }];

    // A declared type may hide a class that overrides the method, so the receiver is taken from where it is made.
    const made = await valueOf(node.expression, this.checker);
    const isExact = is.isNewExpression(made) || is.isObjectLiteralExpression(made);
    const type = await (await this.checker.getTypeAtLocation(isExact ? made : node.expression)).getNonNullableType();
    const members = await membersOf(await type.getApparentType());
    return Promise.all(members.map((member) => this.methodOf(member, node.name.text, isExact)));
  }

  private async methodOf(receiver: Type, name: string, isExact: boolean): Promise<Callee> {
    const method = await this.checker.getPropertyOfType(await receiver.getApparentType(), name);
    if (method && builtIns.isGlobal(method)) {
      const owner = (await method.getParent())?.name;
      return owner ? { kind: "standard", owner, name } : { kind: "unknown" };
    }
    for (const declaration of method && isExact ? await declarationsOf(method) : []) {
      const holdsValue = is.isPropertyAssignment(declaration) || is.isPropertyDeclaration(declaration);
      const code = holdsValue && declaration.initializer ? bare(declaration.initializer) : declaration;
      if (bodyOf(code) && !is.isAccessorDeclaration(code) && !(await isReassigned(method!, declaration, this.checker)))
        return { kind: "code", code };
    }
    return { kind: "unknown" };
  }
}

function effectOfKnown(callee: Callee): number {
  if (callee.kind === "linqua") return builtIns.effectOfLinquas(callee.name);
  return callee.kind === "standard" ? builtIns.effectOfStandard(callee.owner, callee.name) : Effect.Unknown;
}

async function isCallable(type: Type): Promise<boolean> {
  const members = (await membersOf(type)).filter((member) => !isPrimitive(member));
  return (await Promise.all(members.map((member) => member.getCallSignatures()))).some(({ length }) => length > 0);
}

function receiverOf({ expression }: Call): Node | undefined {
  const callee = bare(expression);
  return is.isPropertyAccessExpression(callee) ? callee.expression : undefined;
}

/** What an assignment, `++` or `delete` changes. */
function changedBy(node: Node): Node | undefined {
  if (is.isBinaryExpression(node)) return is.isAssignmentOperator(node.operatorToken.kind) ? node.left : undefined;
  if (is.isDeleteExpression(node)) return node.expression;
  if (!is.isPrefixUnaryExpression(node) && !is.isPostfixUnaryExpression(node)) return undefined;
  const isUpdate = node.operator === SyntaxKind.PlusPlusToken || node.operator === SyntaxKind.MinusMinusToken;
  return isUpdate ? node.operand : undefined;
}

/** Whether an `await` or a spread is the checked text's own, before a call of one of its helpers. */
function isGenerated(node: Node): boolean {
  const operand = is.isAwaitExpression(node) || is.isSpreadElement(node) ? node.expression : undefined;
  const receiver = operand && is.isCallExpression(operand) ? receiverOf(operand) : undefined;
  return receiver !== undefined && is.isIdentifier(receiver) && receiver.text === HELPER;
}

async function isCollator(type: Type): Promise<boolean> {
  return (await type.getSymbol())?.name === "Collator";
}

/** The second parameter of the last function that `groupJoin` is given. */
function isMatchesOfJoin(parameter: Node): boolean {
  const lambda = parameter.parent;
  const call = lambda.parent;
  if (!is.isArrowFunction(lambda) || lambda.parameters[1] !== parameter || !is.isCallExpression(call)) return false;
  return is.isPropertyAccessExpression(call.expression) && call.expression.name.text === "groupJoin";
}
