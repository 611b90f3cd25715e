/** The model that release 0.1 scaffolded for the same database. */
export function inFormat1({ dialect, caseCollation, tables }): any {
  const mapValues = (object, map) =>
    Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value)]));
  const columnOf = ({ name, type, nullable, generated, values, items, collation }) => {
    if (items && !["text", "integer", "boolean"].includes(items)) return { name, type: "other", nullable, generated };
    return { name, type: collation && dialect === "postgres" ? "text" : type, nullable, generated, values, items };
  };
  const tableOf = ({ name, key, columns, associations }) => ({
    name,
    key,
    columns: mapValues(columns, columnOf),
    associations,
  });
  return { version: 1, dialect, caseCollation, tables: mapValues(tables, tableOf) };
}
