// Answers in the forms that a client has declared it understands.
import {
  MarkupKind,
  type ClientCapabilities,
  type CodeAction,
  type Command,
  type CompletionItem,
  type CompletionList,
  type Diagnostic,
  type DocumentDiagnosticReport,
  type Hover,
  type InitializeResult,
  type MarkupContent,
  type PublishDiagnosticsParams,
  type SignatureHelp,
  type SignatureInformation,
  type TextDocumentClientCapabilities,
} from "vscode-languageserver/node";
import { adaptedItem } from "./completion-items.js";
import { documentationFor, plainText } from "./plain-text.js";

/** The command that stands for a code action, where a client knows only commands. */
export const APPLY_EDIT = "linqua.applyEdit";

type Adapter = (answer: never, client: ClientCapabilities) => unknown;

const ADAPTERS: Readonly<Record<string, Adapter>> = {
  initialize: announcement,
  "textDocument/hover": hover,
  "textDocument/signatureHelp": signatureHelp,
  "textDocument/codeAction": codeActions,
  "textDocument/completion": (list: CompletionList, client) => ({
    ...list,
    items: list.items.map((item) => adaptedItem(item, client)),
  }),
  "completionItem/resolve": (item: CompletionItem, client) => adaptedItem(item, client),
  "textDocument/diagnostic": (report: DocumentDiagnosticReport, client) =>
    "items" in report ? { ...report, items: diagnostics(report.items, client) } : report,
  "textDocument/publishDiagnostics": (params: PublishDiagnosticsParams, client) => ({
    ...params,
    diagnostics: diagnostics(params.diagnostics, client),
  }),
};

/** `answer` is the result of a request, or the parameters of a notification. */
export function adapted(method: string, answer: unknown, client: ClientCapabilities): unknown {
  return answer && Object.hasOwn(ADAPTERS, method) ? ADAPTERS[method]!(answer as never, client) : answer;
}

/** Whoever asks for a property of the literals understands the literals. */
function takesLiterals({ textDocument }: ClientCapabilities): boolean {
  const { codeActionLiteralSupport, resolveSupport, dataSupport, disabledSupport } = textDocument?.codeAction ?? {};
  return Boolean(codeActionLiteralSupport ?? resolveSupport ?? dataSupport ?? disabledSupport);
}

function announcement(result: InitializeResult, client: ClientCapabilities): InitializeResult {
  if (takesLiterals(client)) return result;
  const commands = [...(result.capabilities.executeCommandProvider?.commands ?? []), APPLY_EDIT];
  return {
    ...result,
    capabilities: { ...result.capabilities, codeActionProvider: true, executeCommandProvider: { commands } },
  };
}

function codeActions(actions: CodeAction[], client: ClientCapabilities): (CodeAction | Command)[] {
  if (!takesLiterals(client)) {
    return actions.flatMap(({ title, edit, command }) =>
      edit && client.workspace?.applyEdit
        ? { title, command: APPLY_EDIT, arguments: [title, edit] }
        : edit
          ? []
          : (command ?? []),
    );
  }
  return actions.map((action) => ({
    ...action,
    isPreferred: client.textDocument?.codeAction?.isPreferredSupport ? action.isPreferred : undefined,
    diagnostics: action.diagnostics && diagnostics(action.diagnostics, client),
  }));
}

function diagnostics(list: readonly Diagnostic[], { textDocument }: ClientCapabilities): Diagnostic[] {
  // Before the protocol's version 3.18, what a client said of pushed diagnostics held for pulled ones too.
  const supported = { ...textDocument?.publishDiagnostics, ...textDocument?.diagnostic };
  return list.map((diagnostic) => {
    const tags = diagnostic.tags?.filter((tag) => supported.tagSupport?.valueSet?.includes(tag));
    return {
      ...diagnostic,
      tags: tags?.length ? tags : undefined,
      relatedInformation: supported.relatedInformation ? diagnostic.relatedInformation : undefined,
      codeDescription: supported.codeDescriptionSupport ? diagnostic.codeDescription : undefined,
      data: supported.dataSupport ? diagnostic.data : undefined,
    };
  });
}

function hover(answer: Hover, { textDocument }: ClientCapabilities): Hover {
  const { kind, value } = answer.contents as MarkupContent;
  if (kind !== MarkupKind.Markdown || textDocument?.hover?.contentFormat?.includes(kind)) return answer;
  return { ...answer, contents: { kind: MarkupKind.PlainText, value: plainText(value) } };
}

function signatureHelp(help: SignatureHelp, { textDocument }: ClientCapabilities): SignatureHelp {
  const supported = textDocument?.signatureHelp?.signatureInformation ?? {};
  const { activeSignature = 0 } = help;
  const activeParameter = help.signatures[activeSignature]?.activeParameter ?? help.activeParameter ?? undefined;
  return { activeSignature, activeParameter, signatures: help.signatures.map((it) => signature(it, supported)) };
}

function signature(
  { label, documentation, parameters, activeParameter }: SignatureInformation,
  supported: NonNullable<NonNullable<TextDocumentClientCapabilities["signatureHelp"]>["signatureInformation"]>,
): SignatureInformation {
  const takesOffsets = supported.parameterInformation?.labelOffsetSupport;
  return {
    label,
    documentation: documentationFor(documentation, supported.documentationFormat),
    activeParameter: supported.activeParameterSupport ? (activeParameter ?? undefined) : undefined,
    parameters: parameters?.map((parameter) => ({
      label: typeof parameter.label === "string" || takesOffsets ? parameter.label : label.slice(...parameter.label),
      documentation: documentationFor(parameter.documentation, supported.documentationFormat),
    })),
  };
}
