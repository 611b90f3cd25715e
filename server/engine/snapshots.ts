// One snapshot of the engine's state serves all who ask about the same file before the next change. Each costs a list
// of all the project's files.
import type { Snapshot } from "typescript/async";

interface Loan {
  readonly key: string;
  readonly snapshot: Promise<Snapshot>;
  /** Being kept for the next borrower counts as one. */
  holders: number;
}

type Slot = "latest" | "kept";

export class Snapshots {
  private readonly loans: Partial<Record<Slot, Loan>> = {};

  /** `take` brings the project of the file at `path` up to date. */
  constructor(private readonly take: (path: string) => Promise<Snapshot>) {}

  lend<Result>(path: string, use: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    return this.lendFrom("latest", path, () => this.take(path), use);
  }

  /** Lends out what `make` gives, which outlasts changes and is made again only for another `key`. */
  keep<Result>(
    key: string,
    make: () => Promise<Snapshot>,
    use: (snapshot: Snapshot) => Promise<Result>,
  ): Promise<Result> {
    return this.lendFrom("kept", key, make, use);
  }

  outdate(): void {
    this.drop("latest");
  }

  private async lendFrom<Result>(
    slot: Slot,
    key: string,
    make: () => Promise<Snapshot>,
    use: (snapshot: Snapshot) => Promise<Result>,
  ): Promise<Result> {
    if (this.loans[slot]?.key !== key) this.drop(slot);
    const loan = (this.loans[slot] ??= { key, snapshot: make(), holders: 1 });
    loan.holders++;
    try {
      return await use(await loan.snapshot);
    } catch (error) {
      if (this.loans[slot] === loan) this.drop(slot);
      throw error;
    } finally {
      release(loan);
    }
  }

  private drop(slot: Slot): void {
    const loan = this.loans[slot];
    this.loans[slot] = undefined;
    if (loan) release(loan);
  }
}

function release(loan: Loan): void {
  if (--loan.holders === 0) loan.snapshot.then((snapshot) => snapshot.dispose()).catch(() => undefined);
}
