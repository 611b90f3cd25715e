// Runs the real translator on a template or a chain, with the types of its outside values in place of the values.
import { SyntaxKind, type Node as EngineNode } from "typescript/ast";
import type { Type } from "typescript/async";
import { canonicalPath } from "../../compiler/modules/paths.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Span } from "../../grammar/index.js";
import { withTree } from "../../runtime/lambdas/given.js";
import { quote } from "../../runtime/lambdas/quote.js";
import type { ExpressionNode } from "../../runtime/providers/index.js";
import { allNodes } from "../../runtime/providers/walk.js";
import { GLOBALS } from "../../runtime/tag/analyze.js";
import type { Dialect } from "../../sql/dialects/dialect.js";
import { ANYTHING, partsOf } from "../../sql/recipe.js";
import type { Refusal } from "../../sql/values/refusal.js";
import type { TypedFile } from "../typed/typed-file.js";
import { PASSED, treeOfChain, treeOfTemplate, type Chain } from "./chains.js";
import { originOf, siteOf, textOf } from "./functions.js";
import { rehearseWithWrites } from "./rehearse-write.js";
import { inSomeOrder, marksOf, SOME_FUNCTION, StandIns } from "./stand-ins.js";

/** Something that has no SQL, at offsets of the file. */
export interface Fault extends Span {
  readonly message: string;
  readonly hint: string | undefined;
}

export interface Translation {
  /** There is none if anything was refused. */
  readonly sql: string | undefined;
  readonly faults: readonly Fault[];
  readonly dialect: Dialect;
  /** Whether every outside value has a type that says what it is. If not, there may be faults that were not found. */
  readonly isCertain: boolean;
  readonly hasTable: boolean;
}

/** A text that has trees: the file, or a function that the query uses. */
interface Code {
  readonly text: string;
  nodeAt(span: Span): Promise<EngineNode | undefined>;
  /** A fault in this text as one of the file. */
  toFile(fault: Fault): Fault;
}

export function translateTemplate(template: Template, typed: TypedFile): Promise<Translation> {
  return translate(treeOfTemplate(template), shifted(template.query.tree.clauses[0]!, template.body.start), typed);
}

export function translateChain(chain: Chain, typed: TypedFile): Promise<Translation> {
  const { source, templates } = typed.checked;
  const { start, end } = chain.calls.at(-1)!.name;
  return translate(treeOfChain(chain, source, templates), { start: start!, end: end! }, typed);
}

const wordsOf = (root: ExpressionNode): unknown[] =>
  allNodes(root).map((node) => node.kind === "literal" && node.value);

/** `elsewhere` is where a fault is shown that has no place of its own. */
async function translate(root: ExpressionNode, elsewhere: Span, typed: TypedFile): Promise<Translation> {
  const words = new Set(wordsOf(root));
  for (;;) {
    const rehearsal = new Rehearsal(root, elsewhere, typed, words);
    const translation = await rehearsal.run();
    // A function or an argument has named an association after its table was read without it.
    if (!rehearsal.standIns.isOutdated) return translation;
  }
}

function nodeIn(around: EngineNode | undefined, span: Span | undefined): EngineNode | undefined {
  if (!span) return undefined;
  let node = around;
  const covering = (child: EngineNode): EngineNode | undefined =>
    child.pos <= span.start && span.end <= child.end ? child : undefined;
  for (let inner = node; inner; inner = inner.forEachChild(covering)) node = inner;
  return node?.end === span.end ? node : undefined;
}

const trees = new WeakMap<TypedFile, Promise<EngineNode | undefined>>();

class Rehearsal {
  readonly standIns: StandIns;
  private readonly file: Code;
  private readonly known = new Map<ExpressionNode, unknown>();
  private readonly wanted = new Map<ExpressionNode, Code>();
  private readonly functions = new Map<EngineNode, unknown>();
  private readonly codes = new Map<string, Code>();
  /** Those of functions that cannot be read, and so never reach the translator. */
  private readonly unreadable: Fault[] = [];
  private reported: Refusal[] = [];
  private assumesOrder = false;

  constructor(
    private readonly root: ExpressionNode,
    private readonly elsewhere: Span,
    private readonly typed: TypedFile,
    private readonly words: Set<unknown>,
  ) {
    const { checked, project } = typed;
    if (!trees.has(typed)) trees.set(typed, project.program.getSourceFile(checked.path));
    this.standIns = new StandIns(typed, words);
    this.file = {
      text: checked.source.text,
      nodeAt: async (span) => nodeIn(await trees.get(typed), checked.toGeneratedSpan(span)),
      toFile: (fault) => fault,
    };
  }

  /** Types do not say whether another query is sorted, so only what fails either way is a fault. */
  async run(): Promise<Translation> {
    const translation = await this.untilAllIsKnown();
    if (translation.faults.length === 0) return translation;
    this.assumesOrder = true;
    return { ...(await this.untilAllIsKnown()), sql: undefined };
  }

  /** Only the translator knows which expressions it needs, so it is run again until it asks for no new one. */
  private async untilAllIsKnown(): Promise<Translation> {
    for (;;) {
      this.reported = [];
      const { dialect = "postgres", caseCollation } = this.standIns.model ?? {};
      const standIn = (node: ExpressionNode): unknown => this.standIn(node, this.file);
      const { sql, refusals } = rehearseWithWrites(this.root, this.file.text, standIn, { dialect, caseCollation });
      if (this.wanted.size === 0) {
        const faults = [...this.unreadable, ...[...refusals, ...this.reported].map((it) => this.faultOf(it))];
        const values = [...this.known.values()];
        const [isCertain, hasTable] = [
          !values.includes(ANYTHING),
          values.some(partsOf) || this.standIns.model !== undefined,
        ];
        // A write to a stand-in would be shown as one to the whole table.
        const isPartial = /^(?:update|delete)\b/.test(sql ?? "") && this.readsStandIn();
        return { sql: faults.length === 0 && !isPartial ? sql : undefined, faults, dialect, isCertain, hasTable };
      }
      const wanted = [...this.wanted];
      this.wanted.clear();
      await Promise.all(wanted.map(async ([node, code]) => this.known.set(node, await this.valueOf(node, code))));
    }
  }

  /** The translator also asks what each call of a chain gives, but reads only the query that the chain starts with. */
  private readsStandIn(): boolean {
    const isLink = (node: ExpressionNode): boolean =>
      node.kind === "call" &&
      node.callee.kind === "member" &&
      partsOf(this.known.get(node.callee.object)) !== undefined;
    return [...this.known].some(([node, value]) => partsOf(value)?.recipe.kind === "standIn" && !isLink(node));
  }

  private standIn(node: ExpressionNode, code: Code): unknown {
    if (!this.known.has(node)) return (this.wanted.set(node, code), ANYTHING);
    return this.assumesOrder ? inSomeOrder(this.known.get(node)) : this.known.get(node);
  }

  private faultOf({ place, message, hint }: Refusal): Fault {
    const code = place?.text === this.file.text ? this.file : place && this.codes.get(place.text);
    const { start, end } = code ? place! : this.elsewhere;
    // A call in a chain starts where the whole chain does.
    const call =
      code === this.file
        ? allNodes(this.root).find((it) => it.kind === "call" && it.start === start && it.end === end)
        : undefined;
    const own =
      call?.kind === "call" && start === this.root.start && call.callee.kind === "member"
        ? call.callee.key.start
        : start;
    return (code ?? this.file).toFile({ start: own, end, message, hint });
  }

  private async valueOf(node: ExpressionNode, code: Code): Promise<unknown> {
    const use = await code.nodeAt(node);
    const type = use && (await this.typed.checker.getTypeAtLocation(use));
    const value = await this.standIns.of(type, code.text.slice(node.start, node.end));
    const isPassed = node.kind === "value" && node.index === PASSED;
    if (isPassed) this.noteKeys(value);
    return value === SOME_FUNCTION ? this.functionOf(use!, type!, node, code, isPassed) : value;
  }

  /** The argument of `include` names associations. */
  private noteKeys(value: unknown): void {
    if (Object.getPrototypeOf(value ?? 0) !== Object.prototype) return;
    for (const [key, inner] of Object.entries(value!)) {
      this.words.add(key);
      this.noteKeys(inner);
    }
  }

  private async functionOf(use: EngineNode, type: Type, at: Span, around: Code, isPassed: boolean): Promise<unknown> {
    const origin = await originOf(use, type, await marksOf(type), this.typed);
    if (origin.kind === "sql") return origin.fn;
    if (origin.kind === "unknown" || (origin.kind === "declared" && isPassed)) return ANYTHING;
    if (origin.kind === "declared" || !(origin.isQuoted || isPassed)) return SOME_FUNCTION;

    const { node } = origin;
    const text = textOf(node).replace(/^export\s+(?:default\s+)?/, "");
    const site = siteOf(text);
    const written = around.text.slice(at.start, at.end).replace(/^\$\{\s*|\s*\}$/g, "");
    const name = /^[\p{ID_Continue}$.#]{1,60}$/u.test(written) ? `'${written}'` : "this function";
    const refuse = (message: string, hint: string): unknown => (
      this.unreadable.push(around.toFile({ start: at.start, end: at.end, message, hint })),
      ANYTHING
    );
    if (typeof site === "string")
      return refuse(`SQL cannot run ${name}, which is ${site}.`, "Write it as one expression.");
    // A build step gives readers only to a function that is written inside the call of `quote`.
    const isAttached = origin.isQuoted && node.parent.kind === SyntaxKind.CallExpression;
    const unseen = isAttached ? undefined : site.names.find((it) => !GLOBALS.has(it));
    if (unseen !== undefined)
      return refuse(
        `The query cannot see '${unseen}', which ${name} uses.`,
        "Write the function in the call, or inside 'quote(…)'.",
      );
    if (this.functions.has(node)) return this.functions.get(node);

    const base = node.end - text.length;
    const isHere = canonicalPath(node.getSourceFile().fileName) === this.typed.checked.path;
    const code: Code = {
      text,
      nodeAt: async (span) => nodeIn(node, shifted(span, base)),
      toFile: (fault) => {
        const here = isHere ? this.typed.checked.toCopiedSource(shifted(fault, base)) : undefined;
        if (here) return { ...fault, ...here };
        return around.toFile({ ...fault, start: at.start, end: at.end, message: `In ${name}: ${fault.message}` });
      },
    };
    this.codes.set(text, code);
    for (const word of wordsOf(site.lambda)) this.words.add(word);
    const rehearsal = {
      standIn: (inner: ExpressionNode) => this.standIn(inner, code),
      report: (refusal: Refusal) => void this.reported.push(refusal),
    };
    // Two functions with one text may have names of other types.
    const tree = { lambda: structuredClone(site.lambda), values: [], outside: {}, text, rehearsal };
    this.functions.set(
      node,
      quote(
        withTree(
          () => {},
          () => tree,
        ),
      ),
    );
    return this.functions.get(node);
  }
}
