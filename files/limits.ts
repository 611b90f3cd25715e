/** The longest row or line, and so the longest cell. It also ends the reading of a quote that is never closed. */
export const MAX_ROW_LENGTH = 16 * 1024 * 1024;
export const ROW_TOO_LONG = "The row is longer than the limit of 16 MB for a row or a cell.";

/** Six times what a spreadsheet can hold. */
export const MAX_COLUMNS = 100_000;
export const TOO_MANY_CELLS = "The row has more cells than the limit of 100,000 columns.";

/** How many rows are searched for the header. */
export const HEAD_ROWS = 100;

/** How much of a stream is held back while looking for a cell that settles an ambiguous one. */
export const MAX_HELD_CELLS = 1_000_000;
