// Makes up a value of each type, for the translator to work on in place of the real one.
import { TypeFlags, type Symbol as TypeSymbol, type Type } from "typescript/async";
import type { Model } from "../../sql/model.js";
import { ANYTHING, RowStandIn } from "../../sql/recipe.js";
import { queryStandIn } from "../../sql/rehearse.js";
import { scalarKindOf } from "../../sql/translate/parameters.js";
import type { TypedFile } from "../typed/typed-file.js";
import { ModelReader } from "./models.js";

/** Each passes the translator's tests of a value: it is no zero, no empty string, and reads as digits. */
const PRIMITIVES: readonly (readonly [TypeFlags, unknown])[] = [
  [TypeFlags.StringLike, "1"],
  [TypeFlags.NumberLike, 1],
  [TypeFlags.BigIntLike, 1n],
  [TypeFlags.BooleanLike, true],
  [TypeFlags.Null, null],
  [TypeFlags.VoidLike, undefined],
];

const BUILT_INS = new Map<string, unknown>([
  ["Date", new Date(0)],
  ["RegExp", /1/],
  ["Uint8Array", new Uint8Array()],
  ["Buffer", new Uint8Array()],
  ["Promise", Promise.resolve()],
  ["Math", Math],
  ...[Number, String, Boolean, BigInt, Date].map((global) => [`${global.name}Constructor`, global] as const),
]);

const MOST_DEPTH = 3;
const MOST_PROPERTIES = 60;

/** The checker calls a property whose key is a symbol `__@name@id`. */
const keyedBy = (name: string) => (property: TypeSymbol) => property.name.startsWith(`__@${name}@`);

export class StandIns {
  /** The model of the first table that was met. */
  model: Model | undefined;
  private readonly models = new Map<number, ModelReader>();

  /** `words` are the names of members that the query has. */
  constructor(
    private readonly typed: TypedFile,
    private readonly words: ReadonlySet<unknown>,
  ) {}

  /** `label` names the expression, in case it is a query. */
  async of(type: Type | undefined, label: string, depth = 0): Promise<unknown> {
    if (!type || depth > MOST_DEPTH) return ANYTHING;
    const { checker } = this.typed;
    if (type.isUnionType()) return this.ofUnion(await type.getTypes(), label, depth);
    if (type.isStringLiteralType() || type.isNumberLiteralType()) return type.value;
    const primitive = PRIMITIVES.find(([flags]) => type.flags & flags);
    if (primitive) return primitive[1];
    if (type.isIntersectionType()) {
      const branded = (await type.getTypes()).find((part) => part.flags & TypeFlags.Primitive);
      if (branded) return this.of(branded, label, depth);
    } else if (!type.isObjectType()) {
      const constraint = type.flags & TypeFlags.Instantiable ? await checker.getBaseConstraintOfType(type) : undefined;
      return constraint && constraint.id !== type.id ? this.of(constraint, label, depth + 1) : ANYTHING;
    }
    return this.ofObject(type, label, depth);
  }

  /** Null and undefined are left out, since a translation that works for the other values works for them. */
  private async ofUnion(members: readonly Type[], label: string, depth: number): Promise<unknown> {
    const present = members.filter(({ flags }) => !(flags & (TypeFlags.Null | TypeFlags.VoidLike)));
    const [first = null, ...others] = await Promise.all(present.map((member) => this.of(member, label, depth)));
    const kind = scalarKindOf(first);
    return others.every((other) => kind && typeof other === typeof first && scalarKindOf(other)) ? first : ANYTHING;
  }

  private async ofObject(type: Type, label: string, depth: number): Promise<unknown> {
    const { checker } = this.typed;
    const name = (await type.getSymbol())?.name ?? "";
    if (BUILT_INS.has(name)) return BUILT_INS.get(name);
    const inner = (member: Type | undefined): Promise<unknown> => this.of(member, label, depth + 1);
    if (type.isTypeReference() && (/^(Readonly)?(Array|Set|Map)$/.test(name) || type.isTupleType())) {
      const items = await Promise.all((await checker.getTypeArguments(type)).map(inner));
      return name.endsWith("Map")
        ? new Map([items as [unknown, unknown]])
        : name.endsWith("Set")
          ? new Set(items)
          : items;
    }

    const properties = await type.getProperties();
    const rows = properties.find(keyedBy("rows"));
    if (rows) {
      const row = await this.ofRow(await checker.getTypeOfSymbol(rows), label, 0);
      if (name !== "Table") return queryStandIn({ kind: "standIn", label, row });
      return row instanceof RowStandIn ? queryStandIn({ kind: "table", table: row.table }) : ANYTHING;
    }
    if (properties.some(keyedBy("iterator"))) return [ANYTHING];
    if ((await type.getCallSignatures()).length > 0) return () => {};
    const isOpen =
      properties.length === 0 || properties.length > MOST_PROPERTIES || (await type.getIndexInfos()).length > 0;
    return isOpen ? ANYTHING : this.ofMembers(properties, inner);
  }

  private async ofMembers(properties: readonly TypeSymbol[], of: (type: Type) => Promise<unknown>): Promise<object> {
    const named = properties.filter(({ name }) => !name.startsWith("__@"));
    const types = named.length > 0 ? await this.typed.checker.getTypeOfSymbol(named) : [];
    return Object.fromEntries(await Promise.all(named.map(async ({ name }, index) => [name, await of(types[index]!)])));
  }

  /** In what a query gives, unlike in a value from outside, a table's row still has its associations. */
  private async ofRow(given: Type, label: string, depth: number): Promise<unknown> {
    const { checker } = this.typed;
    const type = await given.getNonNullableType();
    const properties = type.isObjectType() ? await type.getProperties() : [];
    const link = properties.find(keyedBy("associated"));
    if (!link) {
      const plain = await this.of(type, label, MOST_DEPTH);
      const isRecord = Object.getPrototypeOf(plain ?? 0) === Object.prototype && depth < MOST_DEPTH;
      return isRecord ? this.ofMembers(properties, (member) => this.ofRow(member, label, depth + 1)) : plain;
    }

    const row = await (await checker.getTypeOfSymbol(link)).getNonNullableType();
    const mark = (await row.getProperties()).find(keyedBy("origin"));
    const origin = mark && (await checker.getTypeOfSymbol(mark));
    const [modelType, name] = await Promise.all(
      ["model", "table"].map((key) => origin && checker.getTypeOfPropertyOfType(origin, key)),
    );
    if (!modelType || !name?.isStringLiteralType()) return ANYTHING;
    if (!this.models.has(modelType.id))
      this.models.set(modelType.id, new ModelReader(modelType, this.words, this.typed));
    const table = await this.models.get(modelType.id)!.table(name.value);
    this.model ??= table?.model;
    return table ? new RowStandIn(table) : ANYTHING;
  }
}
