// What the extension needs to run a query. Nothing is run here.
import { dirname, join } from "node:path";
import type { Range, ServerCapabilities, TextDocumentPositionParams } from "vscode-languageserver/node";
import { excerptOf } from "../../compiler/excerpt.js";
import { isOlder } from "../../compiler/modules/declarations.js";
import { isFile } from "../../compiler/modules/paths.js";
import { PACKAGE } from "../../compiler/source/exports.js";
import { LineIndex } from "../../compiler/source/lines.js";
import { touches } from "../../compiler/source/spans.js";
import { outermostIn, type Template } from "../../compiler/templates.js";
import type { Runnable } from "../../preview/messages.js";
import type { DocumentView } from "../document-view.js";
import { Refusal, type Session } from "../session.js";

/** The first whose loader reads unsaved texts, and whose databases can be forced to be read-only. */
const LEAST_VERSION = "0.2.0";

export function runQuery(session: Session): ServerCapabilities {
  const list = async (view: DocumentView): Promise<Range[]> =>
    runnableIn(view).flatMap((template) => (loaderFor(template, view) ? view.rangeOf(template.tag) : []));
  session.connection.onRequest("linqua/runnables", session.serving(list));
  session.connection.onRequest("linqua/runnable", session.serving(prepare, { anyDocument: true }));
  return {};
}

function runnableIn({ checked, source, document }: DocumentView): Template[] {
  if (source.blocks || !document.uri.startsWith("file:")) return [];
  const templates = outermostIn({ start: 0, end: source.text.length }, checked.templates);
  return templates.filter(({ kind, isKnownByType }) => kind !== "tree" && !isKnownByType);
}

function loaderFor({ importer }: Template, { files }: DocumentView): string | undefined {
  const installed = files.resolver.findPackage(PACKAGE, dirname(importer));
  if (!installed || isOlder(String(installed.manifest.version), LEAST_VERSION)) return undefined;
  const loader = join(installed.folder, "dist/plugins/register.js");
  return isFile(loader) ? loader : undefined;
}

async function prepare(
  view: DocumentView,
  { position, values }: TextDocumentPositionParams & { values: Record<string, string> },
): Promise<Runnable> {
  const { source: file, checked } = view;
  const target = runnableIn(view).find((template) => touches(template, view.offsetAt(position)));
  if (!target) throw new Refusal("Put the cursor in a query of a saved TypeScript or JavaScript file.");
  const loader = loaderFor(target, view);
  if (!loader)
    throw new Refusal(`Running a query takes the package '${PACKAGE}', ${LEAST_VERSION} or later, in the project.`);
  const { program, fault } = file.parsed;
  if (fault) throw new Refusal(`Line ${file.lines.lineAt(fault.at) + 1} has a syntax error. ${fault.message}`);
  const [error] = target.query.errors;
  if (error) throw new Refusal(`The query has an error. ${error.message}`);

  const { text, unknowns, places } = excerptOf({ file, program, templates: checked.templates, target, values });
  const lines = new LineIndex(text);
  return {
    path: file.path,
    loader,
    text,
    unknowns,
    tag: view.rangeOf(target.tag),
    places: places.map(({ start, end, source }) => ({
      ran: { start: lines.positionAt(start), end: lines.positionAt(end) },
      written: view.rangeOf(source),
    })),
  };
}
