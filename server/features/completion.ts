import {
  CompletionItemKind,
  CompletionTriggerKind,
  MarkupKind,
  type CompletionItem,
  type CompletionList,
  type CompletionParams,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { HELPER } from "../../compiler/chain/checked.js";
import { missingTagImport } from "../../compiler/source/missing-import.js";
import type { Template } from "../../compiler/templates.js";
import type { Span } from "../../grammar/index.js";
import { spanIn, textEditsIn, type DocumentView } from "../document-view.js";
import type { Session } from "../session.js";
import { completionContext } from "./completion-context.js";
import { keyPairs } from "./completion-keys.js";
import { rankSources } from "./completion-sources.js";
import { clauseStartedAt, nodesAt, wordAt } from "./cursor.js";
import { KEYWORD_DOCS } from "./keyword-docs.js";

/** Of TypeScript's keywords, those that can start an expression. */
const OPERAND_WORDS = new Set("async await class false function new null this true typeof undefined void".split(" "));
/** Where an import of Linqua's own insides would come from. */
const INTERNAL_MODULE = /\/dist\/types\/|^linqua\/compiled$/;

interface ItemData {
  readonly uri: string;
  readonly engine: unknown;
}

export function completion(session: Session): ServerCapabilities {
  session.connection.onCompletion(session.serving(complete, { outlivesEdits: true, anyDocument: true }));
  const resolve = session.serving(
    async (view, { item }: { textDocument: { uri: string }; item: CompletionItem }): Promise<CompletionItem> => {
      const asked = { label: item.label, kind: item.kind, data: (item.data as ItemData).engine };
      const found = await view.workspace.engine.request<CompletionItem>("completionItem/resolve", asked, view.token);
      const imports = view.toEdits(found.additionalTextEdits ?? []) ?? [];
      return {
        ...item,
        detail: item.detail
          ? found.detail?.replace(/^(?:\(parameter\)|let|var|const)/, "(range variable)")
          : found.detail,
        documentation: found.documentation,
        additionalTextEdits: imports.length > 0 ? textEditsIn(view.source, imports) : undefined,
      };
    },
  );
  session.connection.onCompletionResolve(async (item, token) => {
    const uri = (item.data as ItemData | undefined)?.uri;
    return (uri && (await resolve({ textDocument: { uri }, item }, token))) || item;
  });
  return { completionProvider: { triggerCharacters: [".", '"', "'"], resolveProvider: true } };
}

async function complete(view: DocumentView, { position, context }: CompletionParams): Promise<CompletionList | null> {
  const offset = view.offsetAt(position);
  const word = wordAt(view.source, offset);
  const template = view.queryAt(offset);
  if (!template)
    return importOfTag(view, offset) ?? (view.isServed && !view.hasPlugin ? flowedMembers(view, word, offset) : null);

  const place = completionContext(view.checked, template, word, offset);
  const trigger =
    context?.triggerKind === CompletionTriggerKind.TriggerCharacter ? context.triggerCharacter : undefined;
  if (place.kind === "nothing" || (trigger && place.kind !== (trigger === "." ? "member" : "string")))
    return { isIncomplete: false, items: [] };
  if (place.kind === "keywords") return { isIncomplete: false, items: place.keywords.map(keywordItem) };

  const list = await engineItems(view, place.generated, word, offset);
  if (place.kind === "string") return list;
  if (place.kind === "member") return withKeyFirst(list);
  const nodes = nodesAt(template, offset);
  const takesAnyKeyword = nodes.some(({ kind }) => kind === "Block" || kind === "Type");
  const variables = rangeVariablesAround(template, offset);
  const items = list.items
    .filter(({ kind, label }) => kind !== CompletionItemKind.Keyword || takesAnyKeyword || OPERAND_WORDS.has(label))
    .map((item) => {
      const isRangeVariable =
        item.kind === CompletionItemKind.Variable && variables.has(item.label) && !item.labelDetails;
      return isRangeVariable ? { ...item, detail: "range variable", sortText: "0" } : item;
    });
  if (place.kind !== "operand") return { ...list, items };
  const clause = clauseStartedAt(template, word);
  const words = clause?.keyword === "skip" || clause?.keyword === "take" ? ["from", "while"] : ["from"];
  const operands = { ...list, items: [...items, ...words.map((it) => ({ ...keywordItem(it), sortText: "15" }))] };
  if (clause?.keyword === "in") return rankSources(view, operands, template, word, place.generated);
  const pairs =
    clause?.keyword === "on" && clause.node.kind === "Join" ? await keyPairs(view, template, clause.node, word) : [];
  return { ...list, items: [...pairs, ...operands.items] };
}

/** A group is known by its members, which spares asking for the type. */
function withKeyFirst(list: CompletionList): CompletionList {
  // The way to `[Symbol.iterator]` takes in the dot, for which an editor ranks it above every member.
  const items = list.items.filter(({ label, textEdit }) => label !== "Symbol" || !textEdit?.newText.includes("["));
  const isGroup = items.some(({ label }) => label === "groupJoin");
  return { ...list, items: items.map((item) => (isGroup && item.label === "key" ? { ...item, sortText: "0" } : item)) };
}

function importOfTag(view: DocumentView, offset: number): CompletionList | undefined {
  const fix = missingTagImport(view.source, offset);
  if (!fix) return undefined;
  const item: CompletionItem = {
    label: fix.title,
    kind: CompletionItemKind.Module,
    detail: "The query is checked and completed once its tag is imported.",
    // No word matches this, so that it never takes the place of one.
    filterText: " ",
    preselect: true,
    textEdit: { range: view.rangeOf({ start: offset, end: offset }), newText: "" },
    additionalTextEdits: textEditsIn(view.source, fix.edits),
  };
  return { isIncomplete: false, items: [item] };
}

function keywordItem(word: string): CompletionItem {
  const documentation = { kind: MarkupKind.Markdown, value: KEYWORD_DOCS[word] ?? "" };
  return { label: word === "left" ? "left join" : word, kind: CompletionItemKind.Keyword, documentation };
}

function rangeVariablesAround(template: Template, offset: number): Set<string> {
  const cursor = offset - template.body.start;
  const { variables } = template.query.scopes;
  const isEnded = (variable: (typeof variables)[number]): boolean =>
    variable.query.clauses.some(
      ({ kind, start }) => kind === "Into" && variable.declaration.start < start && start < cursor,
    );
  return new Set(variables.filter((it) => it.declaration.end < cursor && !isEnded(it)).map(({ name }) => name));
}

/** `generated` stands for the start of `word`. */
async function engineItems(view: DocumentView, generated: number, word: Span, offset: number): Promise<CompletionList> {
  const { checked, document } = view;
  const isCopied = checked.text.startsWith(view.source.slice(word), generated);
  const position = checked.lines.positionAt(generated + (isCopied ? offset - word.start : 0));
  const list = await view.request<CompletionList | null>("completion", { position });
  const items = (list?.items ?? []).flatMap((item): CompletionItem | [] => {
    if (item.label.startsWith(HELPER) || INTERNAL_MODULE.test(item.data?.source ?? "")) return [];
    const data: ItemData = { uri: document.uri, engine: item.data };
    if (!item.textEdit) return { ...item, data };
    // An edit may take in the dot before the word, or the rest of a string, or the placeholder for a word.
    const edited = spanIn(checked, "range" in item.textEdit ? item.textEdit.range : item.textEdit.replace);
    const start = checked.toCopiedSource({ start: edited.start, end: edited.start })?.start ?? word.start;
    const end = checked.toCopiedSource(edited)?.end ?? word.end;
    const span = { start: Math.min(start, offset), end: Math.max(end, offset) };
    return { ...item, data, textEdit: { range: view.rangeOf(span), newText: item.textEdit.newText } };
  });
  return { isIncomplete: list?.isIncomplete ?? false, items };
}

/** Outside queries the editor's own TypeScript answers too, so only the members and strings new to it are offered. */
async function flowedMembers(view: DocumentView, word: Span, offset: number): Promise<CompletionList | null> {
  const generated = view.checked.toGenerated(word.start);
  const before = view.source.text.slice(Math.max(0, word.start - 200), word.start);
  const isMember =
    /(?<!\.\.)\.\s*$|(?:[[(,]|[=!]=|\bcase)\s*["']$|\b(?:const|let|var)\s*\{[^{}=;]*$|\(\{[\w\s,]*$/.test(before);
  if (!isMember || generated === undefined) return null;
  const list = await engineItems(view, generated, word, offset);
  if (list.items.length === 0 || list.items.some(({ kind }) => kind === CompletionItemKind.Keyword)) return null;
  if (await view.workspace.isUntypedMember(view.checked, word)) return list;
  const known = await view.withPlainTypes((plain) =>
    plain.project.languageService.getCompletionsAtPosition(view.checked.path, offset),
  );
  const names = new Set(
    known?.entries
      .filter(({ kind }) => Number(kind) !== CompletionItemKind.Text)
      .map(({ name }) => name.replace(/\?$/, "")),
  );
  const items = list.items.filter(({ label }) => !names.has(label.replace(/\?$/, "")));
  return items.length > 0 ? { ...list, items } : null;
}
