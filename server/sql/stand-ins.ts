// Makes up a value of each type, for the translator to work on in place of the real one.
import { TypeFlags, type Symbol as TypeSymbol, type Type } from "typescript/async";
import type { LambdaSite } from "../../compiler/tree/lambda.js";
import type { Model } from "../../sql/model.js";
import { ANYTHING, LAMBDA, partsOf, RowStandIn } from "../../sql/recipe.js";
import { queryStandIn } from "../../sql/rehearse.js";
import { routineFunctions } from "../../sql/routines.js";
import { scalarKindOf } from "../../sql/values/parameters.js";
import type { TypedFile } from "../typed/typed-file.js";
import { siteOf } from "./functions.js";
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
  ...[Number, String, Boolean, BigInt, Date, Set, Array].map(
    (global) => [`${global.name}Constructor`, global] as const,
  ),
]);

const MOST_DEPTH = 3;
const MOST_PROPERTIES = 60;
const MOST_LABEL = 40;

/** The checker calls a property whose key is a symbol `__@name@id`. */
const keyedBy = (name: string) => (property: TypeSymbol) => property.name.startsWith(`__@${name}@`);

/** The names of the symbols that a type has as keys. */
export async function marksOf(type: Type): Promise<string[]> {
  return (await type.getProperties()).flatMap(({ name }) => /^__@(\w+)@/.exec(name)?.[1] ?? []);
}

/** A function of which the type alone says no more. */
export const SOME_FUNCTION = (): void => {};
const FROM = Object.assign(() => {}, { [Symbol.for("linqua.from")]: true });

/** The stand-in for another query as one that is sorted. Any other value is itself. */
export function inSomeOrder(value: unknown): unknown {
  const source = partsOf(value)?.recipe;
  if (source?.kind !== "standIn") return value;
  const lambda = siteOf("() => key") as LambdaSite;
  const rehearsal = { standIn: () => 1, report() {} };
  const key = { [LAMBDA]: { ...lambda, values: [], outside: {}, rehearsal } };
  return queryStandIn({ kind: "method", name: "orderBy", source, arguments: [key] });
}

export class StandIns {
  /** The model of the first table that was met. */
  model: Model | undefined;
  private readonly models = new Map<number, ModelReader>();

  /** `words` are the names of members that the query has. */
  constructor(
    private readonly typed: TypedFile,
    private readonly words: ReadonlySet<unknown>,
  ) {}

  /** Whether `words` has since come to hold an association that a table was read without. */
  get isOutdated(): boolean {
    return [...this.models.values()].some(({ omitted }) => [...omitted].some((name) => this.words.has(name)));
  }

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
    const symbol = await type.getSymbol();
    const name = symbol?.name ?? "";
    if (name === "from" && symbol!.declarations.some(({ path }) => path.includes("/dist/types/runtime/"))) return FROM;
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
      if (!name.endsWith("Table")) return queryStandIn({ kind: "standIn", label: shortened(label), row });
      return row instanceof RowStandIn ? queryStandIn({ kind: "table", table: row.table }) : ANYTHING;
    }
    if (properties.some(keyedBy("iterator"))) return [ANYTHING];
    const routine = properties.find(keyedBy("routine"));
    if (routine) return this.ofRoutine(await checker.getTypeOfSymbol(routine));
    if ((await type.getCallSignatures()).length > 0) {
      // Only where a function is named can its declaration be found.
      const isMarked = properties.some(keyedBy("quoted")) || properties.some(keyedBy("native"));
      return depth > 0 && isMarked ? ANYTHING : SOME_FUNCTION;
    }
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
    const origin = mark && (await this.inModel(await checker.getTypeOfSymbol(mark), "table"));
    const table = await origin?.reader.table(origin.name);
    this.model ??= table?.model;
    return table ? new RowStandIn(table) : ANYTHING;
  }

  private async ofRoutine(mark: Type): Promise<unknown> {
    const origin = await this.inModel(await mark.getNonNullableType(), "name");
    const model = await origin?.reader.withRoutine(origin.name);
    this.model ??= model;
    return (model && routineFunctions(queryStandIn, model)[origin!.name]) ?? ANYTHING;
  }

  /** Reads a mark such as `{ model: typeof model; table: "orders" }`. */
  private async inModel(mark: Type, key: string): Promise<{ reader: ModelReader; name: string } | undefined> {
    const [model, name] = await Promise.all(
      ["model", key].map((it) => this.typed.checker.getTypeOfPropertyOfType(mark, it)),
    );
    if (!model || !name?.isStringLiteralType()) return undefined;
    if (!this.models.has(model.id)) this.models.set(model.id, new ModelReader(model, this.words, this.typed));
    return { reader: this.models.get(model.id)!, name: name.value };
  }
}

function shortened(label: string): string {
  const line = label.replace(/\s+/g, " ");
  return line.length > MOST_LABEL ? `${line.slice(0, MOST_LABEL)}…` : line;
}
