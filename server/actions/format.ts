import { formatQueries } from "../../compiler/format/index.js";
import { covers } from "../../compiler/source/spans.js";
import type { Action } from "./action.js";

export const formatQuery: Action = {
  kind: "refactor.rewrite.linqua.format",
  offer({ template, view: { source, checked } }) {
    // A query in a hole takes its indentation from the query around it, so the two are formatted together.
    const outermost = template && checked.templates.find((it) => covers(it, template));
    const edits = outermost ? formatQueries(source, checked.templates, outermost) : [];
    return edits.length > 0 ? [{ title: "Format query", edits }] : [];
  },
};

export const formatAllQueries: Action = {
  kind: "source.formatQueries.linqua",
  offer({ view: { source, checked } }) {
    const edits = formatQueries(source, checked.templates);
    return edits.length > 0 ? [{ title: "Format all queries", edits }] : [];
  },
};
