import { walk, type Clause, type Query } from "../../grammar/index.js";
import { toMethodChain } from "../chain/translate.js";
import { render } from "../code.js";
import type { SourceFile } from "../source/source-file.js";
import type { Template } from "../templates.js";
import { printCalls } from "./readable.js";

/** The calls that one clause becomes, to show to a person: holes stay as they are written. */
export function callsOfClause(clause: Clause, template: Template, file: SourceFile): string | undefined {
  const { tree, errors } = template.query;
  let query: Query = tree;
  walk(tree, (node) => void (node.kind === "Query" && node.clauses.includes(clause) && (query = node)));
  const calls = toMethodChain(query, template.query).calls.filter(({ clauses }) => clauses.includes(clause));
  const starter = template.kind === "async" && query === tree ? "fromAsync" : "from";
  const isFirst = clause === query.clauses[0];
  if (!isFirst && calls.length === 0) return undefined;
  if (errors.length > 0) return isFirst ? `${starter}(…)` : calls.map(({ method }) => `.${method}(…)`).join("\n");
  const code = printCalls(template, isFirst && clause.kind === "From" ? { starter, source: clause.source } : calls, {
    file,
    indentation: "  ",
    starter: (name) => name,
    hole: (index) => `\${${file.slice(template.holes[index]!)}}`,
  });
  return render(code, file.text).text;
}
