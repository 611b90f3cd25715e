import {
  MarkupKind,
  type Hover,
  type HoverParams,
  type MarkupContent,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { HELPER } from "../../compiler/chain/checked.js";
import { callsOfClause } from "../../compiler/desugar/clause-calls.js";
import { hasMethodChain } from "../../compiler/desugar/rewrite.js";
import { shifted, touches } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Span } from "../../grammar/index.js";
import type { DocumentView } from "../document-view.js";
import type { Session } from "../session.js";
import { chainSqlAt, sqlOf } from "../sql/hover.js";
import { nodesAt, rangeVariableAt, wordAt } from "./cursor.js";
import { KEYWORD_DOCS } from "./keyword-docs.js";
import { codeBlock } from "./markdown.js";

interface Note {
  readonly span: Span;
  readonly markdown: string;
}

export function hover(session: Session): ServerCapabilities {
  session.connection.onHover(
    session.serving(async (view, { position }: HoverParams): Promise<Hover | null> => {
      const note = await noteAt(view, view.offsetAt(position));
      return note
        ? { range: view.rangeOf(note.span), contents: { kind: MarkupKind.Markdown, value: note.markdown } }
        : null;
    }),
  );
  return { hoverProvider: true };
}

async function noteAt(view: DocumentView, offset: number): Promise<Note | undefined> {
  const template = view.queryAt(offset);
  if (template) return keywordNote(template, offset, view) ?? nameNote(view, template, offset);
  const tagged = view.checked.templates.find(({ tag }) => touches(tag, offset));
  if (tagged) return tagNote(view, tagged);
  const chain = await chainSqlAt(offset, view);
  return chain ? { span: chain.span, markdown: codeBlock("sql", chain.sql) } : flowedNote(view, offset);
}

function keywordNote(template: Template, offset: number, { source }: DocumentView): Note | undefined {
  for (const clause of nodesAt(template, offset)) {
    const keyword = "keywords" in clause && clause.keywords.find((it) => touches(it, offset - template.body.start));
    if (!keyword || keyword.end + template.body.start === offset) continue;
    const calls = hasMethodChain(template) ? callsOfClause(clause, template, source) : undefined;
    const parts = [KEYWORD_DOCS[keyword.word], calls && codeBlock("typescript", calls)];
    return { span: shifted(keyword, template.body.start), markdown: parts.filter(Boolean).join("\n\n") };
  }
  return undefined;
}

async function engineNote(view: DocumentView, offset: number): Promise<Note | undefined> {
  const answer = await view.requestAt<Hover>("hover", offset);
  const span = answer?.range && view.toSource(answer.range);
  const markdown = (answer?.contents as MarkupContent | undefined)?.value;
  return span && markdown && touches(span, offset) && !markdown.includes(HELPER) ? { span, markdown } : undefined;
}

async function nameNote(view: DocumentView, template: Template, offset: number): Promise<Note | undefined> {
  const note = await engineNote(view, offset);
  if (!note || !rangeVariableAt(template, offset)) return note;
  return {
    ...note,
    markdown: note.markdown.replace(
      /^(`+typescript\n)(?:\((?:parameter|property)\)|let|var|const) /,
      "$1(range variable) ",
    ),
  };
}

async function tagNote(view: DocumentView, template: Template): Promise<Note | undefined> {
  const type = await view.withTypes(async (typed) => {
    const found = template.tag.typeArgument ? undefined : await typed.typeOfTemplate(template);
    return found && typed.describe(found);
  });
  const sql = template.kind === "sql" && template.query.errors.length === 0 ? await sqlOf(template, view) : undefined;
  const parts = [type && codeBlock("typescript", `(query) ${type}`), sql && codeBlock("sql", sql)].filter(Boolean);
  return parts.length > 0 ? { span: template.tag, markdown: parts.join("\n\n") } : undefined;
}

/** The editor's own TypeScript answers too, so only what it cannot know is said. */
async function flowedNote(view: DocumentView, offset: number): Promise<Note | undefined> {
  const word = wordAt(view.source, offset);
  if (word.start === word.end || !(await view.hasFlowedType(word.start))) return undefined;
  const note = await engineNote(view, offset);
  const isDocumented = await view.withPlainTypes((plain) => plain.knowsName(word.start));
  return note && isDocumented
    ? { ...note, markdown: /^(`{3,})[^]*?\n\1/.exec(note.markdown)?.[0] ?? note.markdown }
    : note;
}
