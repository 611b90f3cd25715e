import { printable } from "./values.js";

const QUIET_MS = 1000;
const REDRAW_MS = 100;
const ERASE_LINE = "\r\u001b[K";

/** One line on standard error that says what is taking long. It is drawn only on a terminal. */
export class Progress {
  private readonly started = performance.now();
  private timer: NodeJS.Timeout | undefined;
  private text = "";
  private drawnAt = 0;
  private isDrawn = false;

  constructor() {
    if (process.stderr.isTTY && process.env.TERM !== "dumb")
      this.timer = setInterval(() => this.show(this.text), REDRAW_MS).unref();
  }

  show(text: string, { now = false } = {}): void {
    this.text = text;
    if (!this.timer || text === "") return;
    const elapsed = performance.now() - this.started;
    if (!now && (elapsed < QUIET_MS || elapsed - this.drawnAt < REDRAW_MS)) return;
    // A line that wraps could not be erased.
    const line = `${printable(text)} (${Math.floor(elapsed / 1000)} s)`.slice(0, (process.stderr.columns || 80) - 1);
    process.stderr.write(ERASE_LINE + line);
    this.drawnAt = elapsed;
    this.isDrawn = true;
  }

  /** Until the next `show`. */
  clear(): void {
    this.text = "";
    if (this.isDrawn) process.stderr.write(ERASE_LINE);
    this.isDrawn = false;
  }

  /** Prints a line that stays. */
  say(line: string): void {
    this.clear();
    console.error(printable(line));
  }

  stop(): void {
    this.clear();
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
