// A refactoring that moves code prints it again, chains and all. Each chain that comes through unchanged is put back as
// the query that it stood for.
import { HELPER } from "../compiler/chain/checked.js";

export interface Moved {
  readonly chain: string;
  readonly query: string;
}

/** What TypeScript's printer is free to add or take away. */
const LAYOUT = /[\s;]/;
const SOLE_IMPORT = new RegExp(`^(?:import|const) \\{ ?${HELPER} ?\\} (?:from |= require\\().*\\r?\\n?`, "m");
const SHARED_IMPORT = new RegExp(`(?<=[{,]\\s*)${HELPER},\\s*|,\\s*${HELPER}(?=\\s*\\})`);

export class QueryRestorer {
  /** Two queries can differ in their layout alone, so they are handed out in turn. */
  private readonly moved: Moved[];

  constructor(moved: readonly Moved[]) {
    this.moved = [...moved];
  }

  /** Undefined if the text has anything generated other than whole chains. */
  restore(printed: string): string | undefined {
    if (!printed.includes(HELPER)) return printed;
    const text = printed.replace(SOLE_IMPORT, "").replace(SHARED_IMPORT, "");
    let [restored, at] = ["", 0];
    for (let start = text.indexOf(HELPER); start >= 0; start = text.indexOf(HELPER, at)) {
      const ends = this.moved.map(({ chain }) => endOfMatch(chain, text, start));
      const index = ends.findIndex((end) => end !== undefined);
      if (index < 0) return undefined;
      const [found] = this.moved.splice(index, 1) as [Moved];
      this.moved.push(found);
      restored += text.slice(at, start) + found.query;
      at = ends[index]!;
    }
    return restored + text.slice(at);
  }
}

function endOfMatch(chain: string, text: string, start: number): number | undefined {
  let at = start;
  for (let index = 0; index < chain.length; index++) {
    if (LAYOUT.test(chain[index]!)) continue;
    while (LAYOUT.test(text[at] ?? "")) at++;
    if (text[at++] !== chain[index]) return undefined;
  }
  return at;
}
