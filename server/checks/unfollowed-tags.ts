// Warnings about queries whose tag does not lead back to the package by name, or that stand in a component's markup.
import { placesIn, rootOf } from "../../compiler/places.js";
import { declarationOf } from "../../compiler/source/lexical-scope.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { covers, shifted } from "../../compiler/source/spans.js";
import { findStrays } from "../../compiler/source/stray-templates.js";
import { tagsInMarkup, type Template } from "../../compiler/templates.js";
import type { Finding, Warning } from "../warnings/warning.js";
import type { Problem } from "./problem.js";
import { verdictsOn } from "./tag-types.js";

export const uncheckedQuery: Warning = {
  code: "LQ5030",
  name: "unchecked-query",
  severity: "warning",
  async find({ file, host, templates, withTypes }) {
    const inMarkup = tagsInMarkup(file, host).map((tag) => ({
      ...tag,
      message: "A query in a component's markup is neither checked nor compiled.",
      hint: "Declare it in the script.",
    }));
    const misplaced = [...inMarkup, ...templates.flatMap((template) => tagsInQuery(template, file))];
    const bodies = templates.map(({ body }) => body);
    const strays = findStrays(file, bodies).filter(({ readsAsQuery }) => readsAsQuery);
    if (strays.length === 0) return misplaced;
    const verdicts = await withTypes((typed) => verdictsOn(strays, typed));
    const unfollowed = strays
      .filter((_, index) => verdicts[index] !== "foreign")
      .map(({ tag }) => ({
        start: tag.start,
        end: tag.end,
        message: `This reads as a query, but is not checked: '${file.slice(tag)}' is not known to be Linqua's tag.`,
        hint: "Import 'linq' and use it here, or give this tag the type 'typeof linq'.",
      }));
    return [...misplaced, ...unfollowed];
  },
};

/** A template in a query's text is an expression like any other, even if it has the query's own tag. */
function tagsInQuery({ query, body, tag }: Template, file: SourceFile): Finding[] {
  if (!query.source.text.includes("`")) return [];
  const names = ["linq", /^[\w$]*/.exec(file.slice(tag))![0]];
  return placesIn(query).nodes.flatMap((node) => {
    if (node.kind !== "Template" || !node.tag || !/\bfrom\b[^]*\bin\b/.test(node.strings[0]!)) return [];
    const root = rootOf(node.tag);
    if (root.kind !== "Identifier" || !names.includes(root.name)) return [];
    return {
      ...shifted(node.tag, body.start),
      message: "A tagged query in the text of another is not checked.",
      hint: "Leave out its tag and backticks, and put it in parentheses.",
    };
  });
}

/** An error on a tag, as when it is not imported, says already why its query is not checked. */
export function withoutExplainedTags(problems: readonly Problem[]): Problem[] {
  const isExplained = (tag: Problem): boolean =>
    problems.some((it) => it.outside && it.severity === "error" && covers(tag, it));
  return problems.filter((problem) => problem.code !== uncheckedQuery.code || !isExplained(problem));
}

export const uncompiledName: Warning = {
  code: "LQ5031",
  name: "uncompiled-name",
  severity: "warning",
  find({ file, sound }) {
    return sound.flatMap(({ isKnownByType, query, body, start, tag }) => {
      const program = isKnownByType && query.scopes.outsideNames.length > 0 && file.parsed.program;
      const names = program ? query.scopes.outsideNames.filter(({ name }) => declarationOf(program, name, start)) : [];
      return names.map((use) => {
        const span = shifted(use, body.start);
        return {
          ...span,
          message: `'${use.name}' is not defined when this query runs. No build step compiles a query under '${file.slice(tag)}', which is known for Linqua's tag only by its type.`,
          hint: `Write '\${${use.name}}', or use the imported 'linq'.`,
        };
      });
    });
  },
};
