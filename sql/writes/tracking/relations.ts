// A model's foreign keys, each once, with the associations that show it from either side.
import type { AssociationDefinition, Model } from "../../model.js";

export interface Relation {
  readonly child: string;
  readonly parent: string;
  readonly columns: readonly string[];
  readonly parentColumns: readonly string[];
  /** The child's associations for it, and the parent's. */
  readonly toParent: string[];
  readonly toChildren: string[];
}

export type Navigation = {
  readonly owner: string;
  readonly name: string;
  readonly table: string;
  readonly isMany: boolean;
} & (
  | { readonly kind: "parent" | "children"; readonly relation: Relation }
  /** `relation` leads from the link table to the owner, and `far` to the members. */
  | { readonly kind: "link"; readonly relation: Relation; readonly far: Relation }
);

export interface Relations {
  readonly all: readonly Relation[];
  /** By table, and then by name. */
  readonly navigations: ReadonlyMap<string, ReadonlyMap<string, Navigation>>;
}

const known = new WeakMap<Model, Relations>();

export function relationsOf(model: Model): Relations {
  if (known.has(model)) return known.get(model)!;
  const relations = new Map<string, Relation>();
  const relationOf = (child: string, parent: string, columns: string[], parentColumns: string[]): Relation => {
    const key = JSON.stringify([child, parent, columns, parentColumns]);
    if (!relations.has(key))
      relations.set(key, { child, parent, columns, parentColumns, toParent: [], toChildren: [] });
    return relations.get(key)!;
  };
  const navigationOf = (
    owner: string,
    name: string,
    { table, many = false, inverse, on, through }: AssociationDefinition,
  ): Navigation => {
    const common = { owner, name, table, isMany: many };
    const [own, theirs] = [Object.keys(on), Object.values(on)];
    if (through) {
      const far = relationOf(through.table, table, Object.keys(through.on), Object.values(through.on));
      return { ...common, kind: "link", relation: relationOf(through.table, owner, theirs, own), far };
    }
    const isParent = !many && !inverse;
    const relation = isParent ? relationOf(owner, table, own, theirs) : relationOf(table, owner, theirs, own);
    (isParent ? relation.toParent : relation.toChildren).push(name);
    return { ...common, kind: isParent ? "parent" : "children", relation };
  };
  const navigations = new Map(
    Object.entries(model.tables).map(([owner, { associations = {} }]) => [
      owner,
      new Map(Object.entries(associations).map(([name, it]) => [name, navigationOf(owner, name, it)])),
    ]),
  );
  known.set(model, { all: [...relations.values()], navigations });
  return known.get(model)!;
}
