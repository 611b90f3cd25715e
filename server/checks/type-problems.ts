// Turns what TypeScript says of the generated text into problems in the user's own.
import { HELPER, holeName } from "../../compiler/chain/checked.js";
import type { CheckedFile } from "../../compiler/checked-file.js";
import { covers, overlaps, sameSpan, shifted } from "../../compiler/source/spans.js";
import { queryAt, type Template } from "../../compiler/templates.js";
import { ErrorCode, PLACEHOLDER, unwrap, type Expression, type Span } from "../../grammar/index.js";
import type { EngineDiagnostic } from "../typed/diagnostics.js";
import type { TypedFile } from "../typed/typed-file.js";
import { asHabit, UNKNOWN_NAME, withAdviceOnHole } from "./habits.js";
import { withoutEqualKeys } from "./key-types.js";
import { TypeCode, type Problem } from "./problem.js";

const UNUSED = new Set([6133, 6196, 6198, 6199]);
const UNREACHABLE = 7027;
const CIRCULAR_FUNCTION = 7024;
const NO_OVERLAP = 2367;
const PROMISE_AS_CONDITION = 2801;
const isTypeSyntaxInJavaScript = (code: number): boolean => code >= 8000 && code < 8020;
const isAboutDeclarations = (code: number): boolean => code >= 9000 && code < 9100;
const isImplicitAny = (code: number): boolean => code >= 7000 && code < 7060;

/** With `lenient`, for JavaScript that does not ask to be checked, nothing is said that only annotations could mend. */
export function typeProblems(
  checked: CheckedFile,
  diagnostics: readonly EngineDiagnostic[],
  lenient: boolean,
): Problem[] {
  return diagnostics.flatMap((diagnostic) => {
    const problem = locate(diagnostic, checked);
    if (!problem) return [];
    const template = checked.templates.findLast((it) => covers(it, problem) && !sameSpan(it, problem));
    const isInQuery = template !== undefined && queryAt(checked.templates, problem.start) === template;
    if (!isInQuery && problem.code.startsWith("TS")) {
      if (diagnostic.isSuggestion || (lenient && !diagnostic.isSyntactic)) return [];
      const outside = { ...problem, outside: true };
      return template && UNKNOWN_NAME.has(diagnostic.code) ? (withAdviceOnHole(outside, template) ?? []) : outside;
    }
    if (!template) return problem;
    const { code } = diagnostic;
    if ((lenient && isImplicitAny(code)) || (!checked.source.dialect.types && isTypeSyntaxInJavaScript(code)))
      return [];
    if ((diagnostic.isSuggestion && !diagnostic.tag) || isEcho(problem, code, template)) return [];
    if (code === PROMISE_AS_CONDITION && isAwaitedCondition(problem, template)) return [];
    if (isAboutDeclarations(code)) return needsAnnotation(template);
    return (
      (UNKNOWN_NAME.has(code) && endedByInto(problem, template)) ||
      asHabit(problem, code, template) || {
        ...problem,
        message: inUsersTerms(problem.message, template, checked),
      }
    );
  });
}

export async function errorsOf(typed: TypedFile): Promise<Problem[]> {
  const problems = typeProblems(typed.checked, await typed.diagnostics(), false);
  const errors = problems.filter(({ severity }) => severity === "error");
  return withoutEqualKeys(errors, (use) => use(typed));
}

function locate(diagnostic: EngineDiagnostic, checked: CheckedFile): Problem | undefined {
  const { code, tag, isSuggestion } = diagnostic;
  // Each lambda has variables that it does not use, so there are many of these.
  if (isSuggestion && !checked.toCopiedSource({ start: diagnostic.start, end: diagnostic.start + 1 })) return undefined;
  const message = withoutOverloads(diagnostic.message);
  const at = ({ start, end }: Span): Problem => ({
    start,
    end,
    code: `TS${code}`,
    message,
    tag,
    severity: isSuggestion ? "hint" : "error",
  });
  const labels = checked.labelsAround(diagnostic);
  const [innermost] = labels;
  if (innermost && innermost.label.kind !== "echo" && !isSuggestion) {
    const { kind, span } = innermost.label;
    if (kind === "keys") return code === NO_OVERLAP ? keysNeverEqual(at(span)) : undefined;
    if (kind === "source" && sameSpan(innermost, diagnostic)) return notASequence(at(span), checked);
    if (kind === "written" && !UNUSED.has(code)) {
      const hint = "Update the type, or the query's 'select'.";
      return {
        ...at(span),
        code: TypeCode.WrittenType,
        message: `The query's rows are not of the written type. ${message}`,
        hint,
      };
    }
  }
  // The variable that a circular query is assigned to has an error of its own.
  if (code === CIRCULAR_FUNCTION && !checked.toCopiedSource({ start: diagnostic.start, end: diagnostic.start + 1 }))
    return undefined;
  const span = checked.toSource(diagnostic);
  if (span) return at(span);
  if (isSuggestion || UNUSED.has(code) || code === UNREACHABLE) return undefined;
  // What the file leaves open is found to be missing only after the text that is added to it.
  const { length } = checked.source.text;
  if (diagnostic.isSyntactic && checked.isPastEnd(diagnostic)) return at({ start: length, end: length });
  if (message.includes(`'${HELPER}'`)) return undefined;
  // An error that has no place of its own is shown on its clause, since dropping it would let the query pass.
  return !innermost || labels.some(({ label }) => label.kind === "echo")
    ? undefined
    : at((innermost.label as { span: Span }).span);
}

/** Keeps what is said of the last overload, which is the part that names the mistake. */
function withoutOverloads(message: string): string {
  const [, reason] = /^No overload matches this call\.\n.*\n([^]*)/.exec(message) ?? [];
  return reason?.replace(/^ {4}/gm, "") ?? message;
}

function keysNeverEqual(problem: Problem): Problem {
  const [, left, right] = /types '([^]*)' and '([^]*)' have no overlap/.exec(problem.message) ?? [];
  const plain = (type = ""): string => type.replaceAll("readonly ", "");
  const message = `These keys can never be equal: the left one is '${plain(left)}' and the right one is '${plain(right)}'.`;
  return {
    ...problem,
    code: TypeCode.KeysNeverEqual,
    message,
    hint: "Convert one of the two, or join on other properties.",
  };
}

function notASequence(problem: Problem, { templates }: CheckedFile): Problem {
  const type = /^Type '([^]*?)' (?:must|is|can) /.exec(problem.message)?.[1] ?? "unknown";
  const tag = templates.findLast(({ body }) => covers(body, problem))?.tag;
  if (tag && type.includes(`${HELPER}_Table`)) {
    const isPlain = templates.some((template) => template.tag === tag && template.kind === "sync");
    return {
      ...problem,
      code: TypeCode.TableInMemory,
      message: "This is a table or a query of a database, which cannot be read as a sequence in memory.",
      hint: "Use the tag 'linq.sql'.",
      fix: isPlain ? { title: "Use 'linq.sql'", edits: [{ start: tag.end, end: tag.end, text: ".sql" }] } : undefined,
    };
  }
  const hint = /^Promise<|\bAsync|\bRead(?:able|Stream)/.test(type)
    ? "For an asynchronous source, use the tag 'linq.async'."
    : /\| (?:null|undefined)$/.test(type)
      ? "If it may be absent, add '?? []'."
      : "A source is an array, a set, a map, a string or any other iterable.";
  return { ...problem, code: TypeCode.NotASequence, message: `Type '${type}' is not a sequence.`, hint };
}

/** Whether it only follows from a mistake that has its own message, or from how the chain is written. */
function isEcho(problem: Problem, code: number, { query, body }: Template): boolean {
  const span = shifted(problem, -body.start);
  if (problem.message.includes(PLACEHOLDER) || [...query.brokenClauses].some((clause) => covers(clause, span)))
    return true;
  if (query.errors.some((error) => error.code !== ErrorCode.MissingSelect && overlaps(error, span))) return true;
  if (UNKNOWN_NAME.has(code))
    return query.errors.some((error) => error.code === ErrorCode.Syntax && error.start < span.start);
  return UNUSED.has(code) && query.scopes.variables.some(({ declaration }) => covers(span, declaration));
}

/** Whether it is the value of a condition of an asynchronous query, which awaits it. */
function isAwaitedCondition(problem: Problem, { kind, query, body }: Template): boolean {
  const isValueOf = (expression: Expression): boolean => {
    const node = unwrap(expression);
    const isLogical = node.kind === "Binary" && ["&&", "||", "??"].includes(node.operator);
    return isLogical ? isValueOf(node.right) : sameSpan(shifted(node, body.start), problem);
  };
  return kind === "async" && query.tree.clauses.some((clause) => "condition" in clause && isValueOf(clause.condition));
}

/** `isolatedDeclarations` looks into the chain for a type, where plain TypeScript would stop at the tag. */
function needsAnnotation({ tag }: Template): Problem {
  const message = "Expression type can't be inferred with --isolatedDeclarations.";
  return { start: tag.start, end: tag.end, code: "TS9013", severity: "error", message, outside: true };
}

/** TypeScript only knows that there is no such name. */
function endedByInto(problem: Problem, { query, body }: Template): Problem | undefined {
  const use = shifted(problem, -body.start);
  const name = query.source.text.slice(use.start, use.end);
  const wasInScope = query.scopes.variables.some(
    ({ declaration, query: own }) =>
      declaration.name === name &&
      covers(own, use) &&
      own.clauses.some(({ kind, start }) => kind === "Into" && declaration.start < start && start < use.start),
  );
  const hint = "Only the variable after 'into' is. Carry this one over in the 'select' or 'group' before it.";
  return wasInScope
    ? { ...problem, code: ErrorCode.OutOfScope, message: `'${name}' is not in scope after 'into'.`, hint }
    : undefined;
}

function inUsersTerms(message: string, { holes }: Template, { source }: CheckedFile): string {
  return holes.reduceRight(
    (text, hole, index) => text.replaceAll(holeName(index), () => source.slice(hole).trim()),
    message,
  );
}
