// Finds the `!` and `as T` with which chains check as their queries did. All the chains of a file, and all their
// clauses, are tried in each check, so the number of checks does not grow with either.
import type { Type, TypeReference } from "typescript/async";
import type { Assertion, Needs } from "../../compiler/desugar/needs.js";
import { rewriteAsChains, type DesugarJob, type Desugared } from "../../compiler/desugar/rewrite.js";
import { lastIndexWhere } from "../../compiler/source/lines.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Node, Span } from "../../grammar/index.js";
import { checksJavaScript } from "../checks/javascript.js";
import { errorsOf } from "../checks/type-problems.js";
import type { Files } from "../workspace/files.js";
import type { TypedFile } from "./typed-file.js";

/** Each round reaches one step further along paths such as `a.b.c`. */
const MOST_ROUNDS = 24;
/** How many of a chain's assertions are tried for need. The others stay, and do no harm. */
const MOST_TRIALS = 12;

/** `given` has what the chains need whatever their types. */
export function searchNeeds(
  job: DesugarJob,
  given: ReadonlyMap<Template, Needs>,
  files: Files,
  typed: TypedFile,
): Promise<ReadonlyMap<Template, Needs>> {
  if (typed.checked.forcesCheck && !checksJavaScript(typed)) return Promise.resolve(given);
  return new NeedsSearch(job, given, files, typed).run();
}

/** A query, and what has been chosen for its chain so far. */
interface Target {
  readonly template: Template;
  readonly type: Type | undefined;
  readonly description: string;
  readonly errors: number;
  assertions: Map<Node, Assertion>;
  /** How often a reference's asserted type turned out to have no name here. */
  readonly misnamed: Map<Node, number>;
  exact?: Pick<Needs, "hidesOrdering" | "rowType">;
}

/** The file with its queries as chains. */
interface Trial {
  readonly chains: TypedFile;
  readonly printed: Desugared;
  /** Where its errors start, in order. */
  readonly errors: readonly number[];
  /** The chains that have a new error, or other rows than their query. */
  readonly failing: ReadonlySet<Target>;
  readonly descriptions: ReadonlyMap<Target, string>;
}

/** An expression that TypeScript can narrow, at its span in the chain. */
interface Reference extends Span {
  readonly target: Target;
  readonly node: Node;
}

class NeedsSearch {
  private readonly targets = new Map<Template, Target>();
  private readonly wanted = new Map<Node, Type | undefined>();

  constructor(
    private readonly job: DesugarJob,
    private readonly given: ReadonlyMap<Template, Needs>,
    private readonly files: Files,
    private readonly typed: TypedFile,
  ) {}

  async run(): Promise<ReadonlyMap<Template, Needs>> {
    const { typed, job } = this;
    const errors = await errorStarts(typed);
    const types = await Promise.all(job.targets.map((template) => typed.typeOfTemplate(template)));
    const descriptions = await describeAll(typed, types);
    job.targets.forEach((template, index) => {
      const found = { type: types[index], description: descriptions[index]!, errors: countIn(template, errors) };
      this.targets.set(template, { template, ...found, assertions: new Map(), misnamed: new Map() });
    });

    let trial = await this.trying(false, async (it) => it);
    if (trial.failing.size > 0) {
      await this.assertAll();
      trial = await this.dropNeedless();
    }
    if (trial.errors.length > errors.length) await this.giveExactTypes(trial);
    return new Map(job.targets.map((template) => [template, this.needsOf(template)]));
  }

  private needsOf(template: Template): Needs {
    const { assertions, exact } = this.targets.get(template)!;
    return { ...this.given.get(template), ...exact, assertionOf: (node) => assertions.get(node) };
  }

  /** The types of `chains` last only as long as `use`. */
  private trying<Result>(writesEveryLambda: boolean, use: (trial: Trial) => Promise<Result>): Promise<Result> {
    const { job, typed } = this;
    const printed = rewriteAsChains(job, (template) => ({ ...this.needsOf(template), writesEveryLambda }));
    const checked = this.files.translate(job.file.withText(printed.text), { like: typed.checked });
    return typed.supposing(checked, async (chains) => {
      const spans = printed.labels.filter(({ label }) => !label.reference);
      const [errors, found] = await Promise.all([
        errorStarts(chains),
        chains.typesOf(spans).then((types) => describeAll(chains, types)),
      ]);
      const targets = spans.map(({ label }) => this.targets.get(label.template)!);
      const failing = targets.filter(
        (target, index) =>
          countIn(spans[index]!, errors) > target.errors || !sameRows(found[index]!, target.description),
      );
      const descriptions = new Map(targets.map((target, index) => [target, found[index]!]));
      return use({ chains, printed, errors, failing: new Set(failing), descriptions });
    });
  }

  /**
   * Gives each reference of a failing chain the type that it had in the query. One that differs only because of an
   * earlier clause is asserted too, and loses its assertion in the next round, when it has that type by itself.
   */
  private async assertAll(): Promise<void> {
    const mending = new Set<Target>();
    for (let round = 0, hasChanged = true; hasChanged && round < MOST_ROUNDS; round++) {
      hasChanged = await this.trying(true, (trial) => {
        for (const target of trial.failing) mending.add(target);
        const references = trial.printed.labels.flatMap(({ label, start, end }): Reference | [] => {
          const target = this.targets.get(label.template)!;
          return label.reference && mending.has(target) ? { target, node: label.reference, start, end } : [];
        });
        return this.reassert(references, trial);
      });
    }
  }

  /** Returns whether anything has changed. Each of `references` comes after those inside it. */
  private async reassert(references: readonly Reference[], trial: Trial): Promise<boolean> {
    const unknown = references.filter(({ node }) => !this.wanted.has(node));
    const [wanted, actual] = await Promise.all([
      this.typed.typesOf(unknown.map(spanInFile)),
      trial.chains.typesOf(references),
    ]);
    unknown.forEach(({ node }, index) => this.wanted.set(node, wanted[index]));
    const next = await Promise.all(references.map((it, index) => this.assertionFor(it, actual[index], trial)));

    // A binding is printed in several lambdas, and the first of them decides.
    const decided = new Set<Node>();
    let lastChanged = -1;
    references.forEach(({ target, node, start }, index) => {
      const [before, after] = [target.assertions.get(node), next[index]];
      const waitsForInner = lastChanged >= start;
      if (waitsForInner || decided.has(node)) return;
      decided.add(node);
      if (before?.type === after?.type && before?.onlyNotNull === after?.onlyNotNull) return;
      if (after) target.assertions.set(node, after);
      else target.assertions.delete(node);
      lastChanged = start;
    });
    return lastChanged >= 0;
  }

  private async assertionFor(
    reference: Reference,
    actual: Type | undefined,
    { chains, errors }: Trial,
  ): Promise<Assertion | undefined> {
    const { target, node, end } = reference;
    const wanted = this.wanted.get(node);
    if (!wanted || !actual || wanted.isErrorType()) return undefined;
    const [wantedText, actualText] = await Promise.all([this.typed.describe(wanted), chains.describe(actual)]);
    if (sameRows(wantedText, actualText)) return undefined;
    const onlyNotNull = (await chains.describe(await actual.getNonNullableType())) === wantedText;
    const before = target.assertions.get(node);
    if (!before) return { type: await this.typed.spell(wanted, spanInFile(reference)), onlyNotNull };

    // An error in the asserted type means that it cannot be named here.
    const written = { start: end + 1, end: end + " as ".length + before.type.length };
    if (onlyNotNull || before.onlyNotNull || countIn(written, errors) === 0) return { ...before, onlyNotNull };
    const attempt = target.misnamed.get(node) ?? 0;
    target.misnamed.set(node, attempt + 1);
    return { type: (await this.unnamed(reference, wanted))[attempt] ?? "any", onlyNotNull };
  }

  /** Ways to assert a type whose name cannot be reached: by the literal properties that set it apart. */
  private async unnamed({ target, node }: Reference, type: Type): Promise<string[]> {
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
    const path = target.template.query.source.text.slice(node.start, node.end).replaceAll("?.", ".");
    return /^[\p{ID_Continue}$.]+$/u.test(path) ? [`Extract<typeof ${path}, ${shapes.join(" | ")}>`] : [];
  }

  /** Takes one assertion out of each chain at a time, and puts it back where the chain then fails. */
  private async dropNeedless(): Promise<Trial> {
    const first = await this.trying(false, async (it) => it);
    // Where a chain cannot be made to agree, none of its assertions is known to be needless.
    const sound = [...this.targets.values()].filter((target) => !first.failing.has(target));
    const all = new Map(sound.map((target) => [target, [...target.assertions].sort(([a], [b]) => a.start - b.start)]));
    let hasDropped = false;
    for (let step = 0; step < MOST_TRIALS; step++) {
      const tried = [...all].flatMap(([target, list]) => (list[step] ? { target, entry: list[step]! } : []));
      if (tried.length === 0) break;
      for (const { target, entry } of tried) target.assertions.delete(entry[0]);
      const { failing } = await this.trying(false, async (it) => it);
      for (const { target, entry } of tried) {
        if (failing.has(target)) target.assertions.set(...entry);
        else hasDropped = true;
      }
    }
    if (!hasDropped) return first;
    // A chain may have passed a trial only because another one, which is its source, failed it.
    const last = await this.trying(false, async (it) => it);
    if (last.errors.length <= first.errors.length && last.failing.size <= first.failing.size) return last;
    for (const [target, list] of all) target.assertions = new Map(list);
    return first;
  }

  /** The last resort for code after a chain, which may lean on any part of the query's type. */
  private async giveExactTypes({ descriptions, errors }: Trial): Promise<void> {
    const { typed, job } = this;
    const differing = [...descriptions].filter(([target, description]) => description !== target.description);
    if (differing.length === 0) return;
    const giving = differing.map(async ([target, description]) => {
      const { type, template } = target;
      const needsCast =
        job.file.dialect.types &&
        template.kind !== "sql" &&
        !sameRows(description, target.description) &&
        type?.isTypeReference();
      const [row] = needsCast ? await typed.checker.getTypeArguments(type as TypeReference) : [];
      target.exact = { hidesOrdering: true, rowType: row && (await typed.spell(row, template)) };
    });
    await Promise.all(giving);
    const helps = await this.trying(false, async (trial) => trial.errors.length < errors.length);
    if (!helps) for (const [target] of differing) target.exact = undefined;
  }
}

const spanInFile = ({ node, target }: Reference): Span => shifted(node, target.template.body.start);

async function errorStarts(typed: TypedFile): Promise<number[]> {
  return (await errorsOf(typed)).map(({ start }) => start).sort((a, b) => a - b);
}

function countIn({ start, end }: Span, offsets: readonly number[]): number {
  return lastIndexWhere(offsets, (it) => it < end) - lastIndexWhere(offsets, (it) => it < start);
}

function describeAll(typed: TypedFile, types: readonly (Type | undefined)[]): Promise<string[]> {
  return Promise.all(types.map((type) => (type ? typed.describe(type) : "")));
}

/** A chain that ends in an ordering says so in its type, which a query does not. */
function sameRows(a: string, b: string): boolean {
  const plain = (text: string): string => withoutFetched(text.replace(/\bOrdered(?=(?:Async|Sql)?Query<)/g, ""));
  return plain(a) === plain(b);
}

/** A database's chain also notes in a row's type, as `& Fetched<…>`, what the next lambda sees in it. */
function withoutFetched(text: string): string {
  const start = text.indexOf(" & Fetched<");
  if (start < 0) return text;
  let [end, depth] = [text.indexOf("<", start), 0];
  do depth += Number(text[end] === "<") - Number(text[end] === ">" && text[end - 1] !== "=");
  while (++end < text.length && depth > 0);
  return withoutFetched(text.slice(0, start) + text.slice(end));
}
