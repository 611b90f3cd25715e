// Random queries over the library that do not throw in memory. Types are not checked, so nulls go everywhere.

type Type =
  | "number"
  | "string"
  | "boolean"
  | "date"
  | "author"
  | "book"
  | { of: Type; key?: Type }
  | { fields: Record<string, Type> };
interface Known {
  text: string;
  type: Type;
  /** Whether a member of it must be read with `?.`. */
  optional?: boolean;
}

const ROWS = {
  author: { id: "number", name: "string", city: "string", age: "number", mentorId: "number", born: "date" },
  book: {
    id: "number",
    authorId: "number",
    title: "string",
    genre: "string",
    price: "number",
    stock: "number",
    inPrint: "boolean",
    added: "date",
  },
};
const SCALARS = ["number", "number", "string", "string", "boolean", "date"] as const;
const CONSTANTS = {
  number: [0, 1, 2, 3, 7, 8, 36, -3, 0.5, 12.5],
  string: ["", "a", "Paris", "notes", "Ada", "%", "_", "*", "N", "é", "'", "novel"],
  boolean: [true, false],
  date: ["1840-04-02", "1970-01-01", "2020-02-01", "2020-01-31T23:59:59.999Z", "2000-02-29T12:00Z"].map(
    (text) => new Date(text),
  ),
};

export class QueryGenerator {
  readonly holes: unknown[] = [];
  private names = 0;

  /** If `ordered`, every table is sorted by its key, so that the order of every result is the same as in memory. */
  constructor(
    private readonly below: (bound: number) => number,
    private readonly ordered: boolean,
  ) {}

  private pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  private oneOf<T>(...makers: (false | (() => T))[]): T {
    return this.pick(makers.filter((maker) => maker !== false))();
  }

  private fresh(): string {
    return `v${this.names++}`;
  }

  private hole(value: unknown): string {
    return `$${this.holes.push(value) - 1}`;
  }

  private sorted(text: string): string {
    const name = this.fresh();
    return this.ordered
      ? `(from ${name} in ${text} orderby ${name}.id select ${name})`
      : `(from ${name} in ${text} select ${name})`;
  }

  /** All that can be reached from the variables by members. */
  private reachable(scope: Known[], depth = 2): Known[] {
    if (depth < 0) return [];
    return scope.flatMap((known) => {
      const { text, type, optional } = known;
      const member = (name: string, inner: Type, more = false): Known => ({
        text: `${text}${optional ? "?." : "."}${name}`,
        type: inner,
        optional: optional || more,
      });
      const fields =
        typeof type === "string"
          ? (ROWS[type] ?? {})
          : "fields" in type
            ? type.fields
            : type.key
              ? { key: type.key }
              : {};
      const members = Object.entries(fields).map(([name, inner]) =>
        member(name, inner as Type, typeof type !== "string"),
      );
      if (type === "author") members.push(member("mentor", "author", true));
      if (type === "book") members.push(member("author", "author"));
      return [known, ...this.reachable(members, depth - 1)];
    });
  }

  private constant(type): string {
    const value = this.below(12) === 0 ? this.pick([null, undefined]) : this.pick<unknown>(CONSTANTS[type]);
    return value instanceof Date || this.below(2) === 0 ? this.hole(value) : `(${JSON.stringify(value)})`;
  }

  scalar(type, scope: Known[], depth: number): string {
    const leaves = this.reachable(scope).filter((known) => known.type === type);
    if (depth <= 0 || this.below(3) === 0)
      return leaves.length > 0 && this.below(5) > 0 ? this.pick(leaves).text : this.constant(type);
    const of = (inner) => this.scalar(inner, scope, depth - 1);
    const whole = () => `(${this.pick([0, 1, 2, 3, -1, -2])})`;
    const text = () => `(${of("string")} ?? "")`;
    const overSequence = (write: (source: string, lambda: (inner) => string) => string) => () => {
      const source = this.sequence(scope, depth - 1);
      const name = this.fresh();
      const inner = [...scope, { text: name, type: source.type.of, optional: true }];
      return write(source.text, (result) => `${name} => ${this.scalar(result, inner, depth - 1)}`);
    };
    const extreme = (operators) =>
      overSequence((source, lambda) => `(${source}.any() ? ${source}.${this.pick(operators)}(${lambda(type)}) : null)`);
    const common = [
      () => `(${of(this.pick(SCALARS))} ? ${of(type)} : ${of(type)})`,
      () => `(${of(type)} ${this.pick(["??", "??", "||", "&&"])} ${of(type)})`,
      extreme(["min", "max"]),
      this.ordered &&
        overSequence(
          (source, lambda) =>
            `${source}.select(${lambda(type)}).${this.pick(["firstOrDefault()", "elementAtOrDefault(1)"])}`,
        ),
    ];
    if (type === "date") return this.oneOf(...common);
    if (type === "string") {
      return this.oneOf(
        ...common,
        () => `(${text()} + ${of(this.pick(["string", "boolean"]))})`,
        () =>
          `("" + ${this.scalar(
            "number",
            scope.filter((known) => known.type === "book" || known.type === "author"),
            0,
          )})`,
        () =>
          `${of("string")}?.${this.pick(["toLowerCase()", "toUpperCase()", "trim()", "trimEnd()", 'replaceAll("a", "<>")', 'replace("a", "")', 'padStart(7, "xy")', "repeat(2)"])}`,
        () => `${of("string")}?.${this.pick(["slice", "substring"])}(${whole()}${this.pick(["", `, ${whole()}`])})`,
        () => `${of("string")}?.${this.pick(["charAt", "at"])}(${whole()})`,
        () => `${of("date")}?.toISOString()`,
      );
    }
    if (type === "number") {
      return this.oneOf(
        ...common,
        () => `(${of("number")} ${this.pick(["+", "-", "*"])} ${of("number")})`,
        () => `(${of("number")} / ${this.pick(["2", "-4", "8"])})`,
        () => `(${of("number")} % ${this.pick(["2", "-4", "0"])})`,
        // Infinities and negative zero are known to differ, so neither is let out.
        () => `Math.sign(${of("number")} / Math.abs(${of("number")}))`,
        () => `Math.${this.pick(["abs", "floor", "ceil", "round", "trunc", "sign"])}(${of("number")})`,
        () => `Math.${this.pick(["min", "max"])}(${of("number")}, ${of("number")})`,
        () => `(-${of(this.pick(["number", "boolean"]))})`,
        () => `${of("string")}?.${this.pick(["length", `indexOf(${text()})`])}`,
        () =>
          `${of("date")}?.getUTC${this.pick(["FullYear", "Month", "Date", "Day", "Hours", "Seconds", "Milliseconds"])}()`,
        overSequence((source, lambda) => `${source}.count(${this.pick(["", lambda("boolean")])})`),
        overSequence((source, lambda) => `${source}.select(${lambda(this.pick(SCALARS))}).distinct().count()`),
        overSequence((source, lambda) => `${source}.sum(${lambda("number")})`),
      );
    }
    const compared = this.pick(["number", "string", "boolean"]);
    return this.oneOf(
      ...common,
      () => `(${of(compared)} ${this.pick(["===", "!==", "==", "!="])} ${of(compared)})`,
      () => `(${of(compared)} ${this.pick(["===", "!=="])} ${of(compared)})`,
      () =>
        `(${this.pick([...this.reachable(scope), { text: "0" }]).text} ${this.pick(["===", "!==", "==", "!="])} ${this.pick(["null", "undefined"])})`,
      () => ((side) => `(${of(side)} ${this.pick(["<", "<=", ">", ">="])} ${of(side)})`)(this.pick(["number", "date"])),
      () => `(${text()} ${this.pick(["<", ">="])} ${text()})`,
      () => `(!${of(this.pick(SCALARS))})`,
      () => `${of("string")}?.${this.pick(["includes", "startsWith", "endsWith"])}(${of("string")})`,
      () => `${this.hole([...CONSTANTS[compared], null].filter(() => this.below(2) === 0))}.includes(${of(compared)})`,
      overSequence((source, lambda) => `${source}.${this.pick(["any", "all"])}(${lambda(this.pick(SCALARS))})`),
      overSequence((source, lambda) => `${source}.select(${lambda(compared)}).contains(${of(compared)})`),
    );
  }

  private key(scope: Known[], depth: number): Known {
    const [type, other] = [this.pick(SCALARS), this.pick(SCALARS)];
    if (this.below(3) > 0) return { text: this.scalar(type, scope, depth), type };
    return {
      text: `{ a: ${this.scalar(type, scope, depth)}, b: ${this.scalar(other, scope, depth)} }`,
      type: { fields: { a: type, b: other } },
    };
  }

  private value(scope: Known[], depth: number): Known {
    const rows = this.reachable(scope).filter(({ type }) => type === "author" || type === "book");
    return this.oneOf<Known>(
      () => this.key(scope, depth),
      rows.length > 0 && (() => this.pick(rows)),
      rows.length > 0 &&
        (() =>
          ((row) => ({ ...row, text: `(${this.scalar("boolean", scope, depth - 1)} ? ${row.text} : null)` }))(
            this.pick(rows),
          )),
      depth > 0 &&
        (() => {
          const [a, b] = [this.value(scope, depth - 1), this.value(scope, depth - 1)];
          return { text: `{ a: ${a.text}, b: ${b.text} }`, type: { fields: { a: a.type, b: b.type } } };
        }),
      depth > 0 && (() => this.sequence(scope, depth - 1)),
      depth > 0 &&
        this.ordered &&
        (() =>
          (({ text, type }) => ({ text: `${text}.firstOrDefault()`, type: type.of }))(this.sequence(scope, depth - 1))),
    );
  }

  private sequence(scope: Known[], depth: number): Known & { type: { of: Type } } {
    const sure = this.reachable(scope).filter(({ optional }) => !optional);
    const sequences = sure.filter(({ type }) => typeof type === "object" && "of" in type) as any[];
    const authors = sure.filter(({ type }) => type === "author");
    const keys = (type) => {
      const [source, name] = [this.sequence(scope, depth - 1), this.fresh()];
      return `${source.text}.select(${name} => ${this.scalar(type, [...scope, { text: name, type: source.type.of, optional: true }], 1)})`;
    };
    const type = this.pick(SCALARS);
    return this.oneOf<any>(
      () => ({ text: this.sorted("authors"), type: { of: "author" } }),
      () => ({ text: this.sorted("books"), type: { of: "book" } }),
      ...[0, 1, 2].map(() => sequences.length > 0 && (() => this.pick(sequences))),
      ...[0, 1].map(
        () =>
          authors.length > 0 &&
          (() => ({ text: this.sorted(`${this.pick(authors).text}.books`), type: { of: "book" } })),
      ),
      ...[0, 1].map(
        () => depth > 0 && (() => (({ text, type }) => ({ text: `(${text})`, type }))(this.query(scope, depth - 1))),
      ),
      depth > 0 && (() => ({ text: `${keys(type)}.distinct()`, type: { of: type } })),
      depth > 0 &&
        this.ordered &&
        (() =>
          (({ text, type }) => ({
            text: `${text}.select((row, at) => ({ row, at }))`,
            type: { of: { fields: { row: type.of, at: "number" } } },
          }))(this.sequence(scope, depth - 1))),
      depth > 0 &&
        (() => ({
          text: `${keys(type)}.${this.pick(["union", "concat", "intersect", "except"])}(${keys(type)})`,
          type: { of: type },
        })),
      depth > 0 &&
        (() =>
          ((name) => ({
            text: `(from ${name} in ${this.hole([null, ...CONSTANTS[type].slice(0, 2)])} select ${name})`,
            type: { of: type },
          }))(this.fresh())),
      ...[0, 1].map(
        () =>
          depth > 0 &&
          this.ordered &&
          (() =>
            (({ text, type }) => ({
              text: `${text}.${this.pick(["take(2)", "skip(1)", "skip(1).take(3)"])}`,
              type: { of: type.of },
            }))(this.sequence(scope, depth - 1))),
      ),
    );
  }

  query(outer: Known[], depth: number, first = this.sequence(outer, depth)): Known & { type: { of: Type } } {
    const clauses: string[] = [];
    let scope = outer;
    const declare = (type: Type, optional: boolean): string => {
      scope = [...scope, { text: this.fresh(), type, optional }];
      return scope.at(-1)!.text;
    };
    const mayBeAbsent = ({ text }: Known) =>
      !/^\(from \w+ in [\w.]+ (orderby \w+\.id )?select \w+\)$/.test(text) || /in v\d+ /.test(text);
    const ending = (): Known => {
      if (this.below(3) > 0) {
        const value = this.value(scope, depth);
        clauses.push(`select ${value.text}`);
        return { ...value, optional: true };
      }
      const [element, key] = [this.value(scope, 0), this.key(scope, depth)];
      clauses.push(`group ${element.text} by ${key.text}`);
      return { text: "", type: { of: element.type, key: key.type } };
    };

    clauses.push(`from ${declare(first.type.of, mayBeAbsent(first))} in ${first.text}`);
    for (let count = this.below(depth + 3), joins = 0; count > 0; count--) {
      this.oneOf(
        this.ordered && (() => clauses.push(this.pick(["skip 1", "take 4", `distinct by ${this.key(scope, 1).text}`]))),
        () => clauses.push(`where ${this.scalar(this.pick(["boolean", "boolean", "number", "string"]), scope, depth)}`),
        () => (({ text, type }) => clauses.push(`let ${declare(type, true)} = ${text}`))(this.value(scope, depth)),
        () =>
          clauses.push(
            `orderby ${this.scalar(this.pick(SCALARS), scope, depth)} ${this.pick(["ascending", "descending"])}`,
          ),
        () =>
          (({ type, optional }) => ((scope = outer), clauses.push(`into ${declare(type, optional ?? false)}`)))(
            ending(),
          ),
        joins < 2 &&
          (() => {
            joins++;
            const [source, padded] = [this.sequence(scope, depth), this.below(4) === 0];
            return clauses.push(
              `from ${declare(source.type.of, padded || mayBeAbsent(source))} in ${source.text}${padded ? ".defaultIfEmpty()" : ""}`,
            );
          }),
        joins < 2 &&
          (() => {
            joins++;
            const [source, name, type, form] = [
              this.sequence(outer, depth),
              this.fresh(),
              this.pick(SCALARS),
              this.pick(["inner", "left", "into"]),
            ];
            const inner = { text: name, type: source.type.of, optional: mayBeAbsent(source) };
            const [left, right] = [this.scalar(type, scope, 1), this.scalar(type, [...outer, inner], 1)];
            const keys = this.below(4) === 0 ? `{ k: ${left} } equals { k: ${right} }` : `${left} equals ${right}`;
            if (form !== "into") scope = [...scope, { ...inner, optional: inner.optional || form === "left" }];
            const into = form === "into" ? ` into ${declare({ of: inner.type }, false)}` : "";
            return clauses.push(`${form === "left" ? "left " : ""}join ${name} in ${source.text} on ${keys}${into}`);
          }),
      );
    }
    const { type } = ending();
    return { text: clauses.join("\n"), type: { of: type } };
  }

  wholeQuery(depth: number): string {
    const table = this.pick(["author", "book"] as const);
    return this.query([], depth, { text: this.sorted(`${table}s`), type: { of: table } }).text;
  }
}
