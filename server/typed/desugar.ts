// Desugaring with types: where a query leans on what `where` has shown, its chain needs `!` or `as T`.
import type { Type } from "typescript/async";
import { applyEdits } from "../../compiler/code.js";
import type { Assertion } from "../../compiler/desugar/readable.js";
import { rewriteAsChains, type DesugarJob, type Desugared } from "../../compiler/desugar/rewrite.js";
import { covers, shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { walk, type Edit, type Node, type Span } from "../../grammar/index.js";
import { checksJavaScript } from "../checks/javascript.js";
import { errorsOf } from "../checks/type-problems.js";
import type { Files } from "../workspace/files.js";
import { TypeImports } from "./type-imports.js";
import type { TypedFile, WithTypes } from "./typed-file.js";

/** Each round reaches one clause further, or one step further along a path such as `a.b.c`. */
const MOST_ROUNDS = 40;
/** Each assertion that is tried for need costs a check of the file. */
const MOST_TRIALS = 40;

/** By `keyOf`. */
type Chosen = ReadonlyMap<number, Assertion>;

interface Reference {
  readonly template: Template;
  readonly node: Node;
  /** In the chain's text. */
  readonly span: Span;
}

/** Two references may start or end together, but not both. */
const keyOf = (template: Template, node: Node): number =>
  (template.body.start + node.start) * 2 ** 20 + (node.end - node.start);

export async function desugarWithTypes(job: DesugarJob, files: Files, withTypes: WithTypes): Promise<Edit[]> {
  const chosen = job.targets.some(mayLoseNarrowing)
    ? await withTypes((typed) => new AssertionSearch(job, files, typed).run())
    : new Map<number, Assertion>();
  const imports = new TypeImports(job.file, job.program);
  const { edits } = rewriteAsChains(job, (template, node) => {
    const assertion = chosen.get(keyOf(template, node));
    return (
      assertion &&
      (assertion.onlyNotNull && job.file.dialect.types
        ? assertion
        : { ...assertion, type: imports.shorten(assertion.type) })
    );
  });
  return [...imports.edits(), ...edits].sort((a, b) => a.start - b.start || a.end - b.end);
}

export async function desugaredText(job: DesugarJob, files: Files, withTypes: WithTypes): Promise<string> {
  return applyEdits(job.file.text, await desugarWithTypes(job, files, withTypes));
}

/** A hole that is moved into a lambda can lose its narrowing too. */
function mayLoseNarrowing({ query }: Template): boolean {
  let found = false;
  walk(query.tree, (node, parent) => {
    const isSource = (parent?.kind === "From" || parent?.kind === "Join") && parent.source === node;
    found ||= node.kind === "Where" || (node.kind === "Hole" && !isSource);
  });
  return found;
}

class AssertionSearch {
  private errors = 0;
  private results: readonly string[] = [];

  constructor(
    private readonly job: DesugarJob,
    private readonly files: Files,
    private readonly typed: TypedFile,
  ) {}

  /** The fewest assertions with which the chains check as the queries did, and give the same types. */
  async run(): Promise<Chosen> {
    const { typed, job } = this;
    const chosen = new Map<number, Assertion>();
    if (typed.checked.forcesCheck && !checksJavaScript(typed)) return chosen;
    this.errors = (await errorsOf(typed)).length;
    const targets = job.targets.map((target) => typed.checked.templates.find(({ start }) => start === target.start)!);
    this.results = await describeAll(typed, await Promise.all(targets.map((it) => typed.typeOfTemplate(it))));

    const attempts = new Map<number, number>();
    for (let round = 0; round < MOST_ROUNDS && !(await this.suffices(chosen)); round++) {
      const lost = await this.lostNarrowings(chosen);
      if (lost.length === 0) break;
      for (const { key, candidates } of lost) {
        const attempt = Math.min(attempts.get(key) ?? 0, candidates.length - 1);
        chosen.set(key, candidates[attempt]!);
        attempts.set(key, attempt + 1);
      }
    }
    // Where the chains cannot be made to agree, none of the assertions is known to be needless.
    for (const key of [...chosen.keys()].slice(0, MOST_TRIALS)) {
      const without = new Map([...chosen].filter(([other]) => other !== key));
      if (await this.suffices(without)) chosen.delete(key);
    }
    return chosen;
  }

  private trying<Result>(
    chosen: Chosen,
    use: (chain: TypedFile, printed: Desugared) => Promise<Result>,
  ): Promise<Result> {
    const printed = rewriteAsChains(this.job, (template, node) => chosen.get(keyOf(template, node)));
    const checked = this.files.translate(this.job.file.withText(printed.text), { like: this.typed.checked });
    return this.typed.supposing(checked, (chain) => use(chain, printed));
  }

  private suffices(chosen: Chosen): Promise<boolean> {
    return this.trying(chosen, async (chain, { labels }) => {
      if ((await errorsOf(chain)).length > this.errors) return false;
      const spans = this.job.targets.map((target) =>
        labels.find(({ label }) => label.template === target && !label.reference)!,
      );
      const results = await describeAll(chain, await chain.typesOf(spans));
      return results.every((result, index) => sameRows(result, this.results[index]!));
    });
  }

  /** The innermost references that are narrower in the query than in the chain, and what could be asserted of each. */
  private lostNarrowings(chosen: Chosen): Promise<{ key: number; candidates: Assertion[] }[]> {
    const { typed } = this;
    return this.trying(chosen, async (chain, { labels }) => {
      const references = labels.flatMap(({ label: { template, reference }, ...span }): Reference | [] =>
        reference ? { template, node: reference, span } : [],
      );
      const inQuery = references.map(({ template, node }) => shifted(node, template.body.start));
      const [wanted, actual] = await Promise.all([
        typed.typesOf(inQuery),
        chain.typesOf(references.map(({ span }) => span)),
      ]);
      const [wantedTexts, actualTexts] = await Promise.all([describeAll(typed, wanted), describeAll(chain, actual)]);
      const errors = await errorsOf(chain);
      const differing = references.filter(({ template, node, span }, index) => {
        const assertion = chosen.get(keyOf(template, node));
        if (!assertion)
          return wanted[index] && !wanted[index].isErrorType() && !sameRows(wantedTexts[index]!, actualTexts[index]!);
        // An error in the asserted type means that it cannot be named here.
        const end = span.end + " as ".length + assertion.type.length;
        return !assertion.onlyNotNull && errors.some(({ start }) => span.end < start && start < end);
      });
      // What differs in a later clause may only follow from an earlier one.
      const clauseOf = ({ template, node }: Reference): number =>
        template.query.tree.clauses.findLastIndex(({ start }) => start <= node.start);
      const comesBefore = (a: Reference, b: Reference): boolean =>
        a !== b && (covers(b.span, a.span) || (a.template === b.template && clauseOf(a) < clauseOf(b)));
      const innermost = differing.filter((reference) => !differing.some((other) => comesBefore(other, reference)));
      return Promise.all(
        innermost.map(async (reference) => {
          const index = references.indexOf(reference);
          const present = actual[index] && (await chain.describe(await actual[index].getNonNullableType()));
          const type = await typed.spell(wanted[index]!, inQuery[index]!);
          const candidates = [
            { type, onlyNotNull: present === wantedTexts[index] },
            ...(await this.unnamed(reference, wanted[index]!)),
          ];
          return { key: keyOf(reference.template, reference.node), candidates };
        }),
      );
    });
  }

  /** Ways to assert a type whose name cannot be reached: by the literal properties that set it apart, or not at all. */
  private async unnamed({ template, node }: Reference, type: Type): Promise<Assertion[]> {
    const { typed } = this;
    const members = type.isUnionType() ? await type.getTypes() : [type];
    const shapes = await Promise.all(
      members.map(async (member) => {
        const properties = await member.getProperties();
        const types = await typed.checker.getTypeOfSymbol(properties);
        const marks = properties.map(async ({ name }, index) => {
          const mark = types[index]!.isLiteralType() ? await typed.describe(types[index]!) : "unknown";
          return `${/^[\w$]+$/.test(name) ? name : JSON.stringify(name)}: ${mark}`;
        });
        const all = await Promise.all(marks);
        const literal = all.filter((mark) => !mark.endsWith(": unknown"));
        return `{ ${(literal.length > 0 ? literal : all).join("; ")} }`;
      }),
    );
    const path = template.query.source.text.slice(node.start, node.end).replaceAll("?.", ".");
    const extracted = /^[\p{ID_Continue}$.]+$/u.test(path) ? [`Extract<typeof ${path}, ${shapes.join(" | ")}>`] : [];
    return [...extracted, "any"].map((text) => ({ type: text, onlyNotNull: false }));
  }
}

function describeAll(typed: TypedFile, types: readonly (Type | undefined)[]): Promise<string[]> {
  return Promise.all(types.map((type) => (type ? typed.describe(type) : "")));
}

/** A chain that ends in an ordering says so in its type, which a query does not. */
function sameRows(a: string, b: string): boolean {
  const plain = (text: string): string => text.replace(/\bOrdered(?=(?:Async)?Query<)/g, "");
  return plain(a) === plain(b);
}
