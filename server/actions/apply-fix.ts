import type { Action } from "./action.js";

/** The fix that a problem brings with it, such as "Swap the join's keys". */
export const applyFix: Action = {
  kind: "quickfix",
  async offer({ problems, view }) {
    if (view.checked.templates.length === 0) return [];
    return (await problems()).flatMap((problem) =>
      problem.fix ? { ...problem.fix, fixes: problem, isPreferred: true } : [],
    );
  },
};
