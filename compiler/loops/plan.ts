// Writes a query's clauses as nested loops. Only a sort or a grouping, which need every row, ends one nest of loops
// and starts another.
import type {
  Binding,
  Clause,
  GroupClause,
  JoinClause,
  OrderByClause,
  Query,
  RangeVariable,
  SliceClause,
  SliceWhileClause,
} from "../../grammar/index.js";
import { WHOLE, writeGrouping } from "./grouping.js";
import { Nest, NO_LIMIT } from "./nest.js";
import type { Parts } from "./parts.js";

/** The code of a `Plan`, or of an `AsyncPlan`. */
export function writePlan(query: Query, parts: Parts): string {
  const writer = new PlanWriter(parts);
  query.clauses.forEach((clause, index) => {
    // These two stop a debugger once they have declared their variable, since there is no other to see.
    const stopsAfter = index === 0 || clause.kind === "Into";
    if (!stopsAfter) writer.stop(clause);
    writer.write(clause, index === 0);
    if (stopsAfter) writer.stop(clause);
  });
  return writer.finish();
}

class PlanWriter {
  /** The functions that run the finished nests, and that build joins' tables. */
  private readonly functions: string[] = [];
  private count = 0;
  private nest = this.newNest();
  private visible: RangeVariable[] = [];
  /** The value of the latest `select` or `group`. */
  private result = "";
  private readonly $: string;

  constructor(private readonly parts: Parts) {
    this.$ = parts.runtime;
  }

  stop(clause: Clause): void {
    if (this.parts.debug) this.nest.lines.push(this.parts.stop(clause, this.visible));
  }

  write(clause: Clause, isFirst: boolean): void {
    const { parts, nest } = this;
    switch (clause.kind) {
      case "From": {
        const source = isFirst ? parts.source(clause, clause.source) : parts.innerSource(clause, clause.source);
        if (!isFirst) nest.needsAll();
        return this.bind(clause.binding, this.loopOver(nest, source, isFirst ? nest.wanted : NO_LIMIT));
      }
      case "Let":
        return this.bind(clause.binding, parts.kept(clause.value));
      case "Where":
        return this.keepIf(parts.value("where", clause.condition));
      case "Slice":
        return this.slice(clause);
      case "SliceWhile":
        return this.sliceWhile(clause);
      case "Distinct": {
        const seen = this.state("seen", `new ${this.$}.KeyTable()`);
        return this.keepIf(`${seen}.add(${clause.key ? parts.value("key", clause.key) : this.result})`);
      }
      case "Join":
        return this.join(clause);
      case "OrderBy":
        return this.orderBy(clause);
      case "Select":
        return this.give(parts.value("select", clause.value));
      case "Group":
        return this.group(clause);
      case "Into":
        return this.bind(clause.binding, this.result);
      default:
        return clause satisfies never;
    }
  }

  finish(): string {
    const { nest, result, parts } = this;
    const pulling = nest.around(`yield ${result};`, "limit");
    const asksReader = pulling.includes(WHOLE);
    const members = [`${parts.async ? "async " : ""}*rows(limit${asksReader ? `, ${WHOLE}` : ""}) {\n${pulling}\n}`];
    if (!parts.async) {
      const pushing = nest.around(`if (!sink.push(${result})) return false;`, "limit");
      const each = this.define("each", ["sink", "limit"], `${pushing}\nreturn true;`)("sink", "limit");
      members.unshift(`each(sink, limit) { ${asksReader ? `const ${WHOLE} = sink.inert; ` : ""}return ${each}; }`);
    }
    return `{\n${[...this.functions, `return { text: ${parts.text}, ${members.join(", ")} };`].join("\n")}\n}`;
  }

  private fresh(role: string): string {
    return `${role}$${this.count++}`;
  }

  private newNest(): Nest {
    return new Nest(`${this.fresh("")}$`);
  }

  /**
   * Declares a function, and returns what writes a call of it. It is also handed the parts that it calls, since an
   * engine checks a parameter once for a loop, but a captured variable once for each row.
   */
  private define(
    role: string,
    parameters: readonly string[],
    body: string,
    frameName?: string,
  ): (...values: string[]) => string {
    const name = this.fresh(role);
    const { async, names } = this.parts;
    const handed = [...names.filter((part) => body.includes(`${part}(`)), ...(body.includes(WHOLE) ? [WHOLE] : [])];
    const [modifier, rest] = [async ? "async " : "", `(${[...parameters, ...handed].join(", ")}) {\n${body}\n}`];
    const key = JSON.stringify(frameName);
    this.functions.push(
      frameName ? `const ${name} = { ${modifier}${key}${rest} }[${key}];` : `${modifier}function ${name}${rest}`,
    );
    return (...values) => `${async ? "await " : ""}${name}(${[...values, ...handed].join(", ")})`;
  }

  private constant(nest: Nest, role: string, value: string): string {
    const name = this.fresh(role);
    nest.lines.push(`const ${name} = ${value};`);
    return name;
  }

  /** A variable that lasts for one reading. */
  private state(role: string, value?: string): string {
    const name = this.fresh(role);
    this.nest.setup.push(value ? `let ${name} = ${value};` : `let ${name};`);
    return name;
  }

  /** Opens a loop, and returns the name of its index. */
  private loopUpTo(nest: Nest, end: string): string {
    const index = this.fresh("index");
    nest.open(`for (let ${index} = 0; ${index} < ${end}; ${index}++)`);
    return index;
  }

  /** Opens a loop, and returns the code for its element. */
  private loopOverArray(nest: Nest, array: string): string {
    return `${array}[${this.loopUpTo(nest, `${array}.length`)}]`;
  }

  private loopOver(nest: Nest, source: string, limit: string): string {
    if (this.parts.async) {
      const row = this.fresh("row");
      nest.open(`for await (const ${row} of ${source}.rows(${limit}))`);
      return row;
    }
    // An array is one batch and anything else is batches of one row, so a single indexed loop serves both.
    const rows = this.constant(nest, "rows", source);
    const batch = this.fresh("batch");
    nest.open(`for (const ${batch} of ${this.$}.isArray(${rows}) ? [${rows}] : ${this.$}.singly(${rows}, ${limit}))`);
    return this.loopOverArray(nest, batch);
  }

  private bind(binding: Binding, value: string): void {
    const variables = this.parts.declaredIn(binding);
    this.declare(this.nest, binding, binding.kind === "Identifier" ? value : this.parts.destructured(binding, value));
    this.visible.push(...variables);
  }

  /** For a pattern, `value` is the array of its variables' values. */
  private declare(nest: Nest, binding: Binding, value: string, mayBeAbsent = false): void {
    const names = this.parts.declaredIn(binding).map((variable) => this.parts.nameOf(variable));
    if (binding.kind === "Identifier") return void nest.lines.push(`const ${names[0]} = ${value};`);
    const values = this.constant(nest, "values", mayBeAbsent ? `${value} ?? []` : value);
    nest.lines.push(...names.map((name, index) => `const ${name} = ${values}[${index}];`));
  }

  /** As in a chain, a result is worked out even if a later clause drops it. */
  private give(result: string): void {
    this.result = this.constant(this.nest, "result", result);
    this.visible = [];
  }

  private keepIf(condition: string): void {
    this.nest.open(`if (${condition})`);
    this.nest.needsAll();
  }

  private slice(clause: SliceClause): void {
    const { nest } = this;
    const count = this.parts.count(clause);
    const left = this.state("left", count);
    if (clause.operator === "skip") {
      nest.open(`if (${left} > 0) ${left}--; else`);
      return nest.needs((results) => `${count} + ${results}`);
    }
    nest.emptyIf.push(`${count} === 0`);
    // It leaves as soon as the last row has been dealt with, and not when the next one comes.
    nest.open("", `if (--${left} === 0) ${nest.leave} `);
    nest.needs((results) => `${this.$}.least(${count}, ${results})`);
  }

  private sliceWhile({ operator, condition }: SliceWhileClause): void {
    const holds = this.parts.value("while", condition);
    if (operator === "take") this.nest.lines.push(`if (!${holds}) ${this.nest.leave}`);
    else this.keepIf(`!(${this.state("skipping", "true")} &&= ${holds})`);
  }

  private join(clause: JoinClause): void {
    const { parts, nest, $ } = this;
    const { binding, into } = clause;
    const inner = this.newNest();
    const row = this.constant(inner, "row", this.loopOver(inner, parts.source(clause, clause.source), NO_LIMIT));
    const bound = binding.kind === "Identifier" ? row : this.constant(inner, "bound", parts.destructured(binding, row));
    this.declare(inner, binding, bound);
    const outerKey = parts.value("key", clause.outerKey);
    const fill = inner.around(`table.add(${parts.value("key", clause.innerKey)}, ${into ? row : bound});`);
    const build = this.define("build", [], `const table = new ${$}.Buckets();\n${fill}\nreturn table;`);

    // As in C#, the inner source is not read until there is an outer row.
    const table = this.state("table");
    const bucket = this.constant(nest, "bucket", `(${table} ??= ${build()}).match(${outerKey})`);
    if (into) return this.bind(into, `${$}.arrayQuery(${table}.rows(${bucket}))`);
    const size = this.constant(nest, "size", `${table}.size(${bucket})${clause.left ? " || 1" : ""}`);
    if (!clause.left) nest.needsAll();
    this.declare(nest, binding, `${table}.row(${bucket}, ${this.loopUpTo(nest, size)})`, clause.left);
    this.visible.push(...parts.declaredIn(binding));
  }

  /** Each variable that is used later has a column, so no record is made for a row. */
  private orderBy(clause: OrderByClause): void {
    const { parts, nest } = this;
    const keys: string[] = [];
    const directions: string[] = [];
    for (const { key, comparer, descending } of clause.orderings) {
      keys.push(this.constant(nest, "key", parts.value("key", key)));
      directions.push(`${parts.async ? "await " : ""}${parts.direction(key, comparer, descending)}`);
    }
    const carried = this.visible
      .filter(({ references }) => parts.debug || references.some(({ start }) => start >= clause.end))
      .map((variable) => ({ name: parts.nameOf(variable), column: this.fresh("column") }));
    const columns = carried.map(({ column }) => column);
    const store = carried.map(({ name, column }) => ` ${column}.set(slot, ${name});`).join("");
    const body = [
      `const sorter = new ${this.$}.Sorter([${directions.join(", ")}], limit);`,
      ...columns.map((column) => `const ${column} = new ${this.$}.Column();`),
      nest.around(`if (sorter.admits(${keys[0]})) { const slot = sorter.add([${keys.join(", ")}]);${store} }`),
      `return [${["sorter.order()", ...columns].join(", ")}];`,
    ];
    const sort = this.define("sort", ["limit"], body.join("\n"), parts.frameName(clause));

    const sorted = (this.nest = this.newNest());
    sorted.setup.push(`const [${["order", ...columns].join(", ")}] = ${sort(sorted.wanted)};`);
    const slot = this.constant(sorted, "slot", this.loopOverArray(sorted, "order"));
    sorted.lines.push(...carried.map(({ name, column }) => `const ${name} = ${column}.get(${slot});`));
  }

  private group(clause: GroupClause): void {
    const group = this.define("group", [], writeGrouping(clause, this.nest, this.parts));
    this.nest = this.newNest();
    this.give(this.loopOverArray(this.nest, this.state("groups", group())));
  }
}
