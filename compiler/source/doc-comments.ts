/** Only the usual form is taken, with a star on each line, which no code resembles. */
const DOC_COMMENT = /^[ \t]*\/\*\*(?:[^*\n]*(?:\*(?!\/)|\n[ \t]*(?=\*)))*[^*\n]*\*\//gm;

/** Most backticks are in doc comments, and are no reason to scan a file or to load the grammar. */
export function withoutDocComments(code: string): string {
  return code.replace(DOC_COMMENT, "");
}
