// Random queries, and data for them. Every query is valid, and has the holes `${a}`, `${b}`, `${k}` and `${f}`.
import fc from "fast-check";

const value = fc.oneof(
  fc.nat(2),
  fc.constantFrom(null, undefined, NaN, "1", "x"),
  fc.nat(1).map((time) => new Date(time)),
);

export const rows = fc.array(
  fc.record({ n: fc.nat(3), v: value, list: fc.array(fc.nat(3), { maxLength: 3 }) }, { noNullPrototype: true }),
  { maxLength: 6 },
);

interface Variable {
  readonly name: string;
  readonly type: "row" | "optional row" | "number" | "value" | "rows" | "group";
}

/** Writes a query from a list of choices, so that a shorter or smaller list gives a simpler one. */
class Writer {
  private variables: Variable[] = [];
  private names = 0;

  constructor(
    private readonly choices: number[],
    private readonly async: boolean,
  ) {}

  query(): string {
    const clauses = [`from ${this.row()} in \${a}`];
    while (this.choices.length > 8) clauses.push(this.clause());
    const everything = `{ ${this.variables.map(({ name }) => name).join(", ")} }`;
    const end = this.pick(
      () => `select ${everything}`,
      () => `select ${this.key()}`,
      () => `group ${everything} by ${this.key()}`,
    );
    return [...clauses, end + this.afterResult()].join("\n");
  }

  private pick<T>(...options: (() => T)[]): T {
    return options[(this.choices.shift() ?? 0) % options.length]();
  }

  private word(...words: string[]): string {
    return this.pick(...words.map((word) => () => word));
  }

  private declare(type: Variable["type"]): string {
    const name = `x${this.names++}`;
    this.variables.push({ name, type });
    return name;
  }

  private row(): string {
    return this.pick(
      () => this.declare("row"),
      () => this.declare("row"),
      () => `{ n: ${this.declare("number")}, v: ${this.declare("value")} = 9 }`,
    );
  }

  private variable(): Variable {
    return this.pick(...this.variables.map((variable) => () => variable));
  }

  private scalar(): string {
    const { name, type } = this.variable();
    const text = {
      row: () =>
        this.word(
          `${name}.n`,
          `${name}.v`,
          `(from y in ${name}.list where y > \${k} orderby y select y).firstOrDefault()`,
        ),
      "optional row": () => this.word(`${name}?.n`, `${name}?.v`),
      number: () => this.word(name, `${name} % 2`, `(${name} as number) + \${k}`),
      value: () => name,
      rows: () => this.word(`${name}.count()`, `${name}.sum(y => y.n)`),
      group: () =>
        this.word(`${name}.count()`, `${name}.count()`, `JSON.stringify(${name}.key)`, `${name}.firstOrDefault()`),
    }[type]();
    return this.word(text, text, `\${f}(${text})`, this.async ? `(await \${f}(${text}))` : text);
  }

  private key(): string {
    return this.pick(
      () => this.scalar(),
      () => this.scalar(),
      () => `{ p: ${this.scalar()}, q: ${this.scalar()} }`,
      () => `[${this.scalar()}]`,
    );
  }

  private ordering(): string {
    const direction = this.word("", " descending");
    return this.pick(
      () => this.scalar() + direction,
      () =>
        `String(${this.scalar()})${direction} using ${this.word("new Intl.Collator()", "(p, q) => p.length - q.length")}`,
    );
  }

  private join(): string {
    const [outerKey, innerKey] = this.pick(
      () => [this.scalar(), this.word("#.n", "#.v", "${f}(#.n)")],
      () => [`{ p: ${this.scalar()}, q: 1 }`, "{ q: 1, p: #.v }"],
    );
    const on = (name: string) => `${name} in \${b} on ${outerKey} equals ${innerKey.replace("#", name)}`;
    return this.pick(
      () => `join ${on(this.declare("row"))}`,
      () =>
        `join { n: ${this.declare("number")}, v: ${this.declare("value")} = 9 } in \${b} on ${outerKey} equals ${this.variables.at(-2).name}`,
      () => `left join ${on(this.declare("optional row"))}`,
      () => `join ${on("z")} into ${this.declare("rows")}`,
    );
  }

  private slice(): string {
    return `${this.word("take", "skip")} ${this.word("2", "${k}", "3", "${f}(1)", "0", "9")}`;
  }

  private afterResult(): string {
    return this.pick(
      () => "",
      () => "",
      () => "",
      () => ` ${this.slice()}`,
      () => ` distinct${this.afterResult()}`,
    );
  }

  private into(clause: string, binding: () => string): string {
    this.variables = [];
    return `${clause}${this.afterResult()} into ${binding()}`;
  }

  private clause(): string {
    return this.pick(
      () => `where ${this.scalar()}${this.word("", " !== 1", " > 0")}`,
      (text = this.scalar()) => `let ${this.declare("value")} = ${text}`,
      (text = `[${this.scalar()}, ${this.scalar()}]`) =>
        `let [${this.declare("value")}, ${this.declare("value")} = 5] = ${text}`,
      () => this.from(),
      () => this.slice(),
      () => `${this.word("take", "skip")} while ${this.scalar()}${this.word("", " !== 1", " > 0")}`,
      () => `distinct by ${this.key()} /* \${f}(\${k}) */`,
      () => this.join(),
      () => `orderby ${this.ordering()}`,
      () => `orderby ${this.ordering()}, ${this.ordering()}`,
      () => this.into(`group ${this.scalar()} by ${this.key()}`, () => this.declare("group")),
      () => this.into(`select ${this.scalar()}`, () => this.declare("value")),
    );
  }

  private from(): string {
    const { name, type } = this.variable();
    if (type === "row") return `from ${this.declare("number")} in ${name}.list`;
    if (type === "group") return `from ${this.declare("value")} in ${name}`;
    return `from ${this.row()} in ${type === "rows" ? name : "${b}"}`;
  }
}

export function queries(async: boolean): fc.Arbitrary<string> {
  return fc
    .array(fc.nat(27_719), { minLength: 8, maxLength: 40, size: "max" })
    .map((choices) => new Writer([...choices], async).query());
}
