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
} from "../../grammar/index.js";
import type { Parts } from "./translator.js";

/** The code of a `Plan`, or of an `AsyncPlan`. */
export function writePlan(query: Query, parts: Parts): string {
  const writer = new PlanWriter(parts);
  query.clauses.forEach((clause, index) => writer.write(clause, index === 0, query.clauses[index + 1]));
  return writer.finish();
}

/** Loops that have been opened, with the place for the next clause innermost. */
class Nest {
  /** Declarations that stand before the loops. */
  readonly setup: string[] = [];
  readonly lines: string[] = [];
  depth = 0;
  /** Whether every row of the outermost loop gives a result, so that `n` results need no more than `n` of them. */
  keepsRows = true;

  /** `input` declares what the loops read, given the code for the most rows that they will need. */
  constructor(private readonly input: (limit: string) => string = () => "") {}

  open(head: string): void {
    this.lines.push(`${head} {`);
    this.depth++;
  }

  around(innermost: string, limit: string): string {
    const input = this.input(this.keepsRows ? limit : NO_LIMIT);
    return [input, ...this.setup, ...this.lines, innermost, "}".repeat(this.depth)].filter(Boolean).join("\n");
  }
}

// The user's scope might hide `Infinity` and `undefined`.
const NO_LIMIT = "1 / 0";

class PlanWriter {
  /** The functions that run the finished nests, and that build joins' tables. */
  private readonly functions: string[] = [];
  private nest = new Nest();
  private visible: RangeVariable[] = [];
  /** The value of the latest `select` or `group`. */
  private result = "";
  private count = 0;
  private readonly $: string;

  constructor(private readonly parts: Parts) {
    this.$ = parts.runtime;
  }

  write(clause: Clause, isFirst: boolean, next: Clause | undefined): void {
    const { parts, nest } = this;
    switch (clause.kind) {
      case "From": {
        const source = isFirst ? parts.source(clause, clause.source) : parts.innerSource(clause, clause.source);
        nest.keepsRows &&= isFirst;
        return this.bind(clause.binding, this.loopOver(nest, source));
      }
      case "Let":
        return this.bind(clause.binding, parts.kept(clause.value));
      case "Where":
        nest.lines.push(`if (!${parts.value("where", clause.condition)}) continue;`);
        nest.keepsRows = false;
        return;
      case "Join":
        return this.join(clause);
      case "OrderBy":
        return this.orderBy(clause);
      case "Select":
        this.result = parts.value("select", clause.value);
        return;
      case "Group":
        return this.group(clause, next?.kind === "Into" && parts.isOnlyCounted(next.binding));
      case "Into":
        this.visible = [];
        return this.bind(clause.binding, this.result);
    }
  }

  finish(): string {
    const { nest, result } = this;
    const rows = `*rows(limit) {\n${nest.around(`yield ${result};`, "limit")}\n}`;
    let plan = `{ async ${rows} }`;
    if (!this.parts.async) {
      const loops = nest.around(`if (!sink.push(${result})) return false;`, "limit");
      plan = `{ each: (sink, limit) => ${this.define("each", ["sink", "limit"], `${loops}\nreturn true;`)("sink", "limit")}, ${rows} }`;
    }
    return `{\n${[...this.functions, `return ${plan};`].join("\n")}\n}`;
  }

  private fresh(role: string): string {
    return `${role}$${this.count++}`;
  }

  /**
   * Declares a function, and returns what writes a call of it. It is also handed the parts that it calls, since an
   * engine checks a parameter once for a loop, but a captured variable once for each row.
   */
  private define(role: string, parameters: readonly string[], body: string): (...values: string[]) => string {
    const name = this.fresh(role);
    const { async, names } = this.parts;
    const called = names.filter((part) => body.includes(`${part}(`));
    this.functions.push(
      `${async ? "async " : ""}function ${name}(${[...parameters, ...called].join(", ")}) {\n${body}\n}`,
    );
    return (...values) => `${async ? "await " : ""}${name}(${[...values, ...called].join(", ")})`;
  }

  private constant(nest: Nest, role: string, value: string): string {
    const name = this.fresh(role);
    nest.lines.push(`const ${name} = ${value};`);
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

  private loopOver(nest: Nest, source: string): string {
    if (this.parts.async) {
      const row = this.fresh("row");
      nest.open(`for await (const ${row} of ${source}.rows(${NO_LIMIT}))`);
      return row;
    }
    // An array is one batch and anything else is batches of one row, so a single indexed loop serves both.
    const rows = this.constant(nest, "rows", source);
    const batch = this.fresh("batch");
    nest.open(`for (const ${batch} of ${this.$}.isArray(${rows}) ? [${rows}] : ${this.$}.singly(${rows}))`);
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

  private join(clause: JoinClause): void {
    const { parts, nest, $ } = this;
    const { binding, into } = clause;
    const inner = new Nest();
    const row = this.constant(inner, "row", this.loopOver(inner, parts.source(clause, clause.source)));
    const bound = binding.kind === "Identifier" ? row : this.constant(inner, "bound", parts.destructured(binding, row));
    this.declare(inner, binding, bound);
    const outerKey = parts.value("key", clause.outerKey);
    const fill = inner.around(`table.add(${parts.value("key", clause.innerKey)}, ${into ? row : bound});`, NO_LIMIT);
    const build = this.define("build", [], `const table = new ${$}.Buckets();\n${fill}\nreturn table;`);

    // As in C#, the inner source is not read until there is an outer row.
    const table = this.fresh("table");
    nest.setup.push(`let ${table};`);
    const bucket = this.constant(nest, "bucket", `(${table} ??= ${build()}).match(${outerKey})`);
    if (into) return this.bind(into, `${$}.arrayQuery(${table}.rows(${bucket}))`);
    const size = this.constant(nest, "size", `${table}.size(${bucket})${clause.left ? " || 1" : ""}`);
    nest.keepsRows &&= clause.left;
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
      directions.push(`${parts.async ? "await " : ""}${parts.direction(comparer, descending)}`);
    }
    const carried = this.visible
      .filter(({ references }) => references.some(({ start }) => start >= clause.end))
      .map((variable) => ({ name: parts.nameOf(variable), column: this.fresh("column") }));
    const columns = carried.map(({ column }) => column);
    const store = carried.map(({ name, column }) => ` ${column}.set(slot, ${name});`).join("");
    const sort = this.define(
      "sort",
      ["limit"],
      [
        `const sorter = new ${this.$}.Sorter([${directions.join(", ")}], limit);`,
        ...columns.map((column) => `const ${column} = new ${this.$}.Column();`),
        nest.around(
          `if (sorter.admits(${keys[0]})) { const slot = sorter.add([${keys.join(", ")}]);${store} }`,
          NO_LIMIT,
        ),
        `return [${["sorter.order()", ...columns].join(", ")}];`,
      ].join("\n"),
    );

    this.nest = new Nest((limit) => `const [${["order", ...columns].join(", ")}] = ${sort(limit)};`);
    const slot = this.constant(this.nest, "slot", this.loopOverArray(this.nest, "order"));
    this.nest.lines.push(...carried.map(({ name, column }) => `const ${name} = ${column}.get(${slot});`));
  }

  private group(clause: GroupClause, isOnlyCounted: boolean): void {
    const { parts, $ } = this;
    const element = parts.value("element", clause.element);
    const fill = this.nest.around(`table.add(${parts.value("key", clause.key)}, ${element});`, NO_LIMIT);
    const kind = isOnlyCounted ? "Tallies" : "Buckets";
    const group = this.define("group", [], `const table = new ${$}.${kind}();\n${fill}\nreturn table;`);
    const table = this.fresh("table");
    this.nest = new Nest(() => `const ${table} = ${group()};`);
    this.result = isOnlyCounted
      ? this.loopOverArray(this.nest, `${table}.groups`)
      : `${$}.groupAt(${table}, ${this.loopUpTo(this.nest, `${table}.keys.length`)})`;
  }
}
