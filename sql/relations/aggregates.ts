// Folds a sequence into one value: in its group's own GROUP BY where that is possible, and else in a subquery.
import { referencesOf } from "../statement/references.js";
import { orderList, type Ordering, type Select } from "../statement/select.js";
import {
  allOf,
  FALSE,
  native,
  NULL,
  ONE,
  spelled,
  sql,
  subquery,
  TRUE,
  when,
  ZERO,
  type Sql,
  type Template,
} from "../statement/sql.js";
import { blanksOf, codeOf, isBlank } from "../values/absence.js";
import { asFloat, INFINITY, toNumber } from "../values/arithmetic.js";
import { not } from "../values/conditions.js";
import { asKind, comparable, isJson, JSON_KINDS, toDocument } from "../values/json.js";
import { property } from "../values/properties.js";
import { refuse } from "../values/refusal.js";
import { collated, fromStored, storedForm } from "../values/storage.js";
import {
  ANY,
  describe,
  isAny,
  isNumber,
  scalar,
  type Blank,
  type Condition,
  type Members,
  type Scalar,
  type Sequence,
  type Value,
} from "../values/values.js";

export interface Folding {
  /** One call of an aggregate function. If `ordered`, its last argument is followed by the order of the rows. */
  call(name: Template, operands: readonly Sql[], ordered?: boolean): Sql;
  /** Whether there may be no rows at all. */
  isEmpty(): Sql;
}

export function fold<Result>(source: Sequence, use: (element: Value, folding: Folding) => Result): Result {
  const inGroup = source.members && foldInGroup(source.members(), use);
  if (inGroup) return inGroup.result;

  const rows = source.open();
  const select = rows.select.unpaged();
  let wrapper: Select | undefined;
  return use(rows.element, {
    isEmpty: () => sql("not exists $0", subquery(select, ONE)),
    call(name, operands, ordered) {
      const orderBy = ordered ? select.orderBy : [];
      const isOuter = (parts: readonly Sql[]): boolean => {
        const references = referencesOf(parts);
        return references.length > 0 && !references.some(({ owner }) => owner.isWithin(select));
      };
      if (!isOuter(operands) && !isOuter(orderBy.map(({ key }) => key))) {
        const direct = subquery(select, aggregateCall(name, operands, orderBy), true);
        if (orderBy.length === 0) return direct;

        select.feedsInOrder = true;
        return native(
          "orderedAggregate",
          subquery((wrapper ??= select.wrap()), aggregateCall(name, operands, []), true),
          direct,
        );
      }
      // An aggregate of outer columns alone would belong to the outer select.
      const exported = (part: Sql): Sql => (part.varies ? select.output(part) : part);
      const order = orderBy.map((ordering) => ({ ...ordering, key: exported(ordering.key), time: undefined }));
      return subquery((wrapper ??= select.wrap()), aggregateCall(name, operands.map(exported), order), true);
    },
  });
}

function foldInGroup<Result>(
  { select, element, filter, orderBy }: Members,
  use: (element: Value, folding: Folding) => Result,
): { result: Result } | undefined {
  let fits = true;
  const condition = allOf(filter);
  const call: Folding["call"] = (name, operands, ordered) => {
    const bare = aggregateCall(name, operands, ordered ? orderBy : []);
    const filtered = condition === TRUE ? bare : sql("$0 filter (where $1)", bare, condition);
    fits &&= referencesOf([filtered]).every(
      ({ owner, piece }) => owner.isWithin(select) && !(owner === select && piece.kind === "output" && piece.aggregate),
    );
    return fits ? select.output(filtered, { aggregate: true }) : NULL;
  };
  const result = use(element, { call, isEmpty: () => (condition === TRUE ? FALSE : sql("$0 = 0", call("count", []))) });
  return fits ? { result } : undefined;
}

function aggregateCall(name: Template, operands: readonly Sql[], orderBy: readonly Ordering[]): Sql {
  const list = operands.map((_, index) => `$${index}`).join(", ") || "*";
  const write = (word: string): string =>
    `${word}(${list}${orderBy.length > 0 ? ` order by $${operands.length}` : ""})`;
  const template: Template = typeof name === "string" ? write(name) : (dialect) => write(name(dialect));
  return sql(template, ...operands, orderList(orderBy));
}

export function count(source: Sequence): Scalar {
  const members = source.distinctOf?.members?.();
  const element = members && byKey(members.element);
  const inGroup = element?.kind === "scalar" && foldInGroup({ ...members!, element }, countDistinct);
  if (inGroup) return inGroup.result;
  return fold(source, (_, { call }) => scalar("integer", call("count", [])));
}

/** A row as its key, where one column tells rows apart. */
function byKey(value: Value): Value {
  if (value.kind !== "composite" || (value.presence?.blanks.length ?? 0) > 1) return value;
  const [key, ...others] = value.table?.definition.key ?? [];
  return key === undefined || others.length > 0 ? value : property(value, key);
}

/** SQL does not count NULL, which may stand for several values. */
function countDistinct(element: Value, { call }: Folding): Scalar {
  const value = element as Scalar;
  const blanks = value.blanks.map((kind) =>
    sql("coalesce($0, 0)", call("max", [when(isBlank(value, [kind]).sql, ONE)])),
  );
  const key = storedForm(value, "key") ?? comparable(value);
  const others = value.type === "none" ? ZERO : call("count", [sql("distinct $0", key)]);
  return scalar(
    "integer",
    blanks.reduce((total, one) => sql("$0 + $1", total, one), others),
  );
}

/** As `Math.min(...source)` and `Math.max(...source)`. */
export function spreadExtreme(name: "min" | "max", source: Sequence): Scalar {
  return fold(source, (element, { call }) => {
    if (isAny(element)) return ANY;
    const number = toNumber(element);
    const found = sql(`coalesce($0, ${name === "max" ? "-" : ""}$1)`, call(name, [asFloat(number)]), INFINITY);
    if (number.blanks.length === 0) return scalar("float", found);
    return scalar("float", when(sql("$0 = $1", call("count", []), call("count", [number.sql])), found), ["nan"]);
  });
}

export function exists(source: Sequence): Condition {
  const isEmpty = source.members && foldInGroup(source.members(), (_, folding) => folding.isEmpty());
  if (isEmpty) return not({ sql: isEmpty.result });
  const test = sql("exists $0", subquery(source.open().select, ONE));
  return { sql: test, negation: sql("not $0", test) };
}

export type Aggregate = "sum" | "min" | "max" | "average";

export function aggregate(name: Aggregate, source: Sequence): Scalar {
  return fold(source, (element, folding) => {
    if (isAny(element)) return ANY;
    const isDocument = isJson(element) && !element.stored?.column.items;
    const value =
      isDocument && (name === "min" || name === "max")
        ? element
        : checked(name, isDocument ? numberIn(element) : element);
    // NaN is NULL here, which SQL would skip.
    const isNaN = isBlank(value, ["nan"]).sql;
    const hasNaN = isNaN === FALSE ? FALSE : sql("$0 > 0", folding.call("count", [when(isNaN, ONE)]));
    const unlessNaN = (result: Sql): Sql => (name === "max" ? result : when(not({ sql: hasNaN }).sql, result));
    const nan: Blank[] = hasNaN === FALSE ? [] : ["nan"];
    if (name === "sum")
      return scalar(value.type, unlessNaN(sql("coalesce($0, 0)", folding.call("sum", [value.sql]))), nan);

    const isEmpty = folding.isEmpty();
    const allNull: Blank[] = value.blanks.some((kind) => kind !== "nan") ? ["null"] : [];
    const which = (): Sql => when(isEmpty, codeOf("empty"), when(hasNaN, codeOf("nan"), codeOf("null")));
    const blanks = blanksOf([isEmpty === FALSE ? [] : ["empty"], allNull, nan], which);
    const result = name === "average" ? average(value, folding) : extreme(name, value, folding);
    if (element.kind === "scalar" && element.type === "none") return { ...scalar("none", NULL), ...blanks };
    return { ...result, sql: unlessNaN(result.sql), ...blanks };
  });
}

function numberIn(json: Scalar): Scalar {
  return {
    ...asKind(json, "float"),
    blanks: json.blanks.includes("nan") ? json.blanks : ["null"],
    which: json.blanks.includes("nan") ? json.which : undefined,
  };
}

function checked(name: Aggregate, element: Value): Scalar {
  if (element.kind === "scalar") {
    const { type } = element;
    if (type === "none") return { ...element, type: "integer", sql: sql("cast(null as integer)") };
    if (isNumber(type) || type === "bigint" || type === "decimal") return element;
    if ((name === "min" || name === "max") && ["string", "date", "boolean"].includes(type)) return element;
  }
  const need = name === "min" || name === "max" ? "values that have an order" : "numbers";
  refuse(`'${name}' needs ${need}, but each element is ${describe(element)}.`, "Select one of its members.");
}

function average(value: Scalar, { call }: Folding): Scalar {
  const mean = scalar(value.type, call("avg", [value.sql]));
  return value.type === "decimal" ? mean : scalar("float", native("mean", mean.sql, asFloat(mean)));
}

function extreme(name: "min" | "max", value: Scalar, folding: Folding): Scalar {
  const { call } = folding;
  if (isJson(value)) {
    const kinds = name === "max" ? JSON_KINDS : JSON_KINDS.toReversed();
    const documents = kinds.map((kind) => toDocument(extreme(name, asKind(value, kind), folding)));
    return scalar("json", sql("cast(coalesce($0, $1, $2) as text)", ...documents));
  }
  const order = value.type === "date" && storedForm(value, "order");
  if (order) return fromStored(call(name, [order]), value.stored!.column);
  return scalar(
    value.type,
    call(value.type === "boolean" ? spelled(`${name}OfBooleans`) : name, [collated(value) ?? value.sql]),
  );
}
