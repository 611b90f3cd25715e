export interface Options {
  /** The files to look for queries in, as globs or regular expressions. By default, every script. */
  readonly include?: string | RegExp | (string | RegExp)[];
  /** The files to leave alone. By default, none: a dependency's queries are compiled too. */
  readonly exclude?: string | RegExp | (string | RegExp)[];
  /**
   * Whether a breakpoint on any clause stops there for each row, at some cost in speed. By default, true under a
   * debugger and in a development server.
   */
  readonly debug?: boolean;
}
