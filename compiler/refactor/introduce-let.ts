// Gives an expression of a query a name, in a `let` before its clause.
import {
  childrenOf,
  pathTo,
  unwrap,
  walk,
  type AnalyzedQuery,
  type Clause,
  type Edit,
  type Node,
  type Query,
  type Span,
} from "../../grammar/index.js";
import { uncapitalized } from "../desugar/names.js";
import { covers, sameSpan, shifted } from "../source/spans.js";
import type { Template } from "../templates.js";
import { textOf, triedEdits } from "./edit-query.js";
import { Effect, Effects, someIn, type ValueKind } from "./effects.js";
import type { FileWithQueries } from "./names-to-holes.js";

export interface Introduction {
  /** How many places the new variable stands in. */
  readonly places: number;
  readonly edits: readonly Edit[];
}

/** An expression, and the nodes from its clause down to it. */
interface Place {
  readonly node: Node;
  readonly path: readonly Node[];
}

const WORTH_A_NAME = new Set(
  "Member Index Call New Unary Binary Conditional Typed Template Array Object Query Parenthesized".split(" "),
);
const SHORT_CIRCUITS = new Set(["&&", "||", "??", "&&=", "||=", "??="]);

/** For the selected expression alone, and for all its repetitions too. `selection` is at offsets of the file. */
export function introduceLet(
  selection: Span,
  template: Template,
  around: FileWithQueries,
  effects = new Effects(),
): Introduction[] {
  const { query, body } = template;
  const whole = query.errors.length === 0 ? selectedPath(shifted(selection, -body.start), query) : [];
  const depth = whole.findLastIndex((it, index) => it.kind === "Query" && index < whole.length - 1);
  const node = whole.at(-1);
  if (!node || depth < 0 || !WORTH_A_NAME.has(node.kind)) return [];
  const [owner, clause] = [whole[depth] as Query, whole[depth + 1] as Clause];
  const chosen = { node, path: whole.slice(depth + 1) };
  const mayAct = (part: Node): boolean => effects.mayAct(part, template);
  const earlier = clause !== owner.clauses[0] && isValue(chosen) && evaluatedBefore(chosen);
  if (!earlier || earlier.some(mayAct)) return [];
  // Only a range variable is sure to be the same after the expression as before it.
  const isConstant = (part: Node): boolean =>
    part.kind === "Property" ? isConstant(part.value) : part.kind === "Identifier" && query.scopes.variableOf.has(part);
  if (!earlier.every(isConstant) && mayAct(node)) return [];

  // A sort reads all its rows first, and a join all its inner ones, where a `let` is evaluated for each row as it passes.
  const others = owner.clauses.slice(1);
  const readsAllFirst = clause.kind === "OrderBy" || clause.kind === "Join";
  if (readsAllFirst && others.some((it) => it.start <= clause.start && mayAct(it))) return [];

  const rest = owner.clauses.slice(owner.clauses.indexOf(clause));
  const end = rest.findIndex(({ kind }) => kind === "Into");
  const following = end < 0 ? rest : rest.slice(0, end);
  const repetitions = repetitionsOf(chosen, following, query);
  const isShareable =
    repetitions.length > 0 &&
    !(effects.of(node, template) & Effect.Varies) &&
    !others.some(mayAct) &&
    canShareValue([chosen, ...repetitions], () => effects.kindOf(node, template));
  // What a test has shown of `p.email` would not be known of the `p.email` that stays.
  const losesNarrowing = repetitions.length > 0 && clause.kind === "Where" && node.kind === "Member";
  const choices = [...(losesNarrowing ? [] : [[chosen]]), ...(isShareable ? [[chosen, ...repetitions]] : [])];
  return choices.flatMap((places) => {
    for (const name of namesFor(chosen, query)) {
      const edits = [declaration(name, node, owner, clause, query), ...places.map((it) => use(name, it, query))];
      const tried = triedEdits(edits, template, around.file);
      if (tried) return { places: places.length, edits: tried };
    }
    return [];
  });
}

/** One value serves several places if it was the same in each before, or if nothing can tell it from a copy. */
function canShareValue(places: readonly Place[], kindOfValue: () => ValueKind): boolean {
  const isPath = (node: Node): boolean =>
    node.kind === "Member" || node.kind === "Index"
      ? isPath(unwrap(node.object))
      : ["Identifier", "Hole", "Contextual"].includes(node.kind);
  if (isPath(places[0]!.node) || kindOfValue() === "primitive") return true;
  const isOnlyRead = ({ node, path }: Place): boolean => {
    const parent = path.findLast((it) => it !== node && it.kind !== "Parenthesized" && it.kind !== "Typed")!;
    return ["Member", "Index", "Spread", "Unary", "From", "Where"].includes(parent.kind);
  };
  return kindOfValue() === "object" && places.every(isOnlyRead);
}

/** A selection must be an expression exactly. A cursor stands for the run of members and calls that it is in. */
function selectedPath(selection: Span, { tree, source }: AnalyzedQuery): Node[] {
  const text = source.text.slice(selection.start, selection.end);
  const start = selection.end - text.trimStart().length;
  const path = pathTo(tree, start);
  if (selection.start < selection.end) {
    return path.slice(0, path.findLastIndex((node) => sameSpan(node, { start, end: start + text.trim().length })) + 1);
  }
  const isLink = (node: Node, parent: Node): boolean =>
    parent.kind === "Member" ||
    (parent.kind === "Call" ? parent.callee === node : parent.kind === "Index" && parent.object === node);
  while (path.length > 1 && isLink(path.at(-1)!, path.at(-2)!)) path.pop();
  return path;
}

/** Whether a variable can stand for it. One that is called needs its `this`, and `?.` reaches past its own node. */
function isValue({ node, path }: Place): boolean {
  const parent = path.findLast((it) => it !== node && it.kind !== "Parenthesized" && it.kind !== "Typed")!;
  const holds = (part: Node | undefined): boolean => part !== undefined && covers(part, node);
  if (parent.kind === "Update" || (parent.kind === "Unary" && parent.operator === "delete")) return false;
  if (path.some((it) => it.kind === "Assignment" && it !== node && holds(it.target))) return false;
  if ((parent.kind === "Call" && holds(parent.callee)) || (parent.kind === "Template" && holds(parent.tag)))
    return false;
  const isContinued = (parent.kind === "Member" || parent.kind === "Index") && holds(parent.object);
  return !isContinued || parent.optional || !mayShortCircuit(node);
}

function mayShortCircuit(node: Node): boolean {
  if (node.kind === "Typed") return mayShortCircuit(node.expression);
  if (node.kind === "Call") return node.optional || mayShortCircuit(node.callee);
  return (node.kind === "Member" || node.kind === "Index") && (node.optional || mayShortCircuit(node.object));
}

/** The parts of a clause that are evaluated for each row, in order, and that see the variables before it. */
function rowParts(clause: Clause): Node[] {
  if (clause.kind === "OrderBy") return clause.orderings.map(({ key }) => key);
  if (clause.kind === "Group") return [clause.key, clause.element];
  if (clause.kind === "Join") return [clause.outerKey];
  if (clause.kind === "Slice") return [];
  return childrenOf(clause).filter((part) => !("binding" in clause) || part !== clause.binding);
}

/** What the clause evaluates before the place. False unless it comes to the place exactly once for each row. */
function evaluatedBefore({ path }: Place): Node[] | false {
  const parts = rowParts(path[0] as Clause);
  const part = parts.find((it) => path.includes(it));
  const [clause] = path;
  // `skip while` stops testing at the first row that it keeps.
  if (!part || (clause!.kind === "SliceWhile" && clause!.operator === "skip")) return false;
  const earlier = parts.slice(0, parts.indexOf(part));
  for (let depth = path.indexOf(part); depth < path.length - 1; depth++) {
    const parent = path[depth]!;
    const siblings = childrenOf(parent);
    const index = siblings.indexOf(path[depth + 1]!);
    const isBranch =
      parent.kind === "Conditional" ||
      ("operator" in parent && SHORT_CIRCUITS.has(parent.operator)) ||
      mayShortCircuit(parent);
    if (parent.kind === "Function" || parent.kind === "Class" || (isBranch && index > 0)) return false;
    earlier.push(...siblings.slice(0, index).filter(({ kind }) => kind !== "Name" && kind !== "Literal"));
  }
  return earlier;
}

/** The other places with the same text, in which each name means the same. */
function repetitionsOf({ node }: Place, clauses: readonly Clause[], query: AnalyzedQuery): Place[] {
  const { variableOf, outsideNames } = query.scopes;
  const meaningOf = (root: Node): string => {
    let meaning = root.kind + textOf(query, root);
    walk(root, (it) => {
      if (it.kind === "Contextual") meaning += query.scopes.outsideContext.includes(it);
      if (it.kind !== "Identifier") return;
      const declared = variableOf.get(it)?.declaration;
      meaning += declared && !covers(root, declared) ? declared.start : outsideNames.includes(it);
    });
    return meaning;
  };
  const wanted = meaningOf(node);
  const places: Place[] = [];
  const visit = (path: readonly Node[]): void => {
    const it = path.at(-1)!;
    // A function or a query that is handed out may run when the value has changed.
    const isLazy = it.kind === "Function" || it.kind === "Class" || it.kind === "Query";
    if (isLazy && it !== node && !path.some(({ kind }) => kind === "Call")) return;
    const isSame = it.end - it.start === node.end - node.start && meaningOf(it) === wanted;
    if (!isSame) for (const child of childrenOf(it)) visit([...path, child]);
    else if (it !== node && isValue({ node: it, path })) places.push({ node: it, path });
  };
  for (const clause of clauses) for (const part of rowParts(clause)) visit([clause, part]);
  return places;
}

function namesFor({ node, path }: Place, { tree }: AnalyzedQuery): string[] {
  const parent = path.at(-2);
  const inner = node.kind === "Parenthesized" || node.kind === "Typed" ? unwrap(node) : node;
  const named = inner.kind === "Call" ? inner.callee : inner;
  const member = named.kind === "Member" ? named.name.name : named.kind === "Identifier" ? named.name : "";
  const wishes = [
    parent?.kind === "Property" && parent.key.kind === "Name" ? parent.key.name : "",
    uncapitalized(member.replace(/^(?:get|to)(?=[A-Z])|^#/, "")),
  ];
  const isFree = (name: string): boolean => !someIn(tree, (it) => it.kind === "Identifier" && it.name === name);
  let spare = "value";
  for (let number = 2; !isFree(spare); number++) spare = `value${number}`;
  return [...wishes.filter((name) => name !== "" && isFree(name)), spare];
}

/** It goes above the comments that stand on lines of their own before the clause. */
function declaration(name: string, node: Node, owner: Query, clause: Clause, query: AnalyzedQuery): Edit {
  const { text } = query.source;
  const previous = owner.clauses[owner.clauses.indexOf(clause) - 1]!;
  const breakBefore = (offset: number): string | undefined =>
    /\r?\n[ \t]*$/.exec(text.slice(previous.end, offset))?.[0];
  const { start } = query.comments.find((it) => it.end <= clause.start && breakBefore(it.start)) ?? clause;
  return { start, end: start, text: `let ${name} = ${textOf(query, node)}${breakBefore(start) ?? " "}` };
}

function use(name: string, { node, path }: Place, query: AnalyzedQuery): Edit {
  const parent = path.at(-2)!;
  const isWhole = [`(${textOf(query, node)})`, `${name}: ${textOf(query, node)}`].includes(textOf(query, parent));
  const { start, end } = isWhole ? parent : node;
  const isWord = (offset: number): boolean => /[\p{ID_Continue}$]/u.test(query.source.text[offset] ?? "");
  return { start, end, text: `${isWord(start - 1) ? " " : ""}${name}${isWord(end) ? " " : ""}` };
}
