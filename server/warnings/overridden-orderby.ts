import { removalOf, textOf, triedEdits } from "../../compiler/refactor/edit-query.js";
import { Effects } from "../../compiler/refactor/effects.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Clause, Edit, OrderByClause } from "../../grammar/index.js";
import { fixOf, queriesIn, type Finding, type Warning, type WarningContext } from "./warning.js";

/** After one of these, an earlier `orderby` has done its work. */
const USES_ORDER: ReadonlySet<Clause["kind"]> = new Set(["Into", "Slice", "SliceWhile", "Distinct"]);

export const overriddenOrderBy: Warning = {
  code: "LQ5001",
  name: "overridden-orderby",
  severity: "warning",
  find: (context) =>
    context.sound.flatMap((template) =>
      queriesIn(template).flatMap(({ clauses }) =>
        clauses.flatMap((clause, index): Finding | [] => {
          const before = clauses
            .slice(0, index)
            .findLastIndex(({ kind }) => kind === "OrderBy" || USES_ORDER.has(kind));
          if (clause.kind !== "OrderBy" || clauses[before]?.kind !== "OrderBy") return [];
          return {
            ...shifted(clause.keywords[0]!, template.body.start),
            message: "This 'orderby' sorts the rows again, so the one before it only breaks ties.",
            hint: "List the keys in one 'orderby', the one that counts most first.",
            fix: () => fixOf("Merge into one 'orderby'", merged(clauses.slice(before, index + 1), template, context)),
          };
        }),
      ),
    ),
};

/** Sorts are stable, so the first clause's keys come after the second's. */
function merged(clauses: readonly Clause[], template: Template, { file, host }: WarningContext): Edit[] | undefined {
  const { query } = template;
  const [first, second] = [clauses[0] as OrderByClause, clauses.at(-1)!];
  const effects = new Effects(file, host);
  if (clauses.some((clause) => effects.mayAct(clause, template))) return undefined;
  const keys = textOf(query, { start: first.orderings[0]!.start, end: first.end });
  const edits = [removalOf(first, query), { start: second.end, end: second.end, text: `, ${keys}` }];
  // A variable that is declared in between could take over an outside name.
  return triedEdits(edits, template, file, ({ scopes }) => meaningOf(scopes) === meaningOf(query.scopes));
}

function meaningOf({ outsideNames, variables }: Template["query"]["scopes"]): string {
  return [outsideNames.length, ...variables.map(({ name, references }) => name + references.length).sort()].join();
}
