import { touches } from "../../compiler/source/spans.js";
import { spanOf } from "../../compiler/source/syntax-tree.js";
import type { Template } from "../../compiler/templates.js";
import type { Span } from "../../grammar/index.js";
import type { CheckContext } from "../checks/problem.js";
import { mayUseDatabase } from "./candidates.js";
import { candidatesIn, chainsIn } from "./chains.js";
import { translateChain, translateTemplate, type Translation } from "./translate.js";

/** The formatter takes seconds over more than this. */
const MOST_FORMATTED = 20_000;

/** The formatted SQL of a `linq.sql` template, as plain text, if it translates. */
export async function sqlOf(template: Template, { withTypes }: CheckContext): Promise<string | undefined> {
  return formatted(await withTypes((typed) => translateTemplate(template, typed)));
}

/** The same for the whole chain that has the name of one of its methods at `offset`. */
export async function chainSqlAt(
  offset: number,
  { checked, files, withTypes }: CheckContext,
): Promise<{ readonly span: Span; readonly sql: string } | undefined> {
  if (!mayUseDatabase(checked.path, checked.source, files)) return undefined;
  const call = candidatesIn(checked.source).calls.find(({ name }) => touches(spanOf(name), offset));
  if (!call) return undefined;
  const translation = await withTypes(async (typed) => {
    const chain = (await chainsIn(typed)).find(({ calls }) => calls.includes(call));
    return chain && translateChain(chain, typed);
  });
  const sql = translation && (await formatted(translation));
  return sql === undefined ? undefined : { span: spanOf(call.name), sql };
}

async function formatted({ sql, dialect, isCertain, hasTable }: Translation): Promise<string | undefined> {
  if (!sql || !isCertain || !hasTable) return undefined;
  if (sql.length > MOST_FORMATTED) return `${sql.slice(0, MOST_FORMATTED)}…`;
  const { formatSql } = await import("./format.js");
  return formatSql(sql, dialect);
}
