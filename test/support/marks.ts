// Fixtures mark a range as «text» and the cursor as ▮.

export function parseMarks(marked) {
  const ranges = [];
  const open = [];
  let text = "";
  let cursor;
  for (const character of marked) {
    if (character === "«") open.push(ranges.push({ start: text.length, end: 0 }) - 1);
    else if (character === "»") ranges[open.pop()].end = text.length;
    else if (character === "▮") cursor = text.length;
    else text += character;
  }
  return { text, ranges, cursor };
}

/** The reverse of `parseMarks`, so that a failure shows the whole case. */
export function withMarks(text, ranges) {
  const marks = ranges.flatMap(({ start, end }) => [
    { at: start, mark: "«", order: start === end ? 1 : 3 },
    { at: end, mark: "»", order: start === end ? 2 : 0 },
  ]);
  marks.sort((a, b) => b.at - a.at || b.order - a.order);
  return marks.reduce((result, { at, mark }) => result.slice(0, at) + mark + result.slice(at), text);
}

export function applyEdits(text, edits) {
  const inOrder = edits
    .map((edit, index) => ({ ...edit, index }))
    .sort((a, b) => b.start - a.start || b.index - a.index);
  return inOrder.reduce((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}

/** A query's text as a source whose holes are its unescaped `${name}`s. */
export function sourceOf(text) {
  const holes = [...text.matchAll(/\\[^]|\$\{[^{}]*\}/g)].filter(([match]) => match.startsWith("$"));
  return { text, holes: holes.map((match) => ({ start: match.index, end: match.index + match[0].length })) };
}
