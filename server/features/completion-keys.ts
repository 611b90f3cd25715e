// After `on`, the pairs of keys that a join is likely to be on, guessed from their names and types.
import { TypeFlags, type Type } from "typescript/async";
import { CompletionItemKind, type CompletionItem } from "vscode-languageserver/node";
import type { Template } from "../../compiler/templates.js";
import type { JoinClause, RangeVariable, Span } from "../../grammar/index.js";
import type { DocumentView } from "../document-view.js";
import type { TypedFile } from "../typed/typed-file.js";

/** A range variable's row. Its nouns are what a key that refers to it could be named after, in lower case. */
interface Side {
  readonly variable: string;
  readonly nouns: readonly string[];
  readonly keys: readonly { readonly name: string; readonly type: string }[];
}

const KEY_SUFFIX = /(?:id|key|code|no|number)$/;
const MOST_PAIRS = 3;

export async function keyPairs(
  view: DocumentView,
  template: Template,
  join: JoinClause,
  word: Span,
): Promise<CompletionItem[]> {
  const { variables } = template.query.scopes;
  const inner = variables.find(({ declaration }) => declaration === join.binding);
  if (!inner || join.keywords.some((it) => it.word === "equals")) return [];
  const into = inner.query.clauses.findLast(({ kind, start }) => kind === "Into" && start < join.start);
  const outers = variables.filter(
    ({ query, declaration: { start } }) => query === inner.query && (into?.start ?? 0) <= start && start < join.start,
  );
  const [right, ...lefts] = await view.withTypes((typed) =>
    Promise.all([inner, ...outers.toReversed()].map((variable) => sideOf(variable, template, typed))),
  );
  const pairs = lefts.flatMap((left) =>
    left.keys.flatMap((outer) =>
      right!.keys.flatMap((key) => {
        const score = outer.type === key.type ? likelihood(left, outer.name, right!, key.name) : 0;
        return score > 0 ? { score, text: `${left.variable}.${outer.name} equals ${right!.variable}.${key.name}` } : [];
      }),
    ),
  );
  return pairs
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_PAIRS)
    .map(({ text }, index) => ({
      label: text,
      kind: CompletionItemKind.Reference,
      detail: "join keys",
      sortText: `/${index}`,
      textEdit: { range: view.rangeOf(word), newText: text },
    }));
}

function likelihood(left: Side, leftKey: string, right: Side, rightKey: string): number {
  const [a, b] = [plain(leftKey), plain(rightKey)];
  const refers = (key: string, { nouns }: Side, target: string): boolean =>
    nouns.some((noun) => key === noun + target || (key === target && key.startsWith(noun) && KEY_SUFFIX.test(key)));
  if (refers(b, left, a) || refers(a, right, b)) return 4;
  const startsLike = (key: string, side: Side, target: string): boolean =>
    target === "id" && key !== target && key.endsWith(target) && key.startsWith(side.variable[0]!);
  if (startsLike(b, left, a) || startsLike(a, right, b)) return 3;
  if (a === b) return a === "id" ? 0 : KEY_SUFFIX.test(a) ? 2 : 0.5;
  return (a === "id" && b.endsWith("id")) || (b === "id" && a.endsWith("id")) ? 1 : 0;
}

const plain = (name: string): string => name.toLowerCase().replaceAll("_", "");

async function sideOf(variable: RangeVariable, { body, query }: Template, typed: TypedFile): Promise<Side> {
  const { checker } = typed;
  const [declared] = await typed.typesOfNames([body.start + variable.declaration.start]);
  const row = declared && (await checker.getNonNullableType(declared));
  if (!row || row.flags & (TypeFlags.StringLike | TypeFlags.NumberLike)) return { variable: "", nouns: [], keys: [] };
  const members = (await checker.getPropertiesOfType(row)).filter(({ name }) =>
    /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name),
  );
  const types = await checker.getTypeOfSymbol(members);
  const widened = async (type: Type): Promise<string> =>
    typed.describe(await checker.getBaseTypeOfLiteralType(await checker.getNonNullableType(type)));
  const keys = await Promise.all(
    members.map(async ({ name }, index) => ({ name, type: await widened(types[index]!) })),
  );

  const { clause } = variable;
  const source = "source" in clause ? query.source.text.slice(clause.source.start, clause.source.end) : "";
  const plural = /[\p{ID_Continue}$]+(?=\W*$)/u.exec(source)?.[0] ?? "";
  const typeName = /^\w*/.exec(await typed.describe(row))![0].replace(/Row$/, "");
  const nouns = [typeName, variable.name, plural.replace(/ies$/, "y").replace(/s$/, "")].filter(Boolean).map(plain);
  return {
    variable: variable.name,
    nouns,
    keys: keys.filter(({ type }) => !type.includes("=>") && !type.endsWith("[]")),
  };
}
