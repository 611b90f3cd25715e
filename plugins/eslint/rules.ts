import { resolve } from "node:path";
import { DiskHost } from "../../compiler/modules/disk-host.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { findTemplates, mayHoldQuery, type Template } from "../../compiler/templates.js";
import { faultsIn } from "../transform/errors.js";
import type { Rule, RuleContext, SourceCode } from "./context.js";
import { addReferences } from "./references.js";

const found = new WeakMap<SourceCode, readonly Template[]>();

/** The disk is read anew for each file, since an editor keeps ESLint running. */
function templatesOf({ sourceCode, filename }: RuleContext): readonly Template[] {
  if (!sourceCode.scopeManager || !mayHoldQuery(sourceCode.text)) return [];
  if (!found.has(sourceCode))
    found.set(sourceCode, findTemplates(new SourceFile(resolve(filename), sourceCode.text), new DiskHost()));
  return found.get(sourceCode)!;
}

export const usesNames: Rule = {
  meta: { type: "problem", docs: { description: "Count the names that a query uses as used" }, schema: [] },
  // At once, so that every other rule finds the references, whenever it looks.
  create(context) {
    for (const template of templatesOf(context)) addReferences(template, context.sourceCode);
    return {};
  },
};

export const noMalformedQuery: Rule = {
  meta: {
    type: "problem",
    docs: { description: "Report a query that does not parse, or that misuses a range variable" },
    messages: { malformed: "{{message}} ({{code}})" },
    schema: [],
  },
  create: (context) => ({
    Program() {
      const { sourceCode } = context;
      for (const { start, end, code = "", message, hint } of faultsIn(templatesOf(context)))
        context.report({
          loc: { start: sourceCode.getLocFromIndex(start), end: sourceCode.getLocFromIndex(end) },
          messageId: "malformed",
          data: { code, message: hint ? `${message} ${hint}` : message },
        });
    },
  }),
};
