// TypeScript 7 names a likely spelling in some of its messages, but has no fix for it, and misses swapped letters in
// short names.
import type { CompletionList } from "vscode-languageserver/node";
import { HELPER } from "../../compiler/chain/checked.js";
import type { Problem } from "../checks/problem.js";
import type { DocumentView } from "../document-view.js";
import type { Action, Offer } from "./action.js";

const UNKNOWN = new Set(["TS2304", "TS2339", "TS2551", "TS2552", "TS2561", "TS2568", "TS2570", "TS2820", "TS18004"]);

export const fixSpelling: Action = {
  kind: "quickfix",
  async offer({ view, problems }) {
    const offers: Offer[] = [];
    for (const problem of (await problems()).filter(({ code }) => UNKNOWN.has(code))) {
      const written = view.source.slice(problem);
      const name =
        /Did you mean (?:to write )?'([\p{ID_Continue}$#]+)'\?/u.exec(problem.message)?.[1] ??
        (await nearestName(view, problem));
      if (!name || !/^[\p{ID_Continue}$#]+$/u.test(written)) continue;
      const edits = [{ start: problem.start, end: problem.end, text: name }];
      offers.push({ title: `Change spelling to '${name}'`, edits, fixes: problem, isPreferred: true });
    }
    return offers;
  },
};

async function nearestName(view: DocumentView, problem: Problem): Promise<string | undefined> {
  const written = view.source.slice(problem);
  const list = written.length < 3 ? null : await view.requestAt<CompletionList>("completion", problem.start);
  const inScope = list?.items.filter(({ label, data }) => !data?.autoImport && !label.startsWith(HELPER)) ?? [];
  return inScope
    .map(({ label }) => label.replace(/\?$/, ""))
    .find((name) => name !== written && isOneSlipApart(name, written));
}

/** One letter added, dropped or changed, or two neighbours swapped. Case does not count. */
function isOneSlipApart(first: string, second: string): boolean {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()];
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const restAgrees = (skipA: number, skipB: number): boolean => a.slice(at + skipA) === b.slice(at + skipB);
  return (
    restAgrees(1, 1) ||
    restAgrees(1, 0) ||
    restAgrees(0, 1) ||
    (a[at] === b[at + 1] && a[at + 1] === b[at] && restAgrees(2, 2))
  );
}
