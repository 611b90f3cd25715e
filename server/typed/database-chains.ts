// A database's chain starts at a table and not at `from`, so its printing must know which sources are tables.
import type { DatabaseNeeds } from "../../compiler/desugar/needs.js";
import { someIn } from "../../compiler/refactor/effects.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { walk, type Expression } from "../../grammar/index.js";
import type { TypedFile } from "./typed-file.js";

/** Thrown for a database query that method syntax has no way to say. */
export class NoChain extends Error {
  constructor(
    readonly template: Template,
    reason: string,
  ) {
    super(`The query has no chain: ${reason}.`);
  }
}

export async function databaseNeeds(template: Template, typed: TypedFile): Promise<DatabaseNeeds> {
  const { query, body, tag } = template;
  if (someIn(query.tree, (node) => node.kind === "SliceWhile" || (node.kind === "Ordering" && !!node.comparer)))
    throw new NoChain(template, "a database has no 'using', 'skip while' or 'take while'");
  const sources: Expression[] = [];
  walk(query.tree, (node) => void ((node.kind === "From" || node.kind === "Join") && sources.push(node.source)));
  const types = await typed.typesOf(sources.map((source) => shifted(source, body.start)));
  const methods = await Promise.all(types.map((type) => type?.getProperty("toSql")));
  const tables = sources.filter((_, index) => methods[index]);

  const isPath = (source: Expression): boolean =>
    source.kind === "Member"
      ? isPath(source.object)
      : source.kind === "Hole" || source.kind === "Contextual" || query.scopes.outsideNames.some((it) => it === source);
  const startsAtTable = tables[0] === sources[0];
  const connection = startsAtTable ? undefined : tables.find(isPath);
  if (!startsAtTable && !connection) throw new NoChain(template, "its types do not show a table to start from");
  const written = tag.typeArgument && typed.checked.source.slice(tag.typeArgument).trim();
  return { tables: new Set(tables), connection, queryType: written && `import("linqua").SqlQuery<${written}>` };
}
