import { fixFile } from "../typed/fix-file.js";
import type { Action } from "./action.js";

/** `linqua check --fix --holes` for one file. It is asked for on each save, so its edits are not put off. */
export const fixAll: Action = {
  kind: "source.fixAll.linqua",
  async offer({ view: { checked, files, withTypes } }) {
    if (checked.templates.length === 0) return [];
    const { edits } = await withTypes((typed) => fixFile(typed, files, { holes: true }));
    return edits.length > 0 ? [{ title: "Write the holes and row types of all queries", edits }] : [];
  },
};
