// Seeded damage to valid text.

/** Mulberry32: the same seed gives the same run everywhere. */
export function randomOf(seed) {
  let state = seed >>> 0;
  const below = (limit) => {
    state = (state + 0x6d2b79f5) >>> 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) % limit;
  };
  return { below, pick: (items) => items[below(items.length)] };
}

const PIECES = [
  ..."from in let where join left on equals into orderby ascending descending using select group by"
    .concat(" skip take while distinct limit offset top having not is like between and")
    .split(" ")
    .map((word) => ` ${word} `),
  ..."( ) [ ] { } < > , . ?. ... ; : ? ! = == => + - * / // /* */ ' \" \\ \\` \\${ # @ & | 0 1. 1n p v g".split(" "),
  ..."new as satisfies await async function class typeof this yield return const".split(" ").map((word) => ` ${word} `),
  ..."\n,\r\n,\t, ,😀,é,\u2028,\u0000,\uFEFF,${people},${1},// ${1}\n,p.name,from x in p.tags ,// @ts-ignore\n".split(
    ",",
  ),
];
/** These can also end the template, or leave a hole open. */
const FILE_PIECES = [...PIECES, "`", "${", "linq", "linq`", "<a>", "</a>"];

/** An edit within `span` of `text`: an insertion, a deletion, a word replaced, or a stretch repeated. */
export function randomEdit(random, text, { start, end } = { start: 0, end: text.length }, pieces = PIECES) {
  // No editor puts a cursor inside a surrogate pair or a CRLF.
  const whole = (at) => (/^(?:[\uD800-\uDBFF][^]|\r\n)$/.test(text.slice(Math.max(0, at - 1), at + 1)) ? at - 1 : at);
  const at = whole(start + random.below(end - start + 1));
  const until = (length) => whole(Math.min(end, at + length));
  switch (random.below(6)) {
    case 0:
      return { start: at, end: until(1 + random.below(12)), text: "" };
    case 1:
      return { start: at, end: until(/^\s*\w*/.exec(text.slice(at))[0].length), text: random.pick(pieces) };
    case 2:
      return { start: at, end: at, text: text.slice(at, until(random.below(30))) };
    case 3:
      return { start: at, end: until(random.below(200)), text: "" };
    default:
      return { start: at, end: at, text: random.pick(pieces) };
  }
}

export const randomFileEdit = (random, text) => randomEdit(random, text, undefined, FILE_PIECES);
