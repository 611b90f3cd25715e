// Apart from format.ts, since the editor's grid needs it in a browser.

/** What a spreadsheet would run, even after spaces. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

export function defused(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}
