// Desugaring with types: a chain forgets what `where` has shown, and says more of an ordering than its query did.
import type { Node as SourceNode } from "@babel/types";
import { applyEdits } from "../../compiler/code.js";
import { hoistingPlace, onlyReads } from "../../compiler/desugar/evaluation-order.js";
import { holesOf } from "../../compiler/desugar/hole-plan.js";
import type { Needs } from "../../compiler/desugar/needs.js";
import { rewriteAsChains, type DesugarJob } from "../../compiler/desugar/rewrite.js";
import { Effect, someIn } from "../../compiler/refactor/effects.js";
import { contains } from "../../compiler/refactor/to-query/lambdas.js";
import type { Template } from "../../compiler/templates.js";
import { walk, type Edit, type Node } from "../../grammar/index.js";
import type { Files } from "../workspace/files.js";
import { searchNeeds } from "./chain-needs.js";
import { databaseNeeds } from "./database-chains.js";
import { withEffects } from "./effects/index.js";
import { TypeImports } from "./type-imports.js";
import type { WithTypes } from "./typed-file.js";

export async function desugarWithTypes(job: DesugarJob, files: Files, withTypes: WithTypes): Promise<Edit[]> {
  const toRun = await needsToRun(job, withTypes);
  const needs = job.targets.some(mayChangeType)
    ? await withTypes((typed) => searchNeeds(job, toRun, files, typed))
    : toRun;
  const imports = new TypeImports(job.file, job.program);
  const { edits } = rewriteAsChains(job, (template) => {
    const { assertionOf, rowType, database, ...rest } = needs.get(template)!;
    return {
      ...rest,
      rowType: rowType && imports.shorten(rowType),
      database: database && { ...database, queryType: database.queryType && imports.shorten(database.queryType) },
      assertionOf(node) {
        const assertion = assertionOf?.(node);
        const namesType = assertion && !(assertion.onlyNotNull && job.file.dialect.types);
        return namesType ? { ...assertion, type: imports.shorten(assertion.type) } : assertion;
      },
    };
  });
  return [...imports.edits(), ...edits].sort((a, b) => a.start - b.start || a.end - b.end);
}

export async function desugaredText(job: DesugarJob, files: Files, withTypes: WithTypes): Promise<string> {
  return applyEdits(job.file.text, await desugarWithTypes(job, files, withTypes));
}

const hasPattern = (node: Node): node is Extract<Node, { binding: unknown }> =>
  "binding" in node && "elements" in node.binding;

/** What each chain needs in order to do what its query does. */
async function needsToRun({ targets, program }: DesugarJob, withTypes: WithTypes): Promise<Map<Template, Needs>> {
  const inDatabase = targets.filter(({ kind }) => kind === "sql");
  const databases =
    inDatabase.length > 0
      ? await withTypes((typed) => Promise.all(inDatabase.map((it) => databaseNeeds(it, typed))))
      : [];
  return withEffects(withTypes, (effects) => {
    const mayChangeRow = (template: Template): boolean => {
      const [first, ...others] = template.query.tree.clauses;
      const parts = first?.kind === "From" ? [first.binding, ...others] : others;
      return parts.some((part) => effects.mayAct(part, template));
    };
    const runsGetter = (read: SourceNode): boolean =>
      onlyReads(read) &&
      contains(read, ({ type }) => type.endsWith("MemberExpression")) &&
      (effects.ofCode(read, "evaluate") & Effect.Acts) !== 0;
    const hasActingGetter = (template: Template): boolean => {
      const holes = holesOf(template, program);
      const reads = [...(hoistingPlace(program, template)?.readFirst ?? []), ...holes];
      return holes.length > 0 && reads.length > 1 && reads.some(runsGetter);
    };
    const hasActingPattern = (template: Template): boolean =>
      someIn(template.query.tree, (node) => hasPattern(node) && effects.mayAct(node.binding, template));
    const needsOf = (template: Template): Needs => ({
      database: databases[inDatabase.indexOf(template)],
      takesApartOnce: template.kind !== "sql" && someIn(template.query.tree, hasPattern) && mayChangeRow(template),
      readsWholePatterns: template.kind !== "sql" && hasActingPattern(template),
      hasActingGetter: hasActingGetter(template),
    });
    return new Map(targets.map((template) => [template, needsOf(template)]));
  });
}

/** A hole that is moved into a lambda can lose its narrowing too, and an array that is taken apart its tuple type. */
function mayChangeType({ query }: Template): boolean {
  let found = false;
  walk(query.tree, (node, parent) => {
    const isSource = (parent?.kind === "From" || parent?.kind === "Join") && parent.source === node;
    found ||=
      ["Where", "SliceWhile", "OrderBy", "Let", "Array", "ObjectPattern"].includes(node.kind) ||
      (node.kind === "Hole" && !isSource);
  });
  return found;
}
