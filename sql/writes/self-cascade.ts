// SQLite deletes row by row. It does not report a row that an earlier one's cascade has taken, and reports others as
// the cascade left them. So where that matters, the rows are read first.
import type { Session } from "../connection/session.js";
import type { Statement } from "../dialects/writing.js";
import type { Selection } from "./selection.js";
import type { TableWriter } from "./table-writer.js";
import { relationsOf } from "./tracking/relations.js";
import { keyOf, keyWithNulls, type Key, type Values } from "./values.js";

/** The columns by which a foreign key could refer to the table. */
export const referableKey = ({ key, definition }: TableWriter): readonly string[] | undefined =>
  key.length > 0 ? key : definition.unique?.[0];

/** Gives the rows that were chosen and are gone, as they were. `from.sql` is the statement without its first word. */
export async function deleteChosen(
  session: Session,
  writer: TableWriter,
  from: Statement,
  { sql: list, decode }: Selection,
): Promise<Values[]> {
  const rowsOf = async (sql: string): Promise<Values[]> =>
    (await writer.run(session, { sql, parameters: from.parameters })).rows.map(decode);
  const chosen = await rowsOf(`select ${list} ${from.sql}`);
  const reported = await rowsOf(`delete ${from.sql} returning ${list}`);

  const by = referableKey(writer)!;
  const foreign = relationsOf(writer.model).all.flatMap(({ child, columns }) =>
    child === writer.property ? columns : [],
  );
  const steady = writer.names.filter((name) => !foreign.includes(name));
  const identityOf = (row: Values): Key => keyOf(row, by) ?? keyWithNulls(row, steady);
  const [wasChosen, wasReported] = [new Set(chosen.map(identityOf)), new Set(reported.map(identityOf))];
  // A trigger may hold a row back, and a filter that depends on chance may choose others the second time.
  const silent = chosen.filter((row) => !wasReported.has(identityOf(row)));
  const found = await writer.find(session, silent, { by });
  const left = new Set(silent.filter((_, index) => found[index]));
  return [...chosen.filter((row) => !left.has(row)), ...reported.filter((row) => !wasChosen.has(identityOf(row)))];
}
