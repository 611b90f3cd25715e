// C# and SQL give null for the side of a left join that has no match. Here it is undefined.
import { TypeFlags } from "typescript/async";
import { bare, rootOf } from "../../compiler/places.js";
import type { Binary, Expression, Node } from "../../grammar/index.js";
import { IN_MEMORY, replace, type Scene, type Verdict } from "./suspects.js";

export function unmatchedAsNull(scene: Scene): Promise<Verdict | undefined>[] {
  const { nodes } = scene.places;
  if (!IN_MEMORY.includes(scene.template.kind) || !nodes.some(isLeftJoin)) return [];
  const comparisons = nodes.filter((node): node is Binary => node.kind === "Binary" && /^[!=]==$/.test(node.operator));
  const comparedWith = (word: string, { left, right }: Binary): Expression | undefined =>
    scene.text(bare(right)) === word ? left : scene.text(bare(left)) === word ? right : undefined;
  const guarded = comparisons.flatMap((it) => comparedWith("undefined", it) ?? []).map((it) => scene.text(it));

  return comparisons.map(async (test) => {
    const value = comparedWith("null", test);
    if (!value || guarded.includes(scene.text(value)) || !isFromLeftJoin(value, scene)) return undefined;
    if (!(await isUndefinedAndNeverNull(value, scene))) return undefined;
    return {
      at: test,
      message: `Where a left join has no match, ${scene.named(value, "this")} is undefined and not null, so the test is ${test.operator === "===" ? "never" : "always"} true.`,
      hint: "Compare it with undefined.",
      fix: {
        title: "Compare with undefined",
        edits: [replace(value === test.left ? test.right : test.left, "undefined")],
      },
    };
  });
}

const isLeftJoin = (node: Node): boolean => node.kind === "Join" && node.left && !node.into;

function isFromLeftJoin(value: Expression, { template }: Scene): boolean {
  const root = rootOf(value);
  const variable = root.kind === "Identifier" ? template.query.scopes.variableOf.get(root) : undefined;
  return variable !== undefined && isLeftJoin(variable.clause);
}

async function isUndefinedAndNeverNull(value: Expression, scene: Scene): Promise<boolean> {
  const type = await scene.typeOf(value);
  const members = type?.isUnionType() ? await type.getTypes() : [];
  const has = (flag: TypeFlags): boolean => members.some(({ flags }) => (flags & flag) !== 0);
  return has(TypeFlags.Undefined) && !has(TypeFlags.Null | TypeFlags.TypeParameter);
}
