import type { Expression, Node } from "../../grammar/index.js";
import { typeSaysIfAbsent } from "./absence.js";
import { isKeyOfLinqua } from "./own-keys.js";
import {
  isPrimitive,
  bare,
  definitionOf,
  isMethodCall,
  PREDICATE_METHODS,
  type Key,
  type MethodCall,
  type Test,
} from "../../compiler/places.js";
import { queryKindOf } from "./query-types.js";
import { sortOf } from "./sorts.js";
import { IN_MEMORY, inQueries, insert, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

export const unawaitedPromise: Warning = {
  code: "LQ5013",
  name: "unawaited-promise",
  severity: "warning",
  find: inQueries(IN_MEMORY, (scene) => {
    const { tests, keys, nodes } = scene.places;
    const mayBePromise = (value: Expression): boolean =>
      !isPrimitive(definitionOf(value, scene.template.query)) && !scene.isCleared(value);
    return [
      ...tests.filter(({ value }) => mayBePromise(value)).map((test) => inCondition(test, scene)),
      ...keys.flatMap((key) => scene.doubtfulParts(key.value, true).map((part) => inKey(part, key, scene))),
      ...nodes.filter(isMethodCall).map((call) => asPredicate(call, scene)),
      ...nodes.map((node) => comparedWithNothing(node, scene)),
    ];
  }),
};

async function isPromise(value: Expression, scene: Scene): Promise<boolean> {
  const sorted = await sortOf(await scene.typeOf(value));
  return sorted?.sort === "promise" && !sorted.mayBeAbsent;
}

const LOOKUP = /^(?:at|find|findLast|get|pop|shift|\w+OrDefault)$/;

/** To test for a promise that may not be there is sound. An index signature does not say so, nor does a loose project. */
async function isSurelyPromise(value: Expression, scene: Scene): Promise<boolean> {
  if (!(await isPromise(value, scene))) return false;
  const written = definitionOf(value, scene.template.query);
  const isMade = written.kind === "Call" && !(isMethodCall(written) && LOOKUP.test(written.callee.name.name));
  return written.kind !== "Index" && (isMade || written.kind === "New" || typeSaysIfAbsent(written, scene));
}

/** Whether a node belongs to a `linq.async` query's own clauses, and not to a function or a query inside one. */
function mayAwait(node: Node, { template, places }: Scene): boolean {
  let around = places.parents.get(node);
  while (around && around.kind !== "Function" && around.kind !== "Query") around = places.parents.get(around);
  return template.kind === "async" && around === template.query.tree;
}

/** An asynchronous query awaits what a clause or a function gives it. */
async function isAwaitedBy(taker: Node | undefined, scene: Scene): Promise<boolean> {
  if (!isMethodCall(taker)) return taker !== undefined && mayAwait(taker, scene);
  const receiver = await scene.typeOf(taker.callee.object);
  const { sort } = (await sortOf(receiver)) ?? {};
  // Of any other receiver, nothing is known.
  return sort === "query" ? (await queryKindOf(await receiver!.getNonNullableType())) !== "sync" : sort !== "array";
}

function verdict(value: Expression, outcome: string, scene: Scene): Verdict {
  const isTight = ["Call", "Identifier", "Member", "Index", "Hole", "New"].includes(value.kind);
  return {
    at: value,
    message: `This is a promise that is not awaited, so ${outcome}.`,
    hint: mayAwait(value, scene)
      ? "Write 'await' before it."
      : `${scene.template.kind === "async" ? "Await it" : "Use the tag 'linq.async', and await it"} in a clause of the outermost query.`,
    fix: mayAwait(value, scene) && isTight && { title: "Add 'await'", edits: [insert(value.start, "await ")] },
  };
}

async function inCondition({ value, isNegated, takenBy }: Test, scene: Scene): Promise<Verdict | undefined> {
  // The whole function is reported then.
  const given = isMethodCall(takenBy) ? takenBy.arguments[0] : undefined;
  if (given?.kind === "Function" && given.async) return undefined;
  if (!(await isSurelyPromise(value, scene)) || (await isAwaitedBy(takenBy, scene))) return undefined;
  return verdict(value, isNegated ? "its negation is never true" : "it is always true", scene);
}

async function inKey(part: Expression, key: Key, scene: Scene): Promise<Verdict | undefined> {
  if (!(await isPromise(part, scene)) || !(await isKeyOfLinqua(key, scene))) return undefined;
  if (part === key.value && (await isAwaitedBy(key.owner, scene))) return undefined;
  return verdict(part, key.use === "order" ? "sorting by it throws" : "it equals no other key", scene);
}

/** TypeScript lets anything be compared with `null` and `undefined`. */
function comparedWithNothing(node: Node, scene: Scene): Promise<Verdict | undefined> | undefined {
  if (node.kind !== "Binary" || !/^[!=]==?$/.test(node.operator)) return undefined;
  const isNothing = (side: Expression): boolean => /^(?:null|undefined)$/.test(scene.text(side));
  const value = bare(isNothing(node.right) ? node.left : node.right);
  if (value.kind !== "Call" || ![node.left, node.right].some(isNothing)) return undefined;
  return isSurelyPromise(value, scene).then((is) =>
    is ? verdict(value, "it is never null or undefined", scene) : undefined,
  );
}

/** `p.tags.some(async (t) => …)` and `p.tags.some(${isOk})` */
function asPredicate(call: MethodCall, scene: Scene): Promise<Verdict | undefined> | undefined {
  const [given] = call.arguments;
  const { name } = call.callee.name;
  if (!given || given.kind === "Spread" || !PREDICATE_METHODS.has(name)) return undefined;
  if (given.kind === "Function" ? !given.async : isPrimitive(given)) return undefined;
  const judge = async (): Promise<Verdict | undefined> => {
    const [signature] = (await (await scene.typeOf(given))?.getCallSignatures()) ?? [];
    const result = await sortOf(await signature?.getReturnType());
    if (result?.sort !== "promise" || (await isAwaitedBy(call, scene))) return undefined;
    const message = `'${name}' does not await what this function gives, so every element passes.`;
    return {
      at: given,
      message,
      hint: "Read the elements with 'fromAsync(…)', whose operators await their functions.",
    };
  };
  return judge();
}
