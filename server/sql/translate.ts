// Runs the real translator on a template, with the types of its outside values in place of the values.
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { toSite } from "../../compiler/tree/to-site.js";
import type { ExpressionNode } from "../../runtime/providers/index.js";
import { allNodes } from "../../runtime/providers/walk.js";
import { ANYTHING, partsOf } from "../../sql/recipe.js";
import { rehearse, type Rehearsed } from "../../sql/rehearse.js";
import type { Dialect } from "../../sql/statement/sql.js";
import type { TypedFile } from "../typed/typed-file.js";
import { StandIns } from "./stand-ins.js";

export interface Translation extends Rehearsed {
  readonly dialect: Dialect;
  /** Whether every outside value has a type that says what it is. If not, there may be faults that were not found. */
  readonly isCertain: boolean;
  readonly hasTable: boolean;
}

/** Only the translator knows which expressions it needs, so it is run again until it asks for no new one. */
export async function translateTemplate({ query, body }: Template, typed: TypedFile): Promise<Translation> {
  const { site } = toSite(query);
  const words = allNodes(site.query).map((node) => node.kind === "literal" && node.value);
  const standIns = new StandIns(typed, new Set(words));
  const known = new Map<ExpressionNode, unknown>();
  for (;;) {
    const wanted = new Set<ExpressionNode>();
    const standIn = (node: ExpressionNode): unknown =>
      known.has(node) ? known.get(node) : (wanted.add(node), ANYTHING);
    const { dialect = "postgres", caseCollation } = standIns.model ?? {};
    const rehearsed = rehearse(site.query, site.text, standIn, { dialect, caseCollation });
    if (wanted.size === 0) {
      const values = [...known.values()];
      return { ...rehearsed, dialect, isCertain: !values.includes(ANYTHING), hasTable: values.some(partsOf) };
    }
    const nodes = [...wanted];
    const types = await typed.typesOf(nodes.map((node) => shifted(node, body.start)));
    const values = await Promise.all(
      nodes.map((node, index) => standIns.of(types[index], site.text.slice(node.start, node.end))),
    );
    for (const [index, node] of nodes.entries()) known.set(node, values[index]);
  }
}
