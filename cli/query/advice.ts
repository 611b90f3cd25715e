// With no editor to complete a name, an error must say which names there are. TypeScript also misses slips in short ones.
import { IDENTIFIER } from "../../files/names.js";
import { shifted } from "../../compiler/source/spans.js";
import { pathTo } from "../../grammar/index.js";
import type { Problem } from "../../server/checks/problem.js";
import type { TypedFile } from "../../server/typed/typed-file.js";

const UNKNOWN_NAME = new Set(["TS2304", "TS2552", "TS18004"]);
const UNKNOWN_MEMBER = new Set(["TS2339", "TS2551"]);
const MAY_BE_ABSENT = new Set(["TS2531", "TS2532", "TS2533", "TS18047", "TS18048", "TS18049"]);
const MOST_LISTED = 30;

export async function withAdvice(problem: Problem, file: TypedFile, sources: readonly string[]): Promise<Problem> {
  const { query, body } = file.checked.templates[0]!;
  const written = file.checked.source.slice(problem);
  if (MAY_BE_ABSENT.has(problem.code))
    return { ...problem, hint: problem.hint ?? "Leave out such rows with 'where … != null', or use '??' or '?.'." };

  if (UNKNOWN_NAME.has(problem.code)) {
    const variables = query.scopes.variables.map(({ name }) => name);
    if (variables.includes(written)) return problem;
    const hint =
      sources.length > 0 ? `The sources are ${listed(sources)}.` : "Name a file or a database after the query.";
    const message = `Cannot find name '${written}'.`;
    return { ...problem, message: message + suggestion(written, [...sources, ...variables]), hint };
  }

  if (!UNKNOWN_MEMBER.has(problem.code)) return problem;
  const user = pathTo(query.tree, problem.start - body.start).findLast(
    ({ kind }) => kind === "Member" || kind === "ObjectPattern",
  );
  const [type] = user ? await file.typesOf([shifted(user.kind === "Member" ? user.object : user, body.start)]) : [];
  const present = type && (await file.checker.getNonNullableType(type));
  const properties = present ? await file.checker.getPropertiesOfType(present) : [];
  const names = properties.map(({ name }) => name).filter((name) => !name.startsWith("__@"));
  const message = problem.message + (problem.code === "TS2551" ? "" : suggestion(written, names));
  const isWorthListing = names.length > 0 && !names.includes("toString") && !names.includes("toArray");
  return { ...problem, message, hint: problem.hint ?? (isWorthListing ? `It has ${listed(names)}.` : undefined) };
}

function listed(names: readonly string[]): string {
  const shown = names.slice(0, MOST_LISTED).map((name) => (IDENTIFIER.test(name) ? name : `[${JSON.stringify(name)}]`));
  return shown.join(", ") + (names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "");
}

function suggestion(written: string, names: readonly string[]): string {
  const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const [nearest] = names
    .map((name) => ({ name, slips: slipsBetween(plain(written), plain(name)) }))
    .filter(({ slips }) => slips <= Math.ceil((written.length - 1) / 3))
    .sort((a, b) => a.slips - b.slips);
  return nearest ? ` Did you mean '${nearest.name}'?` : "";
}

/** How many letters must be added, dropped, changed, or swapped with a neighbour. */
function slipsBetween(a: string, b: string): number {
  const table = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (__, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      table[i]![j] = Math.min(
        table[i - 1]![j]! + 1,
        table[i]![j - 1]! + 1,
        table[i - 1]![j - 1]! + Number(a[i - 1] !== b[j - 1]),
        isSwap ? table[i - 2]![j - 2]! + 1 : Infinity,
      );
    }
  }
  return table[a.length]![b.length]!;
}
