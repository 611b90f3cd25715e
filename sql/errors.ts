import { framed } from "../runtime/tag/analyze.js";
import type { Refusal } from "./values/refusal.js";

export const UNTRANSLATABLE = "LQ4001";

/** A query has a part that SQL cannot express. Nothing was sent to the database. */
export class TranslationError extends Error {
  override readonly name = "TranslationError";
  readonly code = UNTRANSLATABLE;
}

export function toTranslationError({ message, hint, place }: Refusal): TranslationError {
  return new TranslationError(place ? framed(message, place.text, place, hint) : `${message} ${hint ?? ""}`.trim());
}
