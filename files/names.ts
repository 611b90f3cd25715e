// How the names in `columns` meet the names in a file.

const withoutSpacing = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]/g, "");
const withoutSigns = (name: string): string => withoutSpacing(name).replace(/[^\p{L}\p{N}\p{M}]/gu, "");

/**
 * Finds a name among headings: as it is, or else whatever its case and spacing, or else whatever its signs too. A heading
 * that is one of `columns` letter for letter is found by no other name, so a missing `id` is not read from `_id`.
 */
export function nameFinder(headings: readonly string[], columns: object = {}): (name: string) => readonly number[] {
  const spellings = [(name: string): string => name, withoutSpacing, withoutSigns];
  const indexes: Map<string, number[]>[] = [];
  return (name) => {
    for (const [level, spell] of spellings.entries()) {
      const found = (indexes[level] ??= positionsOf(headings.map(spell)))
        .get(spell(name))
        ?.filter((index) => level === 0 || !Object.hasOwn(columns, headings[index]!));
      if (found?.length) return found;
    }
    return [];
  };
}

function positionsOf(names: readonly string[]): Map<string, number[]> {
  const positions = new Map<string, number[]>();
  for (const [index, name] of names.entries()) {
    if (positions.has(name)) positions.get(name)!.push(index);
    else if (name !== "") positions.set(name, [index]);
  }
  return positions;
}

export const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

/** A name for each heading that can follow a dot, where one leads back to it: `Unit Price` is `unitPrice`. */
export function propertyNames(headings: readonly string[]): string[] {
  const find = nameFinder(headings);
  return headings.map((heading, index) => {
    if (IDENTIFIER.test(heading)) return heading;
    const words = heading.match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
    const name = words
      .map((word) => (word === word.toUpperCase() ? word.toLowerCase() : word))
      .map((word, place) => word.replace(/^./u, (first) => (place === 0 ? first.toLowerCase() : first.toUpperCase())))
      .join("");
    const found = find(name);
    return IDENTIFIER.test(name) && found.length === 1 && found[0] === index ? name : heading;
  });
}
