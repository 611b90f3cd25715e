import { textOf } from "../../compiler/refactor/edit-query.js";
import { namesToHoles } from "../../compiler/refactor/names-to-holes.js";
import { reads } from "../../compiler/source/references.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import { walk, type Span } from "../../grammar/index.js";
import { fixOf, type Finding, type Warning } from "./warning.js";

/** A name in a type that is neither a member's nor a property's. Strings are matched only to be passed over. */
const TYPE_NAME =
  /"[^"]*"|'[^']*'|(?<![\p{ID_Continue}$.])[\p{ID_Start}$_][\p{ID_Continue}$]*(?![\p{ID_Continue}$]|\s*\??:)/gu;

export const queryOnlyImport: Warning = {
  code: "LQ5006",
  name: "query-only-import",
  severity: "warning",
  find(context) {
    const idle = importsUnusedIn(context.file);
    const findings: Finding[] = [];
    for (const template of idle.size > 0 ? context.sound : []) {
      const { outsideNames } = template.query.scopes;
      const report = (name: string, at: Span, more: Pick<Finding, "hint" | "fix">): void => {
        const message = `'${name}' is used only inside queries, so TypeScript's Organize Imports would delete its import.`;
        if (idle.delete(name)) findings.push({ ...shifted(at, template.body.start), message, ...more });
      };
      for (const use of outsideNames) {
        const { name } = use;
        const same = (): typeof outsideNames => outsideNames.filter((it) => it.name === name);
        const fix: Finding["fix"] = () =>
          fixOf(`Pass '${name}' through a hole`, namesToHoles(same(), template, context, true));
        report(name, use, { hint: `Pass it through a hole, as \${${name}}.`, fix });
      }
      for (const use of typeNamesIn(template))
        report(use.name, use, {
          hint: "Name it outside the query too, as in the tag's type argument or a type alias.",
        });
    }
    return findings;
  },
};

/** The names that `import` statements declare, and that the code around the queries does not use. */
function importsUnusedIn(file: SourceFile): Set<string> {
  const { tokens } = file.scanned;
  const imported = new Set<string>();
  const used = new Set<string>();
  let isInImport = false;
  tokens.forEach(({ kind, text }, index) => {
    const previous = tokens[index - 1]?.text ?? "";
    const next = tokens[index + 1]?.text;
    if (kind !== "word") isInImport &&= kind === "punctuation" && "{},*".includes(text);
    else if (isInImport) {
      if (next === "," || next === "}" || reads(tokens, index + 1, "from")) imported.add(text);
    } else if (previous === "." || previous === "?.") return;
    else if (text === "import") isInImport = true;
    else if (next !== ":" || !["{", ",", ";"].includes(previous)) used.add(text);
  });
  // The names of JSX elements, and those in JSDoc, are no tokens.
  const comments = file.scanned.comments.map((it) => file.slice(it)).filter((it) => it.startsWith("/**"));
  const isUsedElsewhere = (name: string): boolean =>
    (file.dialect.jsx && new RegExp(`<${name.replaceAll("$", "\\$")}[\\s/>.<]`).test(file.text)) ||
    comments.some((comment) => comment.includes(`{${name}`) || comment.includes(`@link ${name}`));
  return new Set([...imported].filter((name) => !used.has(name) && !isUsedElsewhere(name)));
}

function typeNamesIn({ query }: Template): (Span & { name: string })[] {
  const names: (Span & { name: string })[] = [];
  walk(query.tree, (node) => {
    if (node.kind !== "Type") return;
    for (const { 0: name, index } of textOf(query, node).matchAll(TYPE_NAME))
      names.push({ name, start: node.start + index, end: node.start + index + name.length });
  });
  return names;
}
