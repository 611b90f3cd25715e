// Making, mapping and filtering a sequence. An element is a value, or the variables that a query has in scope.
import { Select } from "../statement/select.js";
import { TRUE } from "../statement/sql.js";
import type { Condition, Rows, Sequence } from "../values/values.js";

export function sequence<Element>(open: () => Rows<Element>): Sequence<Element> {
  return { kind: "sequence", open };
}

export function only<Element>(element: Element): Sequence<Element> {
  return sequence(() => ({ select: new Select(), element }));
}

export function map<From, To>(source: Sequence<From>, project: (element: From) => To): Sequence<To> {
  const apply = <R extends Rows<From>>(rows: R): R & Rows<To> => ({ ...rows, element: project(rows.element) }) as never;
  const { members } = source;
  return { kind: "sequence", open: () => apply(source.open()), members: members && (() => apply(members())) };
}

/** `learn` gives the element as it is known to be once the condition holds. */
export function where<Element>(
  source: Sequence<Element>,
  test: (element: Element) => Condition,
  learn: (element: Element, condition: Condition) => Element = (element) => element,
): Sequence<Element> {
  const { members } = source;
  return {
    kind: "sequence",
    open() {
      const { select, element } = source.open();
      const condition = test(element);
      const filtered = condition.sql === TRUE ? select : select.unpaged();
      filtered.where.push(condition.sql);
      return { select: filtered, element: learn(element, condition) };
    },
    members:
      members &&
      (() => {
        const all = members();
        const condition = test(all.element);
        return { ...all, element: learn(all.element, condition), filter: [...all.filter, condition.sql] };
      }),
  };
}
