// A `linq` template in a file that has yet to import the tag.
import type { Fix } from "../../grammar/index.js";
import { PACKAGE } from "./exports.js";
import { reads, tagBefore } from "./references.js";
import type { SourceFile } from "./source-file.js";
import { touches } from "./spans.js";

const TAG = "linq";

/** The import, if `offset` is in such a template or on its tag, and in none of its holes. */
export function missingTagImport(file: SourceFile, offset: number): Fix | undefined {
  if (!file.text.includes(TAG)) return undefined;
  const { tokens, templates } = file.scanned;
  const tags = templates.flatMap((template) => {
    const tag = tagBefore(tokens, template.token);
    const root = tag?.reference.root;
    return tag && root && "name" in root && root.name === TAG ? { ...template, start: tag.start } : [];
  });
  const isInHole = ({ start, end }: { start: number; end: number }): boolean => start + 1 < offset && offset < end;
  if (!tags.some((it) => touches(it, offset) && offset < it.end + Number(!it.closed) && !it.holes.some(isInHole)))
    return undefined;
  const mayBeDeclared = tokens.some(
    ({ kind, text, start }, index) =>
      kind === "word" && text === TAG && !reads(tokens, index - 1, ".") && !tags.some((it) => it.start === start),
  );
  return mayBeDeclared ? undefined : { title: `Import '${TAG}' from "${PACKAGE}"`, edits: [importEdit(file)] };
}

function importEdit(file: SourceFile): Fix["edits"][number] {
  const { tokens } = file.scanned;
  const isFrom = (index: number): boolean => reads(tokens, index - 1, "from") || reads(tokens, index - 1, "import");
  const isPackage = (index: number): boolean => tokens[index]?.kind === "string" && tokens[index].text === PACKAGE;
  const braces = tokens.findIndex((_, index) => reads(tokens, index, "}") && isFrom(index + 2) && isPackage(index + 2));
  const opening = tokens.findLastIndex((_, index) => index < braces && reads(tokens, index, "{"));
  if (reads(tokens, opening - 1, "import") && opening + 1 < braces) {
    const { start } = tokens[opening + 1]!;
    return { start, end: start, text: `${TAG}, ` };
  }

  const model = tokens.findIndex(
    ({ kind }, index) => kind === "string" && (isFrom(index) || reads(tokens, index - 2, "require")),
  );
  const quote = model < 0 ? '"' : file.text[tokens[model]!.start]!;
  const isRequired = !file.dialect.types && (model < 0 ? file.path.endsWith(".cjs") : !isFrom(model));
  const specifier = quote + PACKAGE + quote;
  const statement = isRequired ? `const { ${TAG} } = require(${specifier})` : `import { ${TAG} } from ${specifier}`;
  const semicolon = model < 0 || reads(tokens, model + (isFrom(model) ? 1 : 2), ";") ? ";" : "";
  // After directives such as "use client", and before the doc comment of a first statement that is no import.
  const first = tokens.find((token, index) => token.kind !== "string" && !reads(tokens, index, ";"))!;
  const doc = reads(tokens, tokens.indexOf(first), "import")
    ? undefined
    : file.scanned.comments.findLast(({ end }) => end <= first.start);
  const isDoc =
    doc &&
    file.slice(doc).startsWith("/**") &&
    /^[ \t]*\r?\n?[ \t]*$/.test(file.slice({ start: doc.end, end: first.start }));
  const { start } = isDoc ? doc : first;
  return {
    start,
    end: start,
    text: statement + semicolon + file.lines.lineEndAt(start) + file.lines.indentationAt(start),
  };
}
