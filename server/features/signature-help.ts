import type { ServerCapabilities, SignatureHelp, SignatureHelpParams } from "vscode-languageserver/node";
import { HELPER } from "../../compiler/chain/checked.js";
import { lastIndexWhere } from "../../compiler/source/lines.js";
import { reads } from "../../compiler/source/references.js";
import type { Template } from "../../compiler/templates.js";
import type { DocumentView } from "../document-view.js";
import type { Session } from "../session.js";
import { nodesAt } from "./cursor.js";

export function signatureHelp(session: Session): ServerCapabilities {
  session.connection.onSignatureHelp(
    session.serving(async (view, { position }: SignatureHelpParams) => {
      const offset = view.offsetAt(position);
      const template = view.queryAt(offset);
      const at = template ? placeInCall(view, template, offset) : await placeInFlowedCall(view, offset);
      const help = at === undefined ? null : await view.requestAt<SignatureHelp>("signatureHelp", at);
      return help && !help.signatures.some(({ label }) => label.includes(HELPER)) ? help : null;
    }),
  );
  return { signatureHelpProvider: { triggerCharacters: ["(", ","], retriggerCharacters: [")"] } };
}

/** Only in a call of the user's own: the calls that clauses become are no business of theirs. */
function placeInCall({ source, checked }: DocumentView, template: Template, offset: number): number | undefined {
  // White space after an unfinished call is no part of any node.
  const at = source.text.slice(0, offset).trimEnd().length;
  const cursor = at - template.body.start;
  const around = nodesAt(template, at).findLast((node) => {
    if (node.kind !== "Call" && node.kind !== "New") return node.kind === "Query";
    const isClosed = template.query.source.text[node.end - 1] === ")" && node.arguments.at(-1)?.end !== node.end;
    return node.callee.end < cursor && (cursor < node.end || !isClosed);
  });
  if (!around || around.kind === "Query") return undefined;
  return checked.toGenerated(offset) === undefined ? at : offset;
}

/** The editor takes one provider's answer, so outside queries there is one only where plain TypeScript knows less. */
async function placeInFlowedCall(view: DocumentView, offset: number): Promise<number | undefined> {
  const { tokens } = view.source.scanned;
  let open = 0;
  for (
    let index = lastIndexWhere(tokens, ({ end }) => end <= offset);
    index > 0 && !reads(tokens, index, ";");
    index--
  ) {
    if (reads(tokens, index, ")")) open++;
    else if (reads(tokens, index, "(") && open-- === 0) {
      const callee = tokens[index - 1]!;
      return callee.kind === "word" && (await view.hasFlowedType(callee.start)) ? offset : undefined;
    }
  }
  return undefined;
}
