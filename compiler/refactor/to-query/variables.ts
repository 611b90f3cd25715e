// The range variables of the query that is being written. They get their names last, when all that could clash is known.

/** Text that may have the names of range variables in it. */
export type Text = string | (() => string) | readonly Text[];

export function written(text: Text): string {
  return typeof text === "string" ? text : typeof text === "function" ? text() : text.map(written).join("");
}

export class Variable {
  name = "";
  /** The names that would hide it where it is used, or that it would hide. */
  readonly avoids = new Set<string>();
  readonly text = (): string => this.name;

  constructor(
    /** The names that it had in the chain, best first. */
    readonly wishes: readonly string[],
    /** The variables that are in scope where it is declared. */
    readonly peers: readonly Variable[],
  ) {}
}

/** `variables` are in the order of their declarations. */
export function giveNames(variables: readonly Variable[], globals: ReadonlySet<string>): void {
  for (const variable of variables) {
    const { wishes, avoids, peers } = variable;
    const isFree = (name: string): boolean =>
      !avoids.has(name) && !globals.has(name) && !peers.some((peer) => peer.name === name);
    let name = wishes.find(isFree);
    for (let number = 2; name === undefined || !isFree(name); number++) name = `${wishes[0]}${number}`;
    variable.name = name;
  }
}

/** A row that a chain hands on as `{ c, o }`, and that a query has as its variables. */
export type Fields = ReadonlyMap<string, Variable>;

/** What a name in a lambda stands for. */
export type Meaning =
  | { readonly kind: "variable"; readonly variable: Variable; readonly member?: string }
  | { readonly kind: "record"; readonly fields: Fields }
  /** Something that an inner function declares, and that is copied as it is. */
  | { readonly kind: "local" };

export type Names = ReadonlyMap<string, Meaning>;

export function recordOf(fields: Fields): Text {
  return () => {
    const properties = [...fields].map(([key, { name }]) => (key === name ? key : `${key}: ${name}`));
    return properties.length > 0 ? `{ ${properties.join(", ")} }` : "{}";
  };
}
