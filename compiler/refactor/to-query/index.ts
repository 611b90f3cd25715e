// "Convert to query syntax": replaces a chain of Linqua's operators, or of an array's methods, with a template.
import type { Node, Program } from "@babel/types";
import { walk, type AnalyzedQuery, type Edit, type Span } from "../../../grammar/index.js";
import { applyEdits } from "../../code.js";
import { ImportEditor } from "../../desugar/imports.js";
import { FreshNames } from "../../desugar/names.js";
import { formatQueries } from "../../format/index.js";
import { PACKAGE } from "../../source/exports.js";
import type { Reference } from "../../source/references.js";
import type { SourceFile } from "../../source/source-file.js";
import { covers, overlaps } from "../../source/spans.js";
import { spanOf } from "../../source/syntax-tree.js";
import { findTemplates, type Template } from "../../templates.js";
import { readQuery } from "../edit-query.js";
import { Effect, Effects } from "../effects.js";
import type { FileWithQueries } from "../names-to-holes.js";
import { OutsideValues } from "../outside-values.js";
import { dependsOnOrder, looksSparse } from "./arrays.js";
import { mayHoldChain, methodOf, ORDERINGS, receiverOf, runsAt, startOf, type Run } from "./chain.js";
import { Conversion, type QueryKind, type WrittenQuery } from "./clauses.js";
import { contains, ensure, lambdaOf, NoQuery } from "./lambdas.js";

/** A chain that has a query, provided that the types are as said here. */
export interface Convertible {
  readonly span: Span;
  /** The expressions that must be arrays. */
  readonly arrays: readonly Span[];
  /** The expression that must be one of Linqua's queries, unless the chain plainly starts with `from`. */
  readonly query: Span | undefined;
  /** `kind` says which kind of query that is. Undefined if the chain has no query of that kind. */
  edits(kind?: QueryKind): Edit[] | undefined;
}

/** The chains at a selection, innermost first. */
export function convertibleAt(selection: Span, around: FileWithQueries, effects = new Effects()): Convertible[] {
  const program = mayHoldChain(around.file) ? around.file.parsed.program : undefined;
  if (
    !program ||
    around.templates.some(({ body, holes }) => covers(body, selection) && !holes.some((it) => covers(it, selection)))
  )
    return [];
  const runs = runsAt(program, selection);
  const values = runs.length > 0 ? new OutsideValues(around.file, program, around.host, around.templates) : undefined;
  return runs.flatMap((run) => attempt(() => convertible(run, program, values!, around, effects)) ?? []);
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof NoQuery) return undefined;
    throw error;
  }
}

function convertible(
  run: Run,
  program: Program,
  values: OutsideValues,
  around: FileWithQueries,
  effects: Effects,
): Convertible {
  const { file, host, templates } = around;
  const lambdas = run.steps.flatMap(({ call }) => call.arguments).filter(({ type }) => type.includes("Function"));
  ensure(!templates.some((template) => lambdas.some((lambda) => covers(spanOf(lambda), template))));
  const effect = lambdas.reduce((all: number, it) => all | effects.ofCode(it, "call"), Effect.None);
  const acts = (effect & Effect.Acts) !== 0;
  const flattened = run.steps.filter(({ method }) => method === "selectMany").map(({ call }) => call.arguments[0]);
  const arrays = run.onArray ? [run.receiver, ...flattened.map((it) => lambdaOf(it).value)] : [];
  ensure(!run.onArray || !dependsOnOrder(run, effect));
  ensure(!run.onArray || !makersOfArrays(run).some((it) => looksSparse(it, program)));
  ensure(!mayBeOrderedFurther(run, program) && !isExcused(run, file));

  const start = startOf(run, file, host);
  const write = (kind: QueryKind): Draft => {
    const written = new Conversion(file, host, values, run, acts && kind !== "sql", kind).write(run.onArray && !acts);
    const query = readQuery(written.text, kind, file);
    ensure(query && readsAsWritten(query, written));
    return { ...written, kind, query };
  };
  // Whatever can be written as a synchronous query can be written as an asynchronous one, but for a written type.
  const isAsync = start?.isAsync ?? (!run.onArray && lambdas.some((it) => "async" in it && it.async));
  const likely = isAsync ? "async" : "sync";
  const draft = write(likely);
  return {
    span: spanOf(run.node),
    arrays: arrays.map(spanOf),
    query: run.onArray || start ? undefined : spanOf(run.receiver),
    edits: (kind = likely) => attempt(() => editsFor(kind === likely ? draft : write(kind), run, program, around)),
  };
}

/** The code whose arrays a run goes through: its receiver, and the callbacks that lead up to a `flatMap`. */
function makersOfArrays({ receiver, steps }: Run): Node[] {
  const leading = steps.slice(0, steps.findLastIndex(({ method }) => method === "selectMany") + 1);
  return [receiver, ...leading.flatMap(({ method, call }) => (method === "where" ? [] : call.arguments))];
}

interface Draft extends WrittenQuery {
  readonly kind: QueryKind;
  readonly query: AnalyzedQuery;
}

/** A variable called `from`, say, could make the text read as another query. */
function readsAsWritten({ tree, scopes }: AnalyzedQuery, { clauseCount, globals }: WrittenQuery): boolean {
  let count = 0;
  walk(tree, (node) => void (count += node.kind === "Query" ? node.clauses.length : 0));
  return count === clauseCount && scopes.outsideNames.every(({ name }) => globals.has(name) || name === "arguments");
}

/** A query that ends in `orderby` has no `thenBy`. */
function mayBeOrderedFurther({ steps }: Run, program: Program): boolean {
  const isLooseThenBy = (node: Node): boolean =>
    (methodOf(node)?.startsWith("thenBy") === true && !ORDERINGS.includes(methodOf(receiverOf(node)!) ?? "")) ||
    (node.type === "Identifier" && /^Ordered(?:Async|Sql)?Query$/.test(node.name));
  return ORDERINGS.includes(steps.at(-1)!.method) && contains(program, isLooseThenBy);
}

/** A directive above the chain's first line would not reach the query's later ones. */
function isExcused({ node }: Run, file: SourceFile): boolean {
  const line = file.lines.lineAt(node.start!);
  return line > 0 && /@ts-(?:expect-error|ignore)/.test(file.slice(file.lines.spanOfLine(line - 1)));
}

function editsFor(draft: Draft, run: Run, program: Program, around: FileWithQueries): Edit[] {
  const { file, host } = around;
  const { start, end } = spanOf(run.node);
  const { tag, edits } = importTag(draft, { start, end }, program, around);
  const head = [
    /[\p{ID_Continue}$]/u.test(file.text[start - 1] ?? "") ? " " : "",
    draft.kind === "sync" ? tag : `${tag}.${draft.kind}`,
    draft.rowType ? `<${draft.rowType}>` : "",
  ].join("");
  const template = `${head}\`${draft.text}\``;

  // It is laid out where it will stand.
  const edited = file.withText(applyEdits(file.text, [...edits, { start, end, text: template }]));
  const moved = edits.reduce(
    (at, edit) => (edit.start <= start ? at + edit.text.length - (edit.end - edit.start) : at),
    start,
  );
  const span = { start: moved, end: moved + template.length };
  const layout = formatQueries(edited, findTemplates(edited, host), span);
  const text = applyEdits(
    template,
    layout.map((edit) => ({ ...edit, start: edit.start - moved, end: edit.end - moved })),
  );
  const gap = run.onArray ? 0 : (/^\s+(?=\.[^.])/.exec(file.text.slice(end))?.[0].length ?? 0);
  return [...edits, { start, end: end + gap, text: run.onArray ? `${text}.toArray()` : text }].sort(
    (a, b) => a.start - b.start,
  );
}

/** Brings in `linq`, and takes out a `from` that is no longer used, as desugaring does the other way round. */
function importTag(
  draft: Draft,
  span: Span,
  program: Program,
  around: FileWithQueries,
): { tag: string; edits: Edit[] } {
  const { file, host, templates } = around;
  const isCommonJs = file.path.endsWith(".cjs") || (!file.dialect.types && /\brequire\(|\bexports\b/.test(file.text));
  const surroundings = {
    file,
    program: isCommonJs ? program : { ...program, sourceType: "module" as const },
    host,
    assigned: new Set<string>(),
    names: new FreshNames(program, templates),
  };
  const imports = new ImportEditor(surroundings);
  const asTemplate = (tag: Span & { reference: Reference }): Template => ({
    ...span,
    kind: draft.kind,
    tag: { ...tag, typeArgument: undefined },
    body: span,
    holes: [],
    closed: true,
    query: draft.query,
    importer: file.path,
  });
  const replaced = draft.starts.map(({ callee }) => asTemplate(callee));
  const name = file.links.aliases.find(({ reference: { root } }) => "module" in root && root.module === PACKAGE)?.name;
  const neighbour = { ...span, reference: { root: { name: name ?? "linq", at: span.start }, path: [] } };
  const tag = imports.nameOf("linq", replaced[0] ?? asTemplate(neighbour));
  const edits = imports.edits(replaced, templates).map((edit) => aboveDocumentation(edit, file));
  // An editor takes one name out of a statement, and an asynchronous chain may have used `from` inside it too.
  const nested = draft.starts[0]?.isAsync ? replaced[1] : undefined;
  const second = new ImportEditor(surroundings);
  if (nested) second.mayRemoveTagOf(nested);
  const removals = second
    .edits(replaced, templates)
    .filter((it) => it.text === "" && !edits.some((edit) => overlaps(edit, it)));
  return { tag, edits: [...edits, ...removals] };
}

/** A new first statement must not come between a declaration and its documentation. */
function aboveDocumentation(edit: Edit, file: SourceFile): Edit {
  const comment = file.scanned.comments.findLast(({ end }) => end <= edit.start);
  const isAttached = comment && edit.start === edit.end && /^\r?\n$/.test(file.text.slice(comment.end, edit.start));
  return isAttached && /^\/\*\*|^\/\/\s*@ts-(?:ignore|expect)/.test(file.slice(comment))
    ? { ...edit, start: comment.start, end: comment.start }
    : edit;
}
