/// <reference lib="es2024.string" />

/** TypeScript's engine refuses half of a surrogate pair. The character that replaces one keeps every offset. */
export function wellFormed(text: string): string {
  return text.toWellFormed();
}
