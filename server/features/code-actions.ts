import {
  LSPErrorCodes,
  ResponseError,
  type CodeAction,
  type CodeActionParams,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { touches } from "../../compiler/source/spans.js";
import type { Span } from "../../grammar/index.js";
import type { Action, ActionContext, Offer } from "../actions/action.js";
import { ACTIONS } from "../actions/index.js";
import { isCancellation } from "../checks/check-file.js";
import { spanIn, type DocumentView } from "../document-view.js";
import { Refusal, type Session } from "../session.js";
import { problemsOf, toDiagnostic } from "./diagnostics.js";
import { workspaceEdit } from "./workspace-edit.js";

/** Enough to make the same offer again when the user picks it. */
interface Deferred {
  readonly textDocument: { readonly uri: string };
  readonly version: number;
  readonly selection: Span;
  readonly kind: string;
  readonly title: string;
}

export function codeActions(session: Session): ServerCapabilities {
  const supported = session.capabilities.textDocument?.codeAction;
  const canDefer = supported?.resolveSupport?.properties.includes("edit") ?? false;

  /** One action's failure leaves the others on offer. */
  async function guarded<Result>(work: () => Promise<Result> | Result): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      if (isCancellation(error)) throw error;
      if (!(error instanceof Refusal))
        session.connection.console.error(error instanceof Error ? `${error.stack}` : String(error));
      return undefined;
    }
  }

  async function toCodeAction(
    offer: Offer,
    { kind }: Action,
    { view, selection }: ActionContext,
  ): Promise<CodeAction | undefined> {
    const { title, edits, fixes, isPreferred } = offer;
    const action: CodeAction = { title, kind, isPreferred, diagnostics: fixes && [toDiagnostic(fixes, view)] };
    if (offer.disabled)
      return supported?.disabledSupport ? { ...action, disabled: { reason: offer.disabled } } : undefined;
    if (typeof edits === "function" && canDefer) {
      const { uri, version } = view.document;
      return { ...action, data: { textDocument: { uri }, version, selection, kind, title } satisfies Deferred };
    }
    const made = typeof edits === "function" ? await guarded(edits) : edits;
    return made && { ...action, edit: workspaceEdit(session, [[view.source, made]]) };
  }

  const list = async (view: DocumentView, { range, context: { only } }: CodeActionParams): Promise<CodeAction[]> => {
    const context = contextOf(view, spanIn(view.source, range));
    // Source actions are about the whole file, and are listed only when asked for.
    const isWanted = ({ kind }: Action): boolean =>
      only ? only.some((wanted) => `${kind}.`.startsWith(`${wanted}.`) || wanted === "") : !kind.startsWith("source");
    const actions: CodeAction[] = [];
    for (const action of ACTIONS.filter((it) => isWanted(it) && (view.isServed || it.anyDocument))) {
      for (const offer of (await guarded(() => action.offer(context))) ?? []) {
        const made = await toCodeAction(offer, action, context);
        if (made) actions.push(made);
      }
    }
    return actions;
  };
  session.connection.onCodeAction(session.serving(list, { anyDocument: true }));

  const resolve = session.serving(
    async (view, { version, selection, kind, title }: Deferred) => {
      if (view.document.version !== version) throw new Refusal("The file has changed since this action was offered.");
      for (const action of ACTIONS.filter((it) => it.kind === kind)) {
        const edits = (await action.offer(contextOf(view, selection))).find((it) => it.title === title)?.edits;
        if (edits) return workspaceEdit(session, [[view.source, typeof edits === "function" ? await edits() : edits]]);
      }
      return null;
    },
    { anyDocument: true },
  );
  session.connection.onCodeActionResolve(async (action, token) => {
    const edit = action.data ? await resolve(action.data, token) : action.edit;
    if (!edit)
      throw new ResponseError(LSPErrorCodes.RequestFailed, `"${action.title}" failed. The server's log says why.`);
    return { ...action, edit };
  });
  return {
    codeActionProvider: { codeActionKinds: [...new Set(ACTIONS.map(({ kind }) => kind))], resolveProvider: true },
  };
}

function contextOf(view: DocumentView, selection: Span): ActionContext {
  const { templates } = view.checked;
  return {
    view,
    selection,
    template:
      templates.findLast((it) => touches(it, selection.start)) ??
      templates.find((it) => selection.start <= it.start && it.start < selection.end),
    problems: async () => {
      const problems = view.isServed ? await problemsOf(view) : [];
      return problems.filter(({ start, end }) => start <= selection.end && selection.start <= end);
    },
  };
}
