import type { Type } from "typescript/async";
import type { QueryKind } from "../../compiler/refactor/to-query/clauses.js";
import { convertibleAt, type Convertible } from "../../compiler/refactor/to-query/index.js";
import { sameSpan } from "../../compiler/source/spans.js";
import type { Edit } from "../../grammar/index.js";
import { Refusal } from "../session.js";
import { withEffects } from "../typed/effects/index.js";
import type { TypedFile, WithTypes } from "../typed/typed-file.js";
import { membersOf, queryKindOf } from "../warnings/query-types.js";
import type { Action, Offer } from "./action.js";
import { unlessTypesBreak } from "./type-safety.js";

const title = "Convert to query syntax";

export const convertToQuery: Action = {
  kind: "refactor.rewrite.linqua.toQuery",
  anyDocument: true,
  async offer({ selection, view }) {
    const around = { file: view.source, host: view.files, templates: view.checked.templates };
    const withTypes: WithTypes = (use) => {
      // The engine is not shown a document that has nothing to do with queries. The workspace takes it back in time.
      if (!view.isServed) view.workspace.engine.show(view.source.path, view.source.text);
      return view.withTypes(use);
    };
    const typedChains = (): Promise<Convertible[]> =>
      withEffects(withTypes, (effects) => convertibleAt(selection, around, effects));
    const checked = async (chain: Convertible | undefined): Promise<Offer & { edits(): Promise<readonly Edit[]> }> => {
      if (!chain) throw new Refusal("A callback may have an effect, and a query would change when that happens.");
      const needsTypes = chain.query !== undefined || chain.arrays.length > 0;
      const kind = needsTypes ? await withTypes((typed) => kindOf(chain, typed)) : undefined;
      return { title, edits: async () => unlessTypesBreak(editsOf(chain, kind), view) };
    };

    // Resting the cursor on a chain that plainly converts is no reason to start the engine, so there its types wait.
    const [plain] = view.isServed ? [] : convertibleAt(selection, around);
    if (plain) {
      const edits = async (): Promise<readonly Edit[]> =>
        (await checked((await typedChains()).find(({ span }) => sameSpan(span, plain.span)))).edits();
      return [{ title, edits }];
    }
    for (const chain of await typedChains()) {
      try {
        return [await checked(chain)];
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
    return [];
  },
};

/** Refuses a chain whose methods only have the names of an array's or a query's. */
async function kindOf({ arrays, query }: Convertible, typed: TypedFile): Promise<QueryKind | undefined> {
  const { checker, checked } = typed;
  const spans = query ? [query] : arrays;
  const types = await typed.typesOf(spans);
  const refusal = async (index: number, wanted: string): Promise<Refusal> => {
    const found = types[index] ? await typed.describe(types[index]) : "unknown";
    return new Refusal(`'${checked.source.slice(spans[index]!)}' is of type '${found}', which is not ${wanted}.`);
  };
  if (query) {
    const kind = await queryKindOf(types[0]);
    if (!kind || kind === "tree") throw await refusal(0, "a query of Linqua's");
    return kind;
  }
  const isArray = async (type: Type): Promise<boolean> =>
    (await checker.isArrayType(type)) || checker.isTupleType(type);
  for (const [index, type] of types.entries()) {
    const answers = type ? await Promise.all((await membersOf(type)).map(isArray)) : [false];
    if (answers.includes(false)) throw await refusal(index, "an array");
  }
  return undefined;
}

function editsOf(chain: Convertible, kind: QueryKind | undefined): Edit[] {
  const edits = chain.edits(kind);
  if (!edits) throw new Refusal("Query syntax has no way to say the same as this chain.");
  return edits;
}
