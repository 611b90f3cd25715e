// Knows a tag by its type, where its name leads nowhere: a parameter, a field, the result of a call.
import { SignatureKind, TypeFlags, type Type } from "typescript/async";
import type { StrayTemplate } from "../../compiler/source/stray-templates.js";
import type { TagKind } from "../../compiler/templates.js";
import type { TypedFile } from "../typed/typed-file.js";

/** `unsure` may pass its text on to one of Linqua's tags, and `foreign` has a type that says otherwise. */
export type TagVerdict = TagKind | "unsure" | "foreign";

const RESULTS = new Map<string, TagKind>([
  ["Query", "sync"],
  ["AsyncQuery", "async"],
  ["SqlQuery", "sql"],
  ["QueryTree", "tree"],
]);
const OWN_DECLARATIONS = /\/dist\/types\/runtime\//;

export async function verdictsOn(strays: readonly StrayTemplate[], typed: TypedFile): Promise<TagVerdict[]> {
  const types = await typed.typesOf(strays.map(({ tag }) => tag));
  return Promise.all(types.map((type) => (type ? verdictOn(type, typed) : "unsure")));
}

/** The kinds of those that are Linqua's, by their keys. */
export async function tagsByType(strays: readonly StrayTemplate[], typed: TypedFile): Promise<Map<string, TagKind>> {
  const verdicts = await verdictsOn(strays, typed);
  return new Map(
    verdicts.flatMap((it, index) => (it === "unsure" || it === "foreign" ? [] : [[strays[index]!.key, it] as const])),
  );
}

const isUnknown = ({ flags }: Type): boolean => (flags & (TypeFlags.Any | TypeFlags.Unknown)) !== 0;

async function verdictOn(type: Type, typed: TypedFile): Promise<TagVerdict> {
  if (type.isUnionType()) {
    const members = (await type.getTypes()).filter(({ flags }) => !(flags & (TypeFlags.Undefined | TypeFlags.Null)));
    const verdicts = new Set(await Promise.all(members.map((member) => verdictOn(member, typed))));
    return verdicts.size === 1 ? [...verdicts][0]! : "unsure";
  }
  const [signature] = await typed.checker.getSignaturesOfType(type, SignatureKind.Call);
  if (!signature) return "unsure";
  const result = await signature.getReturnType();
  const symbol = await result.getSymbol();
  const kind = symbol?.declarations.some(({ path }) => OWN_DECLARATIONS.test(path)) && RESULTS.get(symbol.name);
  if (kind && OWN_DECLARATIONS.test(signature.declaration?.path ?? "")) return kind;
  // A wrapper may change the text before Linqua sees it, and may return the rows in any form.
  const mayHoldRows = kind || isUnknown(result) || /^(?:Promise<)?(?:any|unknown)\b/.test(await typed.describe(result));
  return mayHoldRows ? "unsure" : "foreign";
}
