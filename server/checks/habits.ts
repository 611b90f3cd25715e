// Habits from SQL that are valid syntax, and show only as a name that TypeScript cannot find.
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { ErrorCode, pathTo, type Edit, type Node, type Span } from "../../grammar/index.js";
import { fixInFile, type Problem } from "./problem.js";

interface Habit {
  readonly message: string;
  readonly hint: string;
  readonly title: string;
  readonly edits: readonly Edit[];
}

/** `problem` says that a name is unknown, or that it is no type. */
export function asHabit(problem: Problem, template: Template): Problem | undefined {
  const { tree, source } = template.query;
  const name = shifted(problem, -template.body.start);
  const path = pathTo(tree, name.start + 1).filter(({ start }) => start <= name.start);
  const textOf = ({ start, end }: Span): string => source.text.slice(start, end);
  const habit = path.at(-1)?.kind === "Type" ? alias(path, textOf) : keyword(path, textOf);
  if (!habit) return undefined;
  const { message, hint, ...fix } = habit;
  return {
    ...problem,
    code: ErrorCode.ForeignSyntax,
    message,
    hint,
    fix: fix.edits.length > 0 ? fixInFile(fix, template) : undefined,
  };
}

/** `select p.pay as total` */
function alias(path: readonly Node[], textOf: (span: Span) => string): Habit | undefined {
  const [type, typed, around] = path.toReversed() as [Node, Node?, Node?];
  const name = textOf(type);
  if (typed?.kind !== "Typed" || typed.operator !== "as" || !/^\p{Ll}[\p{ID_Continue}$]*$/u.test(name))
    return undefined;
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
  };
}

/** `as strng` is a misspelt type, and `as int` is another language's. */
function isNearPrimitive(name: string): boolean {
  const isNear = (type: string): boolean =>
    Math.abs(type.length - name.length) <= 1 && [...name].every((letter) => type.includes(letter));
  return ["string", "number", "boolean", "bigint", "unknown"].some(isNear) || /^(?:int|bool|float|double)$/.test(name);
}

/** `not (a && b)`, `select distinct [a, b]` and `NULL` */
function keyword(path: readonly Node[], textOf: (span: Span) => string): Habit | undefined {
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
  const select = path.findLast((node) => "keywords" in node);
  if (word !== "distinct" || select?.kind !== "Select" || select.value.start !== name.start) return undefined;
  return {
    message: `'${name.name}' cannot stand between 'select' and its value.`,
    hint: "Write 'select x distinct'.",
    title: "Write 'distinct' after the value",
    edits: [replace("", bracket), { start: select.end, end: select.end, text: " distinct" }],
  };
}
