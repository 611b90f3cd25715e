// Syntax that the editor knows and the installed package cannot run.
import { isOlder } from "../../compiler/modules/declarations.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { walk, type Node, type Span } from "../../grammar/index.js";
import { TypeCode, type Problem } from "./problem.js";

const CLAUSES_SINCE: Partial<Record<Node["kind"], string>> = { Slice: "0.2.0", SliceWhile: "0.2.0", Distinct: "0.2.0" };
const HOLES_IN_COMMENTS_SINCE = "0.2.0";

export function versionProblems({ query, body }: Template, installed: string | undefined): Problem[] {
  if (installed === undefined || !isOlder(installed, HOLES_IN_COMMENTS_SINCE)) return [];
  const problems: Problem[] = [];
  const require = (version: string | undefined, span: Span, what: string): void => {
    if (version === undefined || !isOlder(installed, version)) return;
    problems.push({
      ...shifted(span, body.start),
      code: TypeCode.OldPackage,
      severity: "error",
      message: `${what} needs Linqua ${version} or later, and ${installed} is installed.`,
      hint: "Update the package 'linqua'.",
    });
  };
  walk(query.tree, (node) => {
    const keyword = "keywords" in node && node.keywords[0];
    if (keyword) require(CLAUSES_SINCE[node.kind], keyword, `'${keyword.word}'`);
  });
  for (const hole of query.source.holes) {
    if (query.comments.some(({ start, end }) => start <= hole.start && hole.start < end))
      require(HOLES_IN_COMMENTS_SINCE, hole, "A hole in a comment");
  }
  return problems;
}
