// A query that parsed before a word had a meaning keeps its own. With each such word swapped for a name that has
// none, a text is read as it was then.
import { expect, test } from "vitest";
import { parseQuery } from "../../grammar/index.js";
import { sourceOf } from "../support/marks.js";
import { NEW_WORDS, textWithNewWords } from "./new-words.js";

const WORD = new RegExp(String.raw`\b(?:${NEW_WORDS.join("|")})\b`, "g");
const disguised = (text) => text.replace(WORD, (word) => `zq${word.slice(2)}`);

test("new words change the tree of no text that was valid without them", () => {
  let valid = 0;
  for (let seed = 0; seed < 1500; seed++) {
    const text = textWithNewWords(seed);
    const before = parseQuery(sourceOf(disguised(text)));
    if (before.errors.length > 0) continue;
    valid++;
    const now = parseQuery(sourceOf(text));
    expect(now.errors, text).toEqual([]);
    expect(disguised(JSON.stringify(now.tree)), text).toBe(JSON.stringify(before.tree));
  }
  expect(valid).toBeGreaterThan(500);
});
