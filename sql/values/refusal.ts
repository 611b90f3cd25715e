interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Place extends Span {
  /** The whole query that the span is in. */
  readonly text: string;
}

/** Why a part of a query has no SQL. The rule that throws it need not know where that part is. */
export class Refusal extends Error {
  place: Place | undefined;

  constructor(
    message: string,
    readonly hint: string | undefined,
  ) {
    super(message);
  }
}

export const AFTER_FETCHING = "Select what it needs, and do this in memory after 'toArray()'.";

export const OWN_SQL =
  "Write it in SQL with 'sqlFunction'. Or select what it needs, and do this in memory after 'toArray()'.";

export function refuse(message: string, hint?: string): never {
  throw new Refusal(message, hint);
}

/** Gives `span` to any refusal in `work` that has no nearer one. */
export function at<Result>({ start, end }: Span, text: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) error.place ??= { start, end, text };
    throw error;
  }
}
