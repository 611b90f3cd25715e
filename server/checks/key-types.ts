// A join's keys are first compared with `===`, which TypeScript refuses for some that can be equal: those of two type
// parameters, of two enums, or an array and a tuple. So each refusal is looked at again, by the rules of keys.
import { TypeFlags, type Checker, type Type } from "typescript/async";
import { sameSpan, shifted } from "../../compiler/source/spans.js";
import { queryAt } from "../../compiler/templates.js";
import { walk, type Span } from "../../grammar/index.js";
import type { TypedFile, WithTypes } from "../typed/typed-file.js";
import { TypeCode, type Problem } from "./problem.js";

/** How far into composite keys to look. Types may refer to themselves. */
const DEEPEST = 4;

/** `problems` without the complaints about keys that can be equal after all. */
export async function withoutEqualKeys(problems: Problem[], withTypes: WithTypes): Promise<Problem[]> {
  const doubted = problems.filter(({ code }) => code === TypeCode.KeysNeverEqual);
  if (doubted.length === 0) return problems;
  const cleared = await withTypes((typed) => Promise.all(doubted.map((keys) => keysCanBeEqual(keys, typed))));
  return problems.filter((problem) => !cleared[doubted.indexOf(problem)]);
}

async function keysCanBeEqual(keys: Span, typed: TypedFile): Promise<boolean> {
  const { query, body, kind } = queryAt(typed.checked.templates, keys.start)!;
  let sides: Span[] = [];
  walk(query.tree, (node) => {
    if (node.kind !== "Join") return;
    const [outer, inner] = [shifted(node.outerKey, body.start), shifted(node.innerKey, body.start)];
    if (sameSpan(keys, { start: outer.start, end: inner.end })) sides = [outer, inner];
  });
  const settled = async (type: Type | undefined): Promise<Type | undefined> =>
    type && kind === "async" ? typed.checker.getAwaitedType(type) : type;
  const [left, right] = await Promise.all((await typed.typesOf(sides)).map(settled));
  return left !== undefined && right !== undefined && canBeEqual(left, right, typed.checker, DEEPEST);
}

async function canBeEqual(left: Type, right: Type, checker: Checker, depth: number): Promise<boolean> {
  const [lefts, rights] = await Promise.all([membersOf(left, checker), membersOf(right, checker)]);
  for (const a of lefts) {
    for (const b of rights) {
      if (a.isLiteralType() && b.isLiteralType()) {
        if (a.value === b.value) return true;
      } else if ((await checker.isTypeAssignableTo(a, b)) || (await checker.isTypeAssignableTo(b, a))) return true;
      else if (depth > 0 && a.isObjectType() && b.isObjectType()) {
        const pairs = await pairedParts(a, b, checker);
        const verdicts = await Promise.all(pairs.map(([x, y]) => canBeEqual(x, y, checker, depth - 1)));
        if (verdicts.length > 0 && verdicts.every(Boolean)) return true;
      }
    }
  }
  return false;
}

/** The members of a union. A generic type may be whatever its constraint allows. */
async function membersOf(type: Type, checker: Checker): Promise<readonly Type[]> {
  const bound = async (it: Type): Promise<Type> =>
    it.flags & (TypeFlags.Instantiable | TypeFlags.Intersection)
      ? ((await checker.getBaseConstraintOfType(it)) ?? checker.getUnknownType())
      : it;
  const split = async (it: Type): Promise<readonly Type[]> => (it.isUnionType() ? it.getTypes() : [it]);
  return (await Promise.all((await split(type)).map(async (member) => split(await bound(member))))).flat();
}

/** The elements or properties that would be compared. None where the two differ in shape. */
async function pairedParts(a: Type, b: Type, checker: Checker): Promise<(readonly [Type, Type])[]> {
  const elementsOf = async (type: Type): Promise<readonly Type[] | undefined> =>
    type.isTypeReference() && (type.isTupleType() || (await checker.isArrayType(type)))
      ? checker.getTypeArguments(type)
      : undefined;
  const [xs, ys] = await Promise.all([elementsOf(a), elementsOf(b)]);
  if (xs && ys) {
    if (!a.isTupleType() || !b.isTupleType()) return xs.flatMap((x) => ys.map((y) => [x, y] as const));
    return xs.length === ys.length ? xs.map((x, index) => [x, ys[index]!]) : [];
  }
  const [ofA, ofB] = await Promise.all([a.getProperties(), b.getProperties()]);
  const partners = ofA.flatMap((property) => ofB.find(({ name }) => name === property.name) ?? []);
  if (xs || ys || partners.length !== ofA.length || partners.length !== ofB.length) return [];
  const [types, others] = await Promise.all([checker.getTypeOfSymbol(ofA), checker.getTypeOfSymbol(partners)]);
  return types.map((type, index) => [type, others[index]!]);
}
