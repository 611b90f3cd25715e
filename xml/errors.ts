/** XML that is not well formed, cannot be decoded, or is beyond a limit. */
export class XmlError extends Error {
  override readonly name = "XmlError";
  /** Counted from 1. */
  readonly line: number | undefined;
  readonly column: number | undefined;

  constructor(file: string | undefined, reason: string, line?: number, column?: number) {
    const place = [file, line && `line ${line}`, column && `column ${column}`].filter(Boolean).join(", ");
    super(place ? `${place}: ${reason}` : reason);
    this.line = line;
    this.column = column;
  }
}
