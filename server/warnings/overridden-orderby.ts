import { removalOf, textOf, triedEdits } from "../../compiler/refactor/edit-query.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Clause, Edit, OrderByClause } from "../../grammar/index.js";
import { withEffects } from "../typed/effects/index.js";
import { fixOf, queriesIn, type Warning } from "./warning.js";

/** After one of these, an earlier `orderby` has done its work. */
const USES_ORDER: ReadonlySet<Clause["kind"]> = new Set(["Into", "Slice", "SliceWhile", "Distinct"]);

export const overriddenOrderBy: Warning = {
  code: "LQ5001",
  name: "overridden-orderby",
  severity: "warning",
  async find({ sound, file, withTypes }) {
    const runs = sound.flatMap((template) =>
      queriesIn(template).flatMap(({ clauses }) => runsIn(clauses).map((run) => ({ run, template }))),
    );
    if (runs.length === 0) return [];
    const acting = await withEffects(withTypes, (effects) =>
      runs.map(({ run, template }) => run.some((clause) => effects.mayAct(clause, template))),
    );
    return runs.map(({ run, template }, index) => ({
      ...shifted(run.at(-1)!.keywords[0]!, template.body.start),
      message: "This 'orderby' sorts the rows again, so the one before it only breaks ties.",
      hint: "List the keys in one 'orderby', the one that counts most first.",
      fix: () => (acting[index] ? undefined : fixOf("Merge into one 'orderby'", merged(run, template, file))),
    }));
  },
};

/** The clauses from each `orderby` to the one that overrides it. */
function runsIn(clauses: readonly Clause[]): Clause[][] {
  return clauses.flatMap((clause, index) => {
    if (clause.kind !== "OrderBy") return [];
    const before = clauses.slice(0, index).findLastIndex(({ kind }) => kind === "OrderBy" || USES_ORDER.has(kind));
    return clauses[before]?.kind === "OrderBy" ? [clauses.slice(before, index + 1)] : [];
  });
}

/** Sorts are stable, so the first clause's keys come after the second's. */
function merged(clauses: readonly Clause[], template: Template, file: SourceFile): Edit[] | undefined {
  const { query } = template;
  const [first, second] = [clauses[0] as OrderByClause, clauses.at(-1)!];
  const keys = textOf(query, { start: first.orderings[0]!.start, end: first.end });
  const edits = [removalOf(first, query), { start: second.end, end: second.end, text: `, ${keys}` }];
  // A variable that is declared in between could take over an outside name.
  return triedEdits(edits, template, file, ({ scopes }) => meaningOf(scopes) === meaningOf(query.scopes));
}

function meaningOf({ outsideNames, variables }: Template["query"]["scopes"]): string {
  return [outsideNames.length, ...variables.map(({ name, references }) => name + references.length).sort()].join();
}
