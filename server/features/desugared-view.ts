import type { ServerCapabilities } from "vscode-languageserver/node";
import { canDesugar } from "../../compiler/desugar/rewrite.js";
import type { Session } from "../session.js";
import { desugaredText } from "../typed/desugar.js";

/** `linqua/desugared` gives a document's text with its queries as chains, or null if it has none to show. */
export function desugaredView(session: Session): ServerCapabilities {
  session.connection.onRequest(
    "linqua/desugared",
    session.serving(
      async ({ checked: { templates }, source: file, files, withTypes }) => {
        const targets = templates.filter(canDesugar);
        if (targets.length === 0) return null;
        const { program, fault } = file.parsed;
        if (fault) {
          const line = file.lines.lineAt(fault.at) + 1;
          return { text: `// Nothing is desugared until the syntax error on line ${line} is mended.\n` };
        }
        return { text: await desugaredText({ file, program, host: files, templates, targets }, files, withTypes) };
      },
      { outlivesEdits: true },
    ),
  );
  return {};
}
