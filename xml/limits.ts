/** How deep elements may nest. */
export const MAX_DEPTH = 1000;

/** The longest text, tag or comment, in characters. */
export const MAX_TOKEN_LENGTH = 64 * 1024 * 1024;

/** The longest element that `readXml` holds, in characters. */
export const MAX_ELEMENT_LENGTH = 256 * 1024 * 1024;

/** What one entity may expand to. All of them together may add this, and `EXPANSION_RATIO` times the text so far. */
export const MAX_EXPANSION = 1_000_000;
export const EXPANSION_RATIO = 10;

/** How deep entities may refer to one another. */
export const MAX_ENTITY_DEPTH = 32;
