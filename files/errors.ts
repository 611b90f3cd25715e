/** A file that cannot be read as it was asked to be. The message says where, why and what to do. */
export class FileError extends Error {
  override readonly name = "FileError";
  /** Counted from 1, as an editor does. */
  readonly line: number | undefined;
  /** The column's name. */
  readonly column: string | undefined;

  constructor(file: string, reason: string, line?: number, column?: string) {
    const place = [file, line && `line ${line}`, column !== undefined && `column '${column}'`];
    super(`${place.filter(Boolean).join(", ")}: ${reason}`);
    this.line = line;
    this.column = column;
  }
}

/** Text from a file, short enough for a message and with its control characters spelt out. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
