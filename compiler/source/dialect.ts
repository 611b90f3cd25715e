/** What a file's name says of its syntax. */
export interface Dialect {
  readonly types: boolean;
  readonly jsx: boolean;
  /** Whether `<T>x` and `<T>(x) => x` may be written, as only in a plain .ts file. */
  readonly angleBrackets: boolean;
}

export const SCRIPT_EXTENSION = /\.(?:[cm]?[jt]s|[jt]sx)$/i;

export function dialectOf(fileName: string): Dialect {
  return {
    types: /\.[cm]?tsx?$/i.test(fileName),
    jsx: !/\.[cm]?ts$/i.test(fileName),
    angleBrackets: /\.ts$/i.test(fileName),
  };
}

export function isDeclarationFile(fileName: string): boolean {
  return /\.d\.(?:[^./\\]+\.)?[cm]?ts$/i.test(fileName);
}
