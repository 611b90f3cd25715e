import type { Action } from "./action.js";

/** The fix that a problem brings with it, such as "Swap the join's keys". */
export const applyFix: Action = {
  kind: "quickfix",
  async offer({ problems }) {
    return (await problems()).flatMap((problem) =>
      problem.fix ? { ...problem.fix, fixes: problem, isPreferred: true } : [],
    );
  },
};
