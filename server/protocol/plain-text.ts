// Markdown and snippets, for clients that would show their marks.
import { MarkupKind, type MarkupContent } from "vscode-languageserver/node";

/** Code, in a block or in a line, which is kept as it stands. */
const CODE = /^(`{3,}).*\n([^]*?)\n\1$|(`+) ?(.+?) ?\3(?!`)/gm;

export function plainText(markdown: string): string {
  const code: string[] = [];
  const prose = markdown.replace(CODE, (_, _fence, block, _marks, inline) => `\0${code.push(block ?? inline) - 1}\0`);
  return prose
    .replace(/\[([^\]]+)\]\([^)\s]+\)/g, "$1")
    .replace(/(?<![\w*\\])(\*\*?|__?)(?=\S)(.+?)(?<=\S)\1(?![\w*])/g, "$2")
    .replace(/\\([\\`*_[\]<>#])/g, "$1")
    .split("\0")
    .map((part, index) => (index % 2 === 0 ? part : code[Number(part)]))
    .join("")
    .trim();
}

/** A client that names no format takes only strings. */
export function documentationFor(
  documentation: string | MarkupContent | undefined,
  formats: readonly MarkupKind[] | undefined,
): string | MarkupContent | undefined {
  if (typeof documentation !== "object" || formats?.includes(documentation.kind)) return documentation;
  return documentation.kind === MarkupKind.Markdown ? plainText(documentation.value) : documentation.value;
}

/** What a snippet inserts if none of its places is filled in. */
export function snippetAsText(snippet: string): string {
  return snippet.replace(
    /\\([$}\\])|\$\d+|\$\{\d+(?::((?:\\.|[^\\}])*)|\|([^,|]*)[^}]*)?\}/g,
    (_, escaped, placeholder, choice) => escaped ?? choice ?? snippetAsText(placeholder ?? ""),
  );
}
