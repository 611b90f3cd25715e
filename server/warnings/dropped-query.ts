import type { ExpressionStatement, Node, Program } from "@babel/types";
import { FreshNames } from "../../compiler/desugar/names.js";
import { lastIndexWhere } from "../../compiler/source/lines.js";
import { reads } from "../../compiler/source/references.js";
import { BEFORE_EXPRESSION, type Token } from "../../compiler/source/scanner.js";
import { nodesAround, spanOf } from "../../compiler/source/syntax-tree.js";
import { methodOf, receiverOf } from "../../compiler/refactor/to-query/chain.js";
import type { Edit } from "../../grammar/index.js";
import { LAZY } from "./operators.js";
import { queryKindOf } from "./query-types.js";
import { fixOf, type Finding, type Warning, type WarningContext } from "./warning.js";

export const droppedQuery: Warning = {
  code: "LQ5005",
  name: "dropped-query",
  severity: "warning",
  async find(context) {
    const { file, sound, templates } = context;
    const starts = possibleStarts(context);
    const program = starts.length > 0 ? file.parsed.program : undefined;
    const statements = new Set(starts.flatMap((start) => (program && statementAt(start, program)) ?? []));
    const findings: Finding[] = [];
    for (const statement of statements) {
      const { expression } = statement;
      const value = expression.type === "AwaitExpression" ? expression.argument : expression;
      const template = templates.find(({ start }) => start === value.start);
      if (template && !sound.includes(template)) continue;
      const isQuery =
        template?.end === value.end ||
        (LAZY.has(methodOf(value) ?? "") &&
          (await context.withTypes(async (typed) => queryKindOf((await typed.typesOf([spanOf(value)]))[0]))));
      if (!isQuery) continue;
      findings.push({
        start: value.start!,
        end: template?.tag.end ?? rootOf(value).end!,
        message: "This query is made and dropped, so it never runs.",
        hint: "A query changes nothing, and runs only when it is read. Keep it in a variable, or read it, as with 'toArray()'.",
        fix: () => fixOf("Keep the query in a constant", kept(statement, program!, context)),
      });
    }
    return findings;
  },
};

/** Where a tag, or a chain that has a lazy operator, seems to start a statement. */
function possibleStarts({ file, sound }: WarningContext): number[] {
  const { tokens } = file.scanned;
  const firsts = sound.map((template) => lastIndexWhere(tokens, ({ start }) => start <= template.start));
  tokens.forEach(({ text }, index) => {
    if (LAZY.has(text) && reads(tokens, index - 1, ".", text, "(")) firsts.push(startOfChain(tokens, index));
  });
  const startsStatement = (index: number): boolean => {
    const before = tokens[index - 1];
    if (before?.kind === "punctuation") return ";{})]".includes(before.text) || reads(tokens, index - 3, "case");
    if (before?.kind !== "word" || before.text === "else")
      return before?.kind !== "template" || endsBefore(before, index);
    return before.text === "await" ? startsStatement(index - 1) : !BEFORE_EXPRESSION.has(before.text);
  };
  const endsBefore = (template: Token, index: number): boolean =>
    file.scanned.templates.some(({ start, end }) => start === template.start && end <= tokens[index]!.start);
  return [...new Set(firsts)]
    .filter((index) => index >= 0 && startsStatement(index))
    .map((index) => tokens[index]!.start);
}

/** The index of the name that `a.b(…).c` starts with, given that of `c`. */
function startOfChain(tokens: readonly Token[], last: number): number {
  let at = last;
  while (reads(tokens, at - 1, ".")) {
    at -= 2;
    for (let open = 0; at >= 0 && (open > 0 || reads(tokens, at, ")")); at--)
      open += Number(reads(tokens, at, ")")) - Number(reads(tokens, at, "("));
  }
  return tokens[at]?.kind === "word" ? at : -1;
}

function statementAt(start: number, program: Program): ExpressionStatement | undefined {
  return nodesAround(program, { start, end: start + 1 }).findLast((node) => node.type === "ExpressionStatement");
}

function rootOf(chain: Node): Node {
  const receiver = receiverOf(chain);
  return receiver ? rootOf(receiver) : chain;
}

/** A declaration cannot be the whole body of an `if` or a loop. */
function kept(statement: ExpressionStatement, program: Program, { templates }: WarningContext): Edit[] | undefined {
  const path = nodesAround(program, spanOf(statement));
  if (!/^(?:Program|BlockStatement|SwitchCase|\w+Block)$/.test(path[path.indexOf(statement) - 1]!.type))
    return undefined;
  const name = new FreshNames(program, templates).take("query");
  return [{ start: statement.start!, end: statement.start!, text: `const ${name} = ` }];
}
