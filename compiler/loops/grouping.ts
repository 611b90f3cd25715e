// Writes the function that reads a nest of loops into groups.
import { unwrap, type Expression, type GroupClause } from "../../grammar/index.js";
import type { Fold } from "./folds.js";
import type { Nest } from "./nest.js";
import type { Parts } from "./parts.js";

/** The plan's variable that says whether its reader takes all the rows before it runs any code of its own. */
export const WHOLE = "whole$";

/** The body of a function that returns the array of groups. */
export function writeGrouping(clause: GroupClause, nest: Nest, parts: Parts): string {
  const $ = parts.runtime;
  const element = parts.value("element", clause.element);
  const key = parts.value("key", clause.key);
  const { setup, number, keptKey } = numbering(clause.key, $);
  const folding = parts.foldingOf(clause);
  const folds = (folding?.folds ?? []).map((fold, index) => writeFold(fold, `fold${index}`, parts));

  const kept = { table: `new ${$}.Buckets()`, groups: `${$}.groupsOf(table)`, step: "" };
  const folded = {
    table: `new ${$}.FoldedGroups([${folds.map(({ name }) => name).join(", ")}])`,
    groups: "table.groups",
    step: folds.map(({ step }) => step).join("\n"),
  };
  const either = {
    table: `${WHOLE} ? ${folded.table} : ${kept.table}`,
    groups: `${WHOLE} ? ${folded.groups} : ${kept.groups}`,
    step: `if (${WHOLE}) {\n${folded.step}\n}`,
  };
  const { table, groups, step } = !folding ? kept : folding.needsWholeReading ? either : folded;
  const add = `const key = ${key}, element = ${element}, group = ${number};\ntable.put(group, ${keptKey}, element);`;
  return [
    ...setup,
    ...folds.map(({ declaration }) => declaration),
    `const table = ${table};`,
    nest.around(`${add}\n${step}`),
    `return ${groups};`,
  ].join("\n");
}

/** What a selector throws is kept for when the value is asked for, which a `where` may see to it never is. */
function writeFold(fold: Fold, name: string, parts: Parts): { name: string; declaration: string; step: string } {
  const { operator } = fold;
  const selector = fold.selector && parts.selector(fold.selector);
  const selected = selector ? `${selector}(element)` : "element";
  // These two take a test, where the others take a value.
  const always = { count: "1", first: "element" }[operator];
  const push = `${always && selector ? `if (${selected}) ` : ""}${name}.push(group, ${always ?? selected});`;
  const kind = operator === "sum" || operator === "count" ? "Totals" : "Fold";
  return {
    name,
    declaration: `const ${name} = new ${parts.runtime}.${kind}("${operator}"${selector ? `, ${selector}` : ""});`,
    step: `if (${name}.isOpen(group)) try { ${push} } catch (error) { ${name}.fail(group, error); }`,
  };
}

/**
 * The code for the number of `key`, and for the key that a new group keeps. A key that is written as a literal is
 * numbered member by member, and only a copy is kept, so that the engine need not make one for each row.
 */
function numbering(written: Expression, $: string): { setup: string[]; number: string; keptKey: string } {
  const setup: string[] = [];
  const numberOf = (value: string): string => {
    const table = `keys${setup.length}`;
    setup.push(`const ${table} = new ${$}.KeyTable();`);
    return `${table}.numberOf(${value}, true)`;
  };
  const literal = unwrap(written);
  const names = membersOf(literal)?.map((name) => JSON.stringify(name));
  if (!names) return { setup, number: numberOf("key"), keptKey: "key" };

  const members = names.map((name) => `key[${name}]`);
  const number = members.map(numberOf).reduce((before, member) => numberOf(`${$}.pair(${before}, ${member})`));
  const properties = names.map((name, index) => `${name}: ${members[index]}`);
  const copy = literal.kind === "Array" ? `[${members.join(", ")}]` : `{ ${properties.join(", ")} }`;
  return { setup: [...setup, "let known = 0;"], number, keptKey: `group === known ? (known++, ${copy}) : null` };
}

const MOST_MEMBERS = 8;

/** Undefined unless every value of the expression is an array or a record with just these members. */
function membersOf(key: Expression): (string | number)[] | undefined {
  let members: (string | number | undefined)[] = [];
  if (key.kind === "Array")
    members = key.elements.map(({ kind }, index) => (kind === "Spread" || kind === "Elision" ? undefined : index));
  if (key.kind === "Object") {
    members = key.properties.map((property) => {
      const isPlain = property.kind === "Property" && (property.form === "value" || property.form === "shorthand");
      const name = isPlain && property.key.kind === "Name" ? property.key.name : undefined;
      // The one sets the prototype, and an asynchronous query would await a key that has the other.
      return name === "__proto__" || name === "then" ? undefined : name;
    });
  }
  const isKnown = members.length > 0 && members.length <= MOST_MEMBERS && !members.includes(undefined);
  return isKnown ? (members as (string | number)[]) : undefined;
}
