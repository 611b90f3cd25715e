// One snapshot of the engine's state serves all who ask about the same file before the next change. Each costs a list
// of all the project's files.
import type { Snapshot } from "typescript/async";

interface Loan {
  readonly path: string;
  readonly snapshot: Promise<Snapshot>;
  /** Being the latest counts as one. */
  holders: number;
}

export class Snapshots {
  private latest: Loan | undefined;

  /** `take` brings the project of the file at `path` up to date. */
  constructor(private readonly take: (path: string) => Promise<Snapshot>) {}

  async lend<Result>(path: string, use: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    if (this.latest?.path !== path) this.outdate();
    const loan = (this.latest ??= { path, snapshot: this.take(path), holders: 1 });
    loan.holders++;
    try {
      return await use(await loan.snapshot);
    } catch (error) {
      if (this.latest === loan) this.outdate();
      throw error;
    } finally {
      release(loan);
    }
  }

  outdate(): void {
    if (this.latest) release(this.latest);
    this.latest = undefined;
  }
}

function release(loan: Loan): void {
  if (--loan.holders === 0) loan.snapshot.then((snapshot) => snapshot.dispose()).catch(() => undefined);
}
