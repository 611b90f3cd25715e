// The functions that databases spell differently. What all spell alike stands where it is used.

export interface Functions {
  // Numbers
  readonly infinity: string;
  readonly noInteger: string;
  readonly floatLiteral: string;
  readonly asFloat: string;
  /** A float, such that dividing it never rounds to a whole number. */
  readonly dividend: string;
  readonly booleanToInteger: string;
  readonly dateToInteger: string;
  /** An integer that calculations do not overflow. */
  readonly wideInteger: string;
  readonly wideBigint: string;
  readonly bigintQuotient: string;
  /** Of floats. `$2` is `$1`, but NULL for 0. */
  readonly remainder: string;
  /** `$0` is a list. */
  readonly greatest: string;
  readonly least: string;
  readonly exp: string;
  /** Never given a negative base with a fraction, nor 0 with a negative exponent. */
  readonly power: string;
  /** A number that sums and products with decimal columns keep exact, where the database has such. */
  readonly exact: string;
  /** As `Number` of the text `$0`, which has been trimmed. */
  readonly parseNumber: string;
  readonly toFixed: string;

  // Text
  readonly integerText: string;
  readonly floatText: string;
  readonly numericText: string;
  /** An integer as the string functions take it. */
  readonly position: string;
  /** Counts from 1, and gives 0 for what is not there. */
  readonly find: string;
  readonly includes: string;
  readonly indexOf: string;
  readonly lastIndexOf: string;
  /** Gives a JSON array. */
  readonly split: string;
  readonly startsWith: string;
  /** As `startsWith`, in a way that can use an index. `$2` is the prefix as a GLOB pattern. */
  readonly hasPrefix: string;
  readonly endsWith: string;
  readonly trim: string;
  readonly repeat: string;
  /** For all of Unicode. `$1` is the `collate` clause that the model names for that. */
  readonly lower: string;
  readonly upper: string;

  // Dates
  /** From milliseconds to what the functions below take. */
  readonly moment: string;
  /** A moment with its zone, where the database has zones. */
  readonly instant: string;
  /** From any of the database's dates and times. One with no zone is in UTC. */
  readonly milliseconds: string;
  /** The milliseconds at which month `$0` starts, counted from January 2000. */
  readonly monthStart: string;
  readonly isoText: string;
  readonly year: string;
  /** From 0. */
  readonly month: string;
  readonly day: string;
  readonly weekday: string;
  readonly hour: string;
  readonly minute: string;
  readonly second: string;

  // Orders, with nulls as the least
  readonly ascending: string;
  readonly descending: string;

  // Aggregates, by name
  readonly minOfBooleans: string;
  readonly maxOfBooleans: string;
  readonly joinText: string;
  readonly jsonRows: string;

  // Others
  /** The result of `avg` as a float. `$1` is `$0` converted. */
  readonly mean: string;
  /** `$0` aggregates a sorted subquery, and `$1` has an ORDER BY of its own. */
  readonly orderedAggregate: string;
  readonly jsonArray: string;
  /** From JSON text, or a column, to the document that the functions below take. */
  readonly json: string;
  /** The member named `$1`, which is `$2` as a path. */
  readonly jsonMember: string;
  /** The same for a name that may be an index. */
  readonly jsonItem: string;
  /** A document as an argument of a function. A function of text must not be given a string with its quotes. */
  readonly jsonArgument: string;
  /** A string without its quotes, NULL for null, and anything else as it is. */
  readonly jsonUnquoted: string;
  readonly jsonIsArray: string;
  readonly jsonLength: string;
  /** Each of these three is NULL for a document of another kind. */
  readonly stringInJson: string;
  readonly floatInJson: string;
  readonly booleanInJson: string;
  /** Each of these three is NULL for NULL. */
  readonly stringToJson: string;
  readonly floatToJson: string;
  readonly booleanToJson: string;
}
