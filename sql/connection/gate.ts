// One user of a connection at a time, in the order of arrival.
import type { DatabaseConnection } from "kysely";
import { around } from "./wrappers.js";

/** How long to wait for a holder that is doing nothing, and so may itself be waiting for the waiter. */
export const Patience = { insideTransaction: 1000, usual: 30_000, endless: Infinity } as const;

interface Waiter {
  readonly patience: number;
  readonly since: number;
  admit(): void;
  refuse(error: Error): void;
}

export class Gate {
  private isHeld = false;
  private readonly waiters = new Set<Waiter>();
  private running = 0;
  /** Time is counted in ticks, so that a process which was busy or suspended does not take the holder for idle. */
  private ticks = 0;
  private lastActive = 0;
  private timer: NodeJS.Timeout | undefined;

  enter(patience: number): Promise<void> | undefined {
    if (!this.isHeld) return void (this.isHeld = true);
    this.timer ??= setInterval(() => this.tick(), TICK);
    return new Promise((admit, refuse) => this.waiters.add({ patience, since: this.ticks, admit, refuse }));
  }

  leave(): void {
    const [next] = this.waiters;
    this.lastActive = this.ticks;
    if (next) this.dismiss(next).admit();
    else this.isHeld = false;
  }

  /** The holder's connection, by whose use the gate knows that the holder is at work. */
  watching(connection: DatabaseConnection): DatabaseConnection {
    return around(connection, async (_, send) => {
      this.running++;
      try {
        return await send();
      } finally {
        this.running--;
        this.lastActive = this.ticks;
      }
    });
  }

  private dismiss(waiter: Waiter): Waiter {
    this.waiters.delete(waiter);
    if (this.waiters.size === 0) this.timer = void clearInterval(this.timer);
    return waiter;
  }

  private tick(): void {
    this.ticks++;
    if (this.running > 0) return;
    for (const waiter of this.waiters) {
      if ((this.ticks - Math.max(waiter.since, this.lastActive)) * TICK < waiter.patience) continue;
      this.dismiss(waiter).refuse(new Error(waiter.patience === Patience.insideTransaction ? INSIDE : STALLED));
    }
  }
}

const TICK = 250;
const REMEDY = "Inside a transaction, use the database that its callback is given.";
const INSIDE = `This would wait forever for the transaction that it is inside, which has the only connection. ${REMEDY}`;
const STALLED = `A transaction has held the connection for ${Patience.usual / 1000} seconds without using it. ${REMEDY}`;
