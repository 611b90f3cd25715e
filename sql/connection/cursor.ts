// A cursor holds a connection between batches. When another statement needs that connection, perhaps one in the very
// loop that reads the cursor, the remaining rows are set aside and the connection is given up.
import { Spill } from "./spill.js";

export class Cursor {
  private spill: Spill | undefined;
  /** Thrown in its turn, after the rows that came before it. */
  private failure: { error: unknown } | undefined;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly source: AsyncGenerator<any[], void>) {}

  next(): Promise<any[] | undefined> {
    return this.inTurn(async () => {
      const rows = this.spill ? this.spill.shift() : ((await this.source.next()).value ?? undefined);
      if (!rows && this.failure) throw this.failure.error;
      return rows;
    });
  }

  giveWay(): Promise<void> {
    return this.inTurn(async () => {
      if (this.spill) return;
      this.spill = new Spill();
      try {
        for await (const rows of this.source) this.spill.push(rows);
      } catch (error) {
        this.failure = { error };
      }
    });
  }

  /** With a `reason`, whoever reads on is told it, so that the rows do not seem to have ended. */
  close(reason?: Error): Promise<void> {
    return this.inTurn(async () => {
      if (reason) this.failure = { error: reason };
      this.spill?.close();
      this.spill = new Spill();
      await this.source.return();
    });
  }

  private inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(step);
    this.last = result.catch(() => {});
    return result;
  }
}
