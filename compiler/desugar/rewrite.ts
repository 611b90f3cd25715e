// Replaces templates with their chains, and makes the changes around them that this needs.
import type { Node as SourceNode, Program } from "@babel/types";
import type { Edit, Span } from "../../grammar/index.js";
import { joined, labelled, render, splice, type Code, type Rendered, type Replacement } from "../code.js";
import { assignedInFile } from "../refactor/outside-values.js";
import type { ModuleHost } from "../source/exports.js";
import type { SourceFile } from "../source/source-file.js";
import { nodesAround } from "../source/syntax-tree.js";
import { outermostIn, type Template } from "../templates.js";
import { BUILD_STEP_NOTE, newlyNeedsBuildStep } from "./build-step.js";
import { planHoles, type PlannedHole, type Surroundings } from "./hole-plan.js";
import { ImportEditor } from "./imports.js";
import { indentationUnit, placeAbove, startsLine, startWithComments } from "./layout.js";
import { FreshNames } from "./names.js";
import type { Needs } from "./needs.js";
import { printReadable, type Printed } from "./readable.js";

export interface DesugarJob {
  readonly file: SourceFile;
  readonly program: Program;
  readonly host: ModuleHost;
  readonly templates: readonly Template[];
  /** Whether to say in a comment where a chain needs a build step that its query did not. */
  readonly notesBuildStep?: boolean;
  /** Those of `templates` to replace. Each must be well formed, and have a chain. */
  readonly targets: readonly Template[];
}

export interface Desugared extends Rendered<Printed> {
  /** In order. Made in the file's text, they give `text`. */
  readonly edits: readonly Edit[];
}

/** In memory. A tag that is known only by its type may be a wrapper, whose call the chain would drop. */
export function hasMethodChain({ kind, isKnownByType }: Template): boolean {
  return (kind === "sync" || kind === "async") && !isKnownByType;
}

/** It takes types to write, and may need a build step that the query did not. */
export function hasDatabaseChain({ kind, isKnownByType }: Template): boolean {
  return kind === "sql" && !isKnownByType;
}

export function isWellFormed({ closed, query }: Template): boolean {
  return closed && query.errors.length === 0;
}

export function canDesugar(template: Template): boolean {
  return hasMethodChain(template) && isWellFormed(template);
}

export function rewriteAsChains(job: DesugarJob, needsOf: (template: Template) => Needs = () => ({})): Desugared {
  const { file, program, host, templates, targets } = job;
  const around: Surroundings = {
    file,
    program,
    host,
    assigned: assignedInFile(file, program, templates),
    names: new FreshNames(program, templates),
  };
  const imports = new ImportEditor(around);
  const indentation = indentationUnit(file.text);
  const hoisted: Replacement<Printed>[] = [];

  const chainsIn = (span: Span): Replacement<Printed>[] => {
    const chains = outermostIn(span, targets).map(replace);
    return [...hoisted.splice(0), ...chains];
  };
  /** With what it hoists kept apart, for a statement inside a hole's function. */
  const holeCode = (hole: PlannedHole, isOperand: boolean): Code<Printed> => {
    const outer = hoisted.splice(0);
    const code = splice(hole.span, chainsIn(hole.span));
    hoisted.push(...outer);
    const endsInComment = file.scanned.comments.some(
      (it) => it.end === hole.span.end && file.text[it.start + 1] === "/",
    );
    const lineEnd = endsInComment ? file.lines.lineEndAt(hole.span.end) : "";
    const isBare = !hole.expression.extra?.parenthesized;
    // A number needs them only before a dot.
    const isNumber =
      hole.expression.type === "NumericLiteral" &&
      !file.text.startsWith("}.", hole.span.end) &&
      file.text[hole.span.end] === "}";
    const needsParentheses =
      isBare && !isNumber && (isOperand ? !isPrimary(hole.expression) : hole.expression.type === "SequenceExpression");
    return needsParentheses ? ["(", code, lineEnd, ")"] : [code, lineEnd];
  };

  function replace(template: Template): Replacement<Printed> {
    const needs = needsOf(template);
    // A chain has the table that gives it its database twice.
    const { holes, statement } = planHoles(
      template,
      around,
      needs.hasActingGetter || needs.database?.connection !== undefined,
    );
    const { lines } = file;
    const lineEnd = lines.spanOfLine(lines.lineAt(template.end)).end;
    const room = {
      above:
        statement !== undefined &&
        lines.lineAt(statement.start!) === lines.lineAt(template.start) &&
        startsLine(statement.start!, file),
      beside: /^[ \t;,)\]]*$/.test(file.text.slice(template.end, lineEnd)),
    };
    const chain = printReadable(template, {
      ...needs,
      hidesOrdering: needs.hidesOrdering || (file.dialect.types && givesTypeToVariable(template, program)),
      room,
      file,
      indentation,
      starter: (exported) => imports.nameOf(exported, template),
      hole: (index, isOperand) => holes[index]!.variable ?? holeCode(holes[index]!, isOperand),
    });
    let code: Code<Printed> = labelled({ template }, chain.code);
    const queryType = needs.database?.queryType;
    if (queryType)
      code = /[;,)]/.test(file.text[template.end] ?? "")
        ? [code, ` as ${queryType}`]
        : ["(", code, ` as ${queryType})`];
    if (job.notesBuildStep && newlyNeedsBuildStep(template)) {
      const start = placeAbove(template, program, file);
      hoisted.push({ start, end: start, code: [BUILD_STEP_NOTE, lines.lineEndAt(start), lines.indentationAt(start)] });
    }
    const bound = holes.filter(({ variable, repeated }) => variable !== undefined && !repeated);
    if (bound.length > 0 && statement) {
      const start = startWithComments(statement, file);
      const lineBreak = file.lines.lineEndAt(start) + file.lines.indentationAt(start);
      const declarations = bound.map((hole) => [
        hole.isIgnored ? "void " : `const ${hole.variable} = `,
        holeCode(hole, hole.isIgnored),
        ";",
        lineBreak,
      ]);
      hoisted.push({ start, end: start, code: declarations });
    } else if (bound.length > 0) {
      const values = joined(
        bound.map((hole) => holeCode(hole, false)),
        ", ",
      );
      const parameters = bound.map(({ variable }) => variable).join(", ");
      code = [mayJoinLineAbove(template, job) ? ";" : "", `((${parameters}) => `, code, ")(", values, ")"];
    }
    if (statement && chain.above.length > 0) {
      const start = startWithComments(statement, file);
      const lineBreak = lines.lineEndAt(start) + lines.indentationAt(start);
      hoisted.push({ start, end: start, code: chain.above.map((comment) => comment + lineBreak) });
    }
    if (chain.beside) hoisted.push({ start: lineEnd, end: lineEnd, code: ` ${chain.beside}` });
    const isWrapped = bound.length > 0 && !statement;
    if (!isWrapped && file.text[template.end] === "." && chain.callBreak) code = [code, chain.callBreak];
    return { start: template.start, end: template.end, code };
  }

  const whole = { start: 0, end: file.text.length };
  const chains = chainsIn(whole);
  const importEdits = imports.edits(targets, templates).map(({ text, ...span }) => ({ ...span, code: text }));
  const replacements = [...importEdits, ...chains].sort((a, b) => a.start - b.start || a.end - b.end);
  const edits = replacements.map(({ start, end, code }) => ({ start, end, text: render(code, file.text).text }));
  return { ...render(splice(whole, replacements), file.text), edits };
}

/** Whether the template is the first value of something that takes its type from it, and may be given another. */
function givesTypeToVariable(template: Template, program: Program): boolean {
  const [holder, declaration] = nodesAround(program, template).slice(0, -1).reverse();
  if (holder?.type === "VariableDeclarator")
    return (
      !("typeAnnotation" in holder.id && holder.id.typeAnnotation) &&
      declaration?.type === "VariableDeclaration" &&
      declaration.kind !== "const"
    );
  return (
    (holder?.type === "ClassProperty" || holder?.type === "ClassPrivateProperty") &&
    !holder.typeAnnotation &&
    !holder.readonly
  );
}

function isPrimary({ type }: SourceNode): boolean {
  return /^(?:Identifier|(?:This|Member|Call|Array|TaggedTemplate|TSNonNull)Expression|(?:String|Template|Boolean|Null)Literal)$/.test(
    type,
  );
}

/** In code without semicolons, a statement that starts with a parenthesis would be a call of the line above. */
function mayJoinLineAbove(template: Template, { program, file }: DesugarJob): boolean {
  const path = nodesAround(program, template);
  const depth = path.findIndex((node) => node.type === "ExpressionStatement" && node.start === template.start);
  const holder = path[depth - 1];
  const list: unknown = holder?.type === "SwitchCase" ? holder.consequent : holder && "body" in holder && holder.body;
  const previous: SourceNode | undefined = Array.isArray(list) ? list[list.indexOf(path[depth]) - 1] : undefined;
  return previous !== undefined && file.text[previous.end! - 1] !== ";";
}
