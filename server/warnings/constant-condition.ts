import { parseExpression, type Binary, type Expression } from "../../grammar/index.js";
import { isPrimitive, bare, definitionOf, isMethodCall, operandsOf, type Test } from "../../compiler/places.js";
import { typeSaysIfAbsent } from "./absence.js";
import { queryKindOf } from "./query-types.js";
import { sortOf, type Sorted } from "./sorts.js";
import { ANY_TAG, appending, IN_MEMORY, inQueries, insert, type Scene, type Verdict } from "./suspects.js";
import { unmatchedAsNull } from "./unmatched-as-null.js";
import type { Warning } from "./warning.js";

export const constantCondition: Warning = {
  code: "LQ5012",
  name: "constant-condition",
  severity: "warning",
  find: inQueries(ANY_TAG, (scene) => [
    ...unmatchedAsNull(scene),
    ...scene.places.tests.map((test) => {
      if (test.value.kind === "Literal") return loneAlternative(test, scene);
      if (test.value === test.condition && isQueryText(test.value, scene)) return asText(test.value);
      if (test.value.kind === "Binary" && isPrimitive(test.value)) return comparedWithNew(test.value, scene);
      const written = definitionOf(test.value, scene.template.query);
      return isPrimitive(written) || isThereForEffect(written) || scene.isCleared(test.value)
        ? undefined
        : judge(test, written, scene);
    }),
  ]),
};

/** These give a new collection, whatever the compiler's options. */
const MAKERS = /^(?:concat|entries|filter|flat|flatMap|from|keys|map|slice|split|toArray|toSet|toSorted|values)$/;

/** As in `!seen.has(id) && seen.add(id)`. */
const isThereForEffect = (value: Expression): boolean =>
  value.kind === "Assignment" || (isMethodCall(value) && /^(?:add|set)$/.test(value.callee.name.name));

const outcomeOf = ({ isNegated }: Test): string => (isNegated ? "its negation is never true" : "it is always true");

async function judge(test: Test, written: Expression, scene: Scene): Promise<Verdict | undefined> {
  const { value } = test;
  const type = await scene.typeOf(value);
  const sorted = await sortOf(type);
  if (!sorted || sorted.mayBeAbsent) return undefined;
  const { sort } = sorted;
  if (
    !["query", "array", "set", "map", "function"].includes(sort) ||
    !(await isSurelyThere(test, written, sorted, scene))
  )
    return undefined;
  if (sort === "function") return uncalled(test, sorted, scene);
  const isLate = sort === "query" && scene.template.kind !== "sql" && (await queryKindOf(type)) !== "sync";
  const member = sort === "query" ? "any()" : sort === "array" ? "length" : "size";
  const parent = scene.places.parents.get(value);
  const whole = parent?.kind === "Parenthesized" ? parent : value;
  const isOperand = scene.places.parents.get(whole)?.kind === "Unary";
  const edits = appending(whole, `.${member}${sort === "query" || isOperand ? "" : " > 0"}`, scene);
  return {
    at: value,
    message: `${sort === "array" ? "An" : "A"} ${sort} counts as true even when it is empty, so ${outcomeOf(test)}.`,
    hint: `To ask whether it has any element, ${isLate ? "await" : "test"} its '${member}'.`,
    fix: !isLate && { title: `Test '${member}'`, edits },
  };
}

async function uncalled(test: Test, { members }: Sorted, scene: Scene): Promise<Verdict> {
  const { value } = test;
  const message = `This is a function that is not called, so ${outcomeOf(test)}.`;
  if (value.kind === "Function")
    return { at: value, message, hint: "A clause takes an expression. Leave out the '… =>'." };
  const [signature] = await members[0]!.getCallSignatures();
  const given = signature?.parameters.length === 0 ? [] : scene.variablesAt(value);
  const call = `(${given.map(({ name }) => name).join(", ")})`;
  const isPlain = given.length <= 1 && given.length === signature?.parameters.length;
  return {
    at: value,
    message,
    hint: "Call it.",
    fix: isPlain && { title: "Call it", edits: appending(value, call, scene) },
  };
}

/** Types may promise what is not there, and code that guards against that is sound. */
async function isSurelyThere(test: Test, written: Expression, { sort }: Sorted, scene: Scene): Promise<boolean> {
  if (["Query", "Array", "New", "Function"].includes(written.kind)) return true;
  if (isMethodCall(written) && MAKERS.test(written.callee.name.name) && !scene.text(written).includes("?."))
    return true;
  const variable = written.kind === "Identifier" ? scene.template.query.scopes.variableOf.get(written) : undefined;
  if (sort === "query" && variable && variable.clause.kind !== "From" && variable.clause.kind !== "Let") return true;
  const isUsedLater = scene.template.query.source.text.includes(scene.text(test.value), test.value.end);
  const isGuard = isUsedLater && (test.value !== bare(test.condition) || sort !== "query");
  const isOutside = written.kind === "Hole" || (written.kind === "Identifier" && !variable);
  if (isGuard || !(isOutside || written.kind === "Member" || written.kind === "Call")) return false;
  if (isOutside && sort !== "function" && sort !== "query") return false;
  return typeSaysIfAbsent(written, scene);
}

/** `p.town === "Oslo" || "Rome"` */
function loneAlternative({ value }: Test, scene: Scene): Verdict | undefined {
  const parent = scene.places.parents.get(value);
  if (value.kind !== "Literal" || !value.value || value.value === true) return undefined;
  if (parent?.kind !== "Binary" || parent.right !== value || !["||", "&&"].includes(parent.operator)) return undefined;
  const before = operandsOf(parent.left, parent.operator)
    .map(bare)
    .findLast(({ kind }) => kind !== "Literal");
  if (before?.kind !== "Binary" || !/^[!=]==?$/.test(before.operator)) return undefined;
  const compared = `${scene.text(before.left)} ${before.operator} `;
  return {
    at: value,
    message: `${scene.named(value)} is compared with nothing, and on its own is always true.`,
    hint: `Repeat the comparison: '${compared}…'.`,
    fix: { title: "Repeat the comparison", edits: [insert(value.start, compared)] },
  };
}

function isQueryText(value: Expression, scene: Scene): boolean {
  return value.kind === "Hole" && /^\$\{\s*(["'`])(?:(?!\1)[^])*[<>=](?:(?!\1)[^])*\1\s*\}$/.test(scene.text(value));
}

function asText(hole: Expression): Verdict {
  const message = "A hole is a value, not query text, and a text that is not empty is always true.";
  return { at: hole, message, hint: "Write the condition in the query, with a hole for each value." };
}

/** `p.born === new Date(…)`. A database compares dates by value. */
function comparedWithNew(test: Binary, scene: Scene): Verdict | undefined {
  if (!/^[!=]==$/.test(test.operator) || !IN_MEMORY.includes(scene.template.kind)) return undefined;
  const isNew = (side: Expression): boolean => {
    const inHole = side.kind === "Hole" ? /^\$\{\s*(new\s[^]*)\}$/.exec(scene.text(side))?.[1] : undefined;
    return (inHole === undefined ? side : parseExpression({ text: inHole, holes: [] }).tree).kind === "New";
  };
  if (![test.left, test.right].map(bare).some(isNew)) return undefined;
  return {
    at: test,
    message: `A new object is the same as no other, so this is ${test.operator === "===" ? "never" : "always"} true.`,
    hint: "Compare what they hold, such as the 'getTime()' of dates.",
  };
}
