export type Row = Record<string, unknown>;

/** Makes rows with these properties from their values. A literal is several times as quick as a store for each name. */
export function rowMaker(names: readonly string[]): (values: readonly unknown[]) => Row {
  // As a plain key, `__proto__` would set the prototype.
  const keyOf = (name: string): string => (name === "__proto__" ? `["__proto__"]` : JSON.stringify(name));
  const properties = names.map((name, index) => `${keyOf(name)}: values[${index}]`);
  try {
    return new Function("values", `return { ${properties.join(", ")} };`) as (values: readonly unknown[]) => Row;
  } catch {
    // Making code from text is forbidden here.
    return (values) => Object.fromEntries(names.map((name, index) => [name, values[index]]));
  }
}
