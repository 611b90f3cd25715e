// Habits from other languages that are valid syntax, and show only as errors of TypeScript's that do not name them.
import { covers, shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { ErrorCode, membershipEdits, pathTo, type Edit, type Node, type Span } from "../../grammar/index.js";
import { fixInFile, type Problem } from "./problem.js";

interface Habit {
  /** Where it is shown, if not where TypeScript's error is. Errors that it shows in one place are one. */
  readonly at?: Span;
  readonly message: string;
  readonly hint: string;
  readonly title: string;
  readonly edits: readonly Edit[];
  /** Whether TypeScript's error may be right after all. It then keeps its code and message, and so its own fixes. */
  readonly isGuess?: boolean;
}

type TextOf = (span: Span) => string;

export const UNKNOWN_NAME: ReadonlySet<number> = new Set([2304, 2552, 2662, 2663, 18004]);
const VALUE_AS_TYPE = 2749;
const UNTYPED_PARAMETER = 7006;
const ALWAYS_TRUTHY = 2872;
const NO_OBJECT_AFTER_IN = new Set([2322, 2638, 2695]);

/** What to say in place of TypeScript's error `code`, if a habit is behind it. */
export function asHabit(problem: Problem, code: number, template: Template): Problem | undefined {
  const habit = habitAt(shifted(problem, -template.body.start), code, template);
  if (!habit) return undefined;
  const { at, message, hint, title, edits } = habit;
  const fix = edits.length > 0 ? fixInFile({ title, edits }, template) : undefined;
  if (habit.isGuess) return { ...problem, hint: `${message} ${hint}`, fix };
  return { ...problem, ...(at && shifted(at, template.body.start)), code: ErrorCode.ForeignSyntax, message, hint, fix };
}

function habitAt(span: Span, code: number, { query }: Template): Habit | undefined {
  const path = (): Node[] => pathTo(query.tree, span.start + 1).filter((node) => covers(node, span));
  const textOf: TextOf = ({ start, end }) => query.source.text.slice(start, end);
  if (UNKNOWN_NAME.has(code) || code === VALUE_AS_TYPE) return alias(path(), textOf) ?? keyword(path(), textOf);
  if (NO_OBJECT_AFTER_IN.has(code)) return inList(path(), textOf);
  if (code !== UNTYPED_PARAMETER && code !== ALWAYS_TRUTHY) return undefined;
  return lambda(path(), (name) => query.scopes.variables.some((variable) => variable.name === name));
}

/**
 * `problem` says that a name in a hole is unknown. Plain TypeScript says so too, so it keeps its code and message.
 * Undefined where the hole has an error of its own.
 */
export function withAdviceOnHole(problem: Problem, template: Template): Problem | undefined {
  const { source, scopes, errors } = template.query;
  const span = shifted(problem, -template.body.start);
  const name = source.text.slice(span.start, span.end);
  const hole = source.holes.find((it) => covers(it, span));
  if (!hole || !scopes.variables.some((variable) => variable.name === name)) return problem;
  if (errors.some((error) => error.code === ErrorCode.MisplacedHole && covers(error, hole))) return undefined;
  const inside = source.text.slice(hole.start + 2, hole.end - 1);
  const edits = [{ ...hole, text: /^[\w$.]+$/.test(inside) ? inside : `(${inside})` }];
  const isPlain = pathTo(template.query.tree, span.start).at(-1)?.kind === "Hole" && !/`|\/\//.test(inside);
  const fix = isPlain ? fixInFile({ title: "Remove '${}'", edits }, template) : undefined;
  return { ...problem, hint: "A hole is evaluated before the query, so it sees no range variable. Remove '${}'.", fix };
}

/** `x in (1, 2)` */
function inList(path: readonly Node[], textOf: TextOf): Habit | undefined {
  const index = path.findLastIndex((node) => node.kind === "Binary" && node.operator === "in");
  const test = path[index];
  if (test?.kind !== "Binary" || test.right.kind !== "Parenthesized" || path[index + 1] !== test.right)
    return undefined;
  const { expression } = test.right;
  if (expression.kind !== "Literal" && !(expression.kind === "Binary" && expression.operator === ",")) return undefined;
  const { edits } = membershipEdits(test.left, test.right, textOf(test.right), "");
  const message = "'in' tests for a property of an object, and cannot look in a list.";
  return { at: test, message, hint: "Write '[a, b].includes(x)'.", title: "Change to 'includes'", edits };
}

/** `where p => p.age > 18` */
function lambda(path: readonly Node[], isRangeVariable: (name: string) => boolean): Habit | undefined {
  const index = path.findLastIndex(({ kind }) => kind === "Function");
  const [around, arrow] = [path[index - 1], path[index]];
  if (!around || arrow?.kind !== "Function" || !arrow.arrow || arrow.parameters.length !== 1) return undefined;
  const { target } = arrow.parameters[0]!;
  const repeatsVariable = target.kind === "Identifier" && isRangeVariable(target.name);
  const isTest = around.kind === "Where" || around.kind === "SliceWhile";
  const isValue =
    around.kind === "Select" || around.kind === "Group" || (around.kind === "Ordering" && around.key === arrow);
  if (path[index + 1] === arrow.body || !(isTest || (isValue && repeatsVariable))) return undefined;
  const at = { start: arrow.start, end: arrow.body.start };
  return {
    at: arrow,
    message: "A clause takes an expression, not a function of the row.",
    hint: "Use the range variable, with no '=>'.",
    title: "Remove the parameter",
    edits: repeatsVariable && arrow.body.kind !== "Block" ? [{ ...at, text: "" }] : [],
  };
}

/** `select p.pay as total` */
function alias(path: readonly Node[], textOf: TextOf): Habit | undefined {
  const [type, typed, around] = path.filter(({ kind }) => kind !== "Parenthesized").reverse();
  if (type?.kind !== "Type") return undefined;
  const name = textOf(type);
  if (typed?.kind !== "Typed" || typed.operator !== "as" || !/^\p{L}[\p{ID_Continue}$]*$/u.test(name)) return undefined;
  // A capital is how a type's name starts, and what is asserted of a whole row is surely one.
  const isGuess = /^\p{Lu}/u.test(name);
  if (isGuess && ["Identifier", "Object", "Array"].includes(typed.expression.kind)) return undefined;
  if (!around || !("keywords" in around || around.kind === "Ordering") || isNearPrimitive(name)) return undefined;
  const isResult = around.kind === "Select" || around.kind === "Group";
  const edits = [
    { start: typed.start, end: typed.start, text: `{ ${name}: ` },
    { start: typed.expression.end, end: typed.end, text: " }" },
  ];
  return {
    message: `'as' asserts a type, and cannot give a value the name '${name}'.`,
    hint: isResult ? `Write '{ ${name}: … }'.` : `Write 'let ${name} = …'.`,
    title: `Name the property '${name}'`,
    edits: isResult ? edits : [],
    isGuess,
  };
}

/** `as strng` is a misspelt type, and `as int` is another language's. */
function isNearPrimitive(name: string): boolean {
  const isNear = (type: string): boolean =>
    Math.abs(type.length - name.length) <= 1 && [...name].every((letter) => type.includes(letter));
  return ["string", "number", "boolean", "bigint", "unknown"].some(isNear) || /^(?:int|bool|float|double)$/.test(name);
}

/** `not (a && b)`, `exists (…)`, `select distinct [a, b]` and `NULL` */
function keyword(path: readonly Node[], textOf: TextOf): Habit | undefined {
  const [name, parent] = path.toReversed() as [Node?, Node?];
  if (name?.kind !== "Identifier") return undefined;
  const word = name.name.toLowerCase();
  const replace = (text: string, end = name.end): Edit => ({ start: name.start, end, text });
  if (/^(?:null|true|false|none|nil)$/.test(word)) {
    const meant = word === "true" || word === "false" ? word : "null";
    const [message, hint] = [`'${name.name}' is not a value.`, `Write '${meant}'.`];
    return { message, hint, title: `Change to '${meant}'`, edits: [replace(meant)] };
  }
  if ((parent?.kind !== "Call" && parent?.kind !== "Index") || parent.start !== name.start) return undefined;
  const bracket = name.end + textOf({ start: name.end, end: parent.end }).search(/\S/);
  if (word === "not") {
    const message = `'${name.name}' is not an operator.`;
    return { message, hint: "Write '!'.", title: "Change to '!'", edits: [replace("!", bracket)] };
  }
  if (word === "exists" && parent.kind === "Call") {
    const edits = [replace("", bracket), { start: parent.end, end: parent.end, text: ".any()" }];
    return {
      message: `'${name.name}' is not an operator.`,
      hint: "Write '(…).any()'.",
      title: "Change to 'any'",
      edits,
    };
  }
  const select = path.findLast((node) => "keywords" in node);
  if (word !== "distinct" || select?.kind !== "Select" || select.value.start !== name.start) return undefined;
  return {
    message: `'${name.name}' cannot stand between 'select' and its value.`,
    hint: "Write 'select x distinct'.",
    title: "Write 'distinct' after the value",
    edits: [replace("", bracket), { start: select.end, end: select.end, text: " distinct" }],
  };
}
