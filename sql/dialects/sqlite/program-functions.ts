// What SQLite cannot compute as JavaScript does. The program adds these to each connection.

/** As SQLite's own functions do, it gives NULL where an argument is NULL. */
function strict(compute: (...given: any[]) => unknown): (...given: unknown[]) => unknown {
  return (...given) => (given.includes(null) ? null : compute(...given));
}

function lastIndexOf(text: string, sought: string): number {
  const index = text.lastIndexOf(sought);
  return index < 0 ? -1 : Array.from(text.slice(0, index)).length;
}

export const PROGRAM_FUNCTIONS: Readonly<Record<string, (...given: unknown[]) => unknown>> = {
  linqua_lower: strict((text) => String(text).toLowerCase()),
  linqua_upper: strict((text) => String(text).toUpperCase()),
  linqua_text: strict(String),
  // SQLite turns NaN into NULL.
  linqua_number: strict(Number),
  linqua_fixed: strict((number, digits) => Number(number).toFixed(Number(digits))),
  linqua_last_index: strict((text, sought) => lastIndexOf(String(text), String(sought))),
  linqua_split: strict((text, by) => JSON.stringify(by === "" ? Array.from(String(text)) : String(text).split(by))),
};
