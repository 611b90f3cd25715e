// The translator never holds an outside value. It asks questions about it, and those are the key of its cached work.
import type { Run } from "../statement/sql.js";

export interface Outside {
  /** The answer must be a primitive or an object that lasts, and there must be few possible ones. */
  ask<Answer>(question: (value: any, run: Run) => Answer): Answer;
  /** A value computed from this one, once an execution. Calls with the same `key` share it. */
  derive(compute: (value: any, run: Run) => unknown, key?: unknown): Outside;
  read(run: Run): any;
}

/** A value that is written in the query, and so is the same in every execution. */
export function constant(value: unknown): Outside {
  return {
    ask: (question) => question(value, []),
    derive: (compute) => constant(compute(value, [])),
    read: () => value,
  };
}

/** One thing that a translation did with outside values. It may add to the run, and gives its answer. */
export type Step = (run: unknown[]) => unknown;

export class Recorder {
  readonly steps: { readonly step: Step; readonly answer: unknown }[] = [];
  private slots = 1;

  /** `run` starts with the request. What a failed look in the cache added to it is not computed again. */
  constructor(private run: unknown[]) {}

  /** A plan refers to its recorder, and must not keep the values of its first execution alive. */
  release(): void {
    this.run = [];
  }

  outside(slot = 0): Outside {
    const answers = new Map<unknown, any>();
    const derived = new Map<unknown, Outside>();
    return {
      read: (run) => run[slot],
      ask: (question) => {
        if (!answers.has(question)) {
          const step: Step = (run) => question(run[slot], run);
          answers.set(question, step(this.run));
          this.steps.push({ step, answer: answers.get(question) });
        }
        return answers.get(question);
      },
      derive: (compute, key = compute) => {
        if (!derived.has(key)) {
          const step: Step = (run) => void run.push(compute(run[slot], run));
          if (this.slots === this.run.length) step(this.run);
          this.steps.push({ step, answer: undefined });
          derived.set(key, this.outside(this.slots++));
        }
        return derived.get(key)!;
      },
    };
  }
}
