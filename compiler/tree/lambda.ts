// A function's text as a tree. The build step, the editor and `treeOf` all read functions here, so they agree.
import { parseExpression, unwrap, type FunctionExpression, type Query, type Span } from "../../grammar/index.js";
import { analyzeScopes } from "../../grammar/scopes.js";
import type { ExpressionNode, TreeNode } from "../../runtime/providers/tree.js";
import { allNodes } from "../../runtime/providers/walk.js";
import { lastIndexWhere } from "../source/lines.js";
import { toSite } from "./to-site.js";

/** The tree of an arrow function: its `parameters` and its `body`. */
export type LambdaNode = ExpressionNode & { readonly kind: "lambda" };

/** All that the closures of one function share. It survives JSON, which is how plugins write it. */
export interface LambdaSite {
  readonly text: string;
  readonly lambda: LambdaNode;
  /** What its `outside` nodes read. Each is an expression in the code around the function. */
  readonly names: readonly string[];
}

/** The registered symbol under which a build step leaves a function its site, as JSON, and a reader for each name. */
export const ATTACHED = "linqua.lambda";

/** The site of a function's text or, if it has none, what it is instead: "an async function". */
export function toLambdaSite(text: string): LambdaSite | string {
  const { escaped, original } = asQueryText(text);
  const parsed = parseExpression({ text: escaped, holes: [] });
  const written = unwrap(parsed.tree);
  if (parsed.errors.length > 0 || written.kind !== "Function") {
    return text.includes("[native code]")
      ? "a bound or built-in function"
      : "neither an arrow function nor a 'function'";
  }
  if (/^function\s*\*/.test(text)) return "a generator";

  const tree = selecting({ ...written, arrow: true, name: undefined });
  const scopes = analyzeScopes(tree, parsed.source, { async: false });
  const [select] = toSite({ ...parsed, tree, scopes }).site.query.clauses;
  const { value } = select as Extract<TreeNode, { kind: "select" }>;
  if (value.kind === "opaque") return value.description;

  const json = JSON.stringify(value, (key, field) =>
    key === "start" || key === "end" ? original(field) : field?.kind ? asWritten(field, escaped) : field,
  );
  const lambda: LambdaNode = JSON.parse(json);
  const names = [...new Set(allNodes(lambda).flatMap((node) => (node.kind === "outside" ? node.name : [])))];
  const isOwn = (name: string): boolean => /^(?:this\b|arguments$)/.test(name) || name === written.name?.name;
  const own = written.arrow ? undefined : names.find(isOwn);
  return own ? `a 'function' that uses its own '${own}'` : { text, lambda, names };
}

function selecting(value: FunctionExpression): Query {
  const span: Span = { start: value.start, end: value.end };
  return { kind: "Query", clauses: [{ kind: "Select", keywords: [], value, ...span }], ...span };
}

/** The grammar reads the inside of a template, where a backtick and `${` are escaped. */
function asQueryText(text: string): { escaped: string; original(offset: number): number } {
  const shifts = [{ from: 0, by: 0 }];
  const escaped = text.replace(/\\(?:`|\$(?=\{))|(\\[^])|`|\$\{/g, (match, kept: string | undefined, at: number) => {
    if (kept) return match;
    const spelt = match === "\\`" ? "\\x60" : match === "\\$" ? "\\x24" : `\\${match}`;
    const by = shifts.at(-1)!.by + spelt.length - match.length;
    shifts.push({ from: at + match.length + by, by });
    return spelt;
  });
  return { escaped, original: (offset) => offset - shifts[lastIndexWhere(shifts, ({ from }) => from <= offset)]!.by };
}

function asWritten(node: TreeNode, text: string): TreeNode {
  const { start, end } = node;
  // Unlike a template's, a function's readers stand where these can be read.
  if (node.kind === "opaque" && /^(?:this\.#[\w$\u0080-\uffff]+|import\.meta)$/.test(text.slice(start, end)))
    return { kind: "outside", name: text.slice(start, end), start, end };
  // In a function that the build step missed, it may have found inner ones.
  const [inner, symbol] = node.kind === "call" ? node.arguments : [];
  const key = symbol?.kind === "call" ? symbol.arguments[0] : undefined;
  const keyText = key?.kind === "literal" ? key.value : key?.kind === "template" && key.strings[0];
  return keyText === ATTACHED ? inner! : node;
}
