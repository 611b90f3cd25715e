// The user's scope might hide `Infinity` and `undefined`.
export const NO_LIMIT = "1 / 0";

/** Loops that have been opened, with the place for the next clause innermost. */
export class Nest {
  /** Declarations that stand before the loops. */
  readonly setup: string[] = [];
  readonly lines: string[] = [];
  /** Conditions under which the nest gives no row, and so reads none. */
  readonly emptyIf: string[] = [];
  private readonly closers: string[] = [];
  /** From the code for the most results that will be read, that for the most rows which the outermost loop needs. */
  private rowsFor = (results: string): string => results;

  constructor(private readonly name: string) {}

  /** The variable that holds the most rows which the outermost loop will need. */
  get wanted(): string {
    return `wanted${this.name}`;
  }

  /** The statement that ends all the loops. */
  get leave(): string {
    return `break nest${this.name};`;
  }

  /** Opens a block. `last` is its last statement, which runs once the later clauses are done with a row. */
  open(head: string, last = ""): void {
    this.lines.push(`${head} {`);
    this.closers.unshift(`${last}}`);
  }

  /** Notes how many rows a clause needs in order to give so many. */
  needs(rows: (results: string) => string): void {
    const earlier = this.rowsFor;
    this.rowsFor = (results) => earlier(rows(results));
  }

  /** For a clause that may drop any number of rows. */
  needsAll(): void {
    this.needs(() => NO_LIMIT);
  }

  around(innermost: string, limit = NO_LIMIT): string {
    const guards = this.emptyIf.map((condition) => `if (${condition}) ${this.leave}`);
    let code = [...guards, ...this.setup, ...this.lines, innermost, this.closers.join("")].join("\n");
    if (code.includes(this.wanted)) code = `const ${this.wanted} = ${this.rowsFor(limit)};\n${code}`;
    return code.includes(this.leave) ? `nest${this.name}: {\n${code}\n}` : code;
  }
}
