import type { Output } from "./transformer.js";

/** A name that is unused, or a parameter with no type: what TypeScript says when it takes a query for a string. */
const UNSEEN_QUERY_CODES = new Set([6133, 6192, 6196, 6198, 6199, 7006, 7031]);

/**
 * ts-jest keeps one program for all files, and checks each as it compiles it. It takes a text that it is given only
 * for a file that it has read before, and then keeps that text for the files that import it.
 */
export function throughTsJest(run: (text: string) => Output, written: string, compiled: string): Output {
  const checkAsWritten = (): void => {
    try {
      run(written);
    } catch (error) {
      const { diagnosticCodes } = error as { diagnosticCodes?: number[] };
      if (!diagnosticCodes?.every((code) => UNSEEN_QUERY_CODES.has(code))) throw error;
    }
  };
  checkAsWritten();
  const output = run(compiled);
  checkAsWritten();
  return output;
}
