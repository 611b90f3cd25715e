// The parser reads clauses in any order. Those that are out of place are told so here, where the whole query is known.
import { declaredBy, resultClause, variablesAsValue, walk } from "../children.js";
import { edited, ErrorCode, type Edit, type Fix, type QueryError } from "../errors.js";
import type { Clause, GroupClause, Node, QuerySource, SelectClause, Span } from "../syntax.js";

interface Findings {
  readonly tree: Node;
  readonly errors: readonly QueryError[];
  readonly brokenClauses: ReadonlySet<Clause>;
}

export function withClauseOrder<Read extends Findings>(read: Read, { text }: QuerySource): Read {
  const order = new ClauseOrder(text, [...read.errors], new Set(read.brokenClauses));
  const stages: Clause[][] = [];
  walk(read.tree, (node) => {
    if (node.kind !== "Query") return;
    for (const clause of node.clauses) {
      if (clause === node.clauses[0] || clause.kind === "Into") stages.push([]);
      stages.at(-1)!.push(clause);
    }
  });
  // Nested queries first, so that a clause is moved with their fixes made.
  for (const stage of stages.reverse()) order.check(stage);
  return { ...read, errors: order.errors, brokenClauses: order.broken };
}

const isResult = (clause: Clause): clause is SelectClause | GroupClause =>
  clause.kind === "Select" || clause.kind === "Group";
const isPlainDistinct = (clause: Clause): boolean => clause.kind === "Distinct" && !clause.key;
const mayTrail = (clause: Clause): boolean => clause.kind === "Slice" || isPlainDistinct(clause);
const spanning = ({ start }: Span, { end }: Span): Span => ({ start, end });
const firstWord = (clause: Clause): Span => spanning(clause.keywords[0] ?? clause, clause.keywords[0] ?? clause);

class ClauseOrder {
  constructor(
    private readonly text: string,
    public errors: QueryError[],
    readonly broken: Set<Clause>,
  ) {}

  /** `stage` is the clauses from a query's start or an `into` up to the next. */
  check(stage: readonly Clause[]): void {
    for (const [index, clause] of stage.entries()) {
      if (clause.kind === "Select" && clause.value.kind === "Missing") this.star(clause, stage);
      if (index > 0 && clause.kind === "Slice") this.limitAndOffset(stage[index - 1]!, clause);
    }
    const at = stage.findIndex(isResult);
    const [before, after] = at < 0 ? [stage, []] : [stage.slice(0, at), stage.slice(at + 1)];
    const result = stage[at] as SelectClause | GroupClause | undefined;
    for (const clause of before.filter(isPlainDistinct)) this.earlyDistinct(clause, before, result);
    const late = after.filter((clause) => !mayTrail(clause));
    if (!result || late.length === 0) return;
    for (const clause of late) this.broken.add(clause);
    if (at === 0) this.selectFirst(result, late, stage);
    else if (
      late.some(isResult) ||
      (result.kind === "Group" && (this.wordOf(late[0]!) === "having" || groupNameIn(late, stage)))
    )
      this.missingInto(result, late, stage);
    else this.lateClauses(result, late, stage);
  }

  private wordOf(clause: Clause): string {
    const { start, end } = firstWord(clause);
    return this.text.slice(start, end).toLowerCase();
  }

  private report(at: Span, message: string, hint: string, fix?: Fix, code: ErrorCode = ErrorCode.ForeignSyntax): void {
    this.errors.push({ code, ...spanning(at, at), message, hint, ...(fix && { fix }) });
  }

  /** Takes over the errors in `span` that have a fix, and returns its edits. */
  private absorb(span: Span): Edit[] {
    const isTaken = ({ start, end, fix }: QueryError): boolean => span.start <= start && end <= span.end && !!fix;
    const taken = this.errors.filter(isTaken);
    this.errors = this.errors.filter((error) => !isTaken(error));
    return taken.flatMap(({ fix }) => fix!.edits);
  }

  /** Edits that exchange two stretches of text, with `mends` made in them. */
  private swapped(first: Span, second: Span, mends: readonly Edit[]): Edit[] {
    return [
      { ...spanning(first, first), text: edited(this.text, second, mends) },
      { ...spanning(second, second), text: edited(this.text, first, mends) },
    ];
  }

  private star({ value }: SelectClause, stage: readonly Clause[]): void {
    if (this.text.slice(value.start, value.end) !== "*") return;
    const text = variablesAsValue(stage);
    const fix = { title: `Change to '${text}'`, edits: [{ ...spanning(value, value), text }] };
    this.report(value, "'select' takes a value, not '*'.", `Write 'select ${text}'.`, fix);
  }

  /** SQL applies `offset` before `limit`, in whichever order they stand. */
  private limitAndOffset(first: Clause, second: Clause): void {
    const words = `${this.wordOf(first)} ${this.wordOf(second)}`;
    if (!["limit offset", "limit skip", "take offset", "offset limit"].includes(words)) return;
    const mends = [first, second].flatMap((clause) => this.absorb(firstWord(clause)));
    const edits = words.startsWith("offset") ? mends : this.swapped(first, second, mends);
    const message = "A page is written with 'skip' and 'take', in that order.";
    const fix = { title: "Change to 'skip' and 'take'", edits };
    this.report(firstWord(words.startsWith("take") ? second : first), message, "Write 'skip 20 take 10'.", fix);
  }

  private earlyDistinct(clause: Clause, before: readonly Clause[], result: Clause | undefined): void {
    if (this.broken.has(clause)) return;
    const fix =
      result && clause === before.at(-1)
        ? { title: "Move 'distinct' down", edits: this.swapped(clause, result, []) }
        : undefined;
    const hint = "Write 'distinct by x.key', or move it after 'select'.";
    this.report(clause, "Before 'select', 'distinct' needs a key.", hint, fix, ErrorCode.Syntax);
  }

  /** Edits that put the result, and what trails it, after the `late` clauses. */
  private moved(result: Clause, late: readonly Clause[], stage: readonly Clause[]): Edit[] {
    const first = spanning(result, stage[stage.indexOf(late[0]!) - 1]!);
    const second = spanning(late[0]!, late.at(-1)!);
    return this.swapped(first, second, this.absorb(spanning(first, second)));
  }

  private selectFirst(result: Clause, late: readonly Clause[], stage: readonly Clause[]): void {
    const edits = this.moved(result, late, stage);
    const isWhole =
      late[0]!.kind === "From" && !late.some(isResult) && this.errors.every(({ start }) => start > late.at(-1)!.end);
    // The rest of a statement in SQL has nothing more to say.
    if (!isWhole) this.errors = [];
    this.broken.add(result);
    const fix = isWhole ? { title: "Move 'select' to the end", edits } : undefined;
    const message = "A query starts with 'from', and its 'select' comes last.";
    this.report(firstWord(result), message, "Write 'from x in xs select x.name'.", fix, ErrorCode.Syntax);
  }

  private lateClauses(result: Clause, late: readonly Clause[], stage: readonly Clause[]): void {
    const [clause, ending] = [late[0]!, result.kind.toLowerCase()];
    const isTwoWords = clause.kind === "SliceWhile" || clause.kind === "Distinct";
    const words = clause.keywords.slice(0, isTwoWords ? 2 : 1);
    const name = words.map(({ word }) => word).join(" ");
    const fix = { title: `Move '${name}' before '${ending}'`, edits: this.moved(result, late, stage) };
    const message = `A query ends at '${ending}', so '${name}' cannot follow.`;
    const hint = "Move the clause up, or go on with 'into' and a name.";
    this.report(spanning(words[0] ?? clause, words.at(-1) ?? clause), message, hint, fix, ErrorCode.Syntax);
  }

  private missingInto(result: SelectClause | GroupClause, late: readonly Clause[], stage: readonly Clause[]): void {
    const clause = late[0]!;
    const selected = result.kind === "Select" && result.value.kind === "Identifier" ? result.value.name : "row";
    const name = result.kind === "Select" ? selected : (groupNameIn(late, stage) ?? "g");
    const { end } = stage[stage.indexOf(clause) - 1]!;
    const edits = [
      { start: end, end, text: ` into ${name}` },
      ...this.absorb(firstWord(clause)),
      ...(resultClause(late) ? [] : [{ start: late.at(-1)!.end, end: late.at(-1)!.end, text: ` select ${name}` }]),
    ];
    for (const later of stage.slice(stage.indexOf(clause))) this.broken.add(later);
    const word = this.wordOf(clause);
    const message = `A query ends at '${result.kind.toLowerCase()}', so '${word}' cannot follow.`;
    const next = word === "having" ? "where" : (clause.keywords[0]?.word ?? word);
    const fix = { title: `Go on with 'into ${name}'`, edits };
    this.report(firstWord(clause), message, `Write 'into ${name} ${next} …'.`, fix, ErrorCode.Syntax);
  }
}

/** The undeclared name that the `late` clauses use as they would a group. */
function groupNameIn(late: readonly Clause[], stage: readonly Clause[]): string | undefined {
  const known = new Set(["Math", ...stage.flatMap(declaredBy).map(({ name }) => name)]);
  let name: string | undefined;
  for (const clause of late) {
    walk(clause, (node) => {
      const isOfGroup = node.kind === "Member" && /^(?:key|count|sum|min|max|average)$/.test(node.name.name);
      if (isOfGroup && node.object.kind === "Identifier" && !known.has(node.object.name)) name ??= node.object.name;
    });
  }
  return name;
}
