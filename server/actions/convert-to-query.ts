import type { Type } from "typescript/async";
import { convertibleAt, type Convertible } from "../../compiler/refactor/to-query/index.js";
import type { Edit } from "../../grammar/index.js";
import type { DocumentView } from "../document-view.js";
import { Refusal } from "../session.js";
import type { TypedFile } from "../typed/typed-file.js";
import { membersOf, queryKindOf } from "../warnings/query-types.js";
import type { Action } from "./action.js";
import { unlessTypesBreak } from "./type-safety.js";

const title = "Convert to query syntax";

export const convertToQuery: Action = {
  kind: "refactor.rewrite.linqua.toQuery",
  anyDocument: true,
  async offer({ selection, view }) {
    const around = { file: view.source, host: view.files, templates: view.checked.templates };
    for (const chain of convertibleAt(selection, around)) {
      const needsTypes = chain.query !== undefined || chain.arrays.length > 0;
      // Resting the cursor on a chain is no reason to start the engine, so there its types wait until it is picked.
      if (needsTypes && !view.isServed)
        return [{ title, edits: async () => unlessTypesBreak(editsOf(chain, await check(chain, view)), view) }];
      try {
        const kind = needsTypes ? await check(chain, view) : undefined;
        return [{ title, edits: async () => unlessTypesBreak(editsOf(chain, kind), view) }];
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
    return [];
  },
};

function check(
  chain: Convertible,
  { workspace, source, isServed, withTypes }: DocumentView,
): Promise<boolean | undefined> {
  // The engine is not shown a document that has nothing to do with queries. The workspace takes it back in time.
  if (!isServed) workspace.engine.show(source.path, source.text);
  return withTypes((typed) => isAsync(chain, typed));
}

/** Refuses a chain whose methods only have the names of an array's or a query's. */
async function isAsync({ arrays, query }: Convertible, typed: TypedFile): Promise<boolean | undefined> {
  const { checker, checked } = typed;
  const spans = query ? [query] : arrays;
  const types = await typed.typesOf(spans);
  const refusal = async (index: number, wanted: string): Promise<Refusal> => {
    const found = types[index] ? await typed.describe(types[index]) : "unknown";
    return new Refusal(`'${checked.source.slice(spans[index]!)}' is of type '${found}', which is not ${wanted}.`);
  };
  if (query) {
    const kind = await queryKindOf(types[0]);
    if (kind !== "sync" && kind !== "async") throw await refusal(0, "a query of Linqua's");
    return kind === "async";
  }
  const isArray = async (type: Type): Promise<boolean> =>
    (await checker.isArrayType(type)) || checker.isTupleType(type);
  for (const [index, type] of types.entries()) {
    const answers = type ? await Promise.all((await membersOf(type)).map(isArray)) : [false];
    if (answers.includes(false)) throw await refusal(index, "an array");
  }
  return undefined;
}

function editsOf(chain: Convertible, asynchronous: boolean | undefined): Edit[] {
  const edits = chain.edits(asynchronous);
  if (!edits) throw new Refusal("Query syntax has no way to say the same as this chain.");
  return edits;
}
