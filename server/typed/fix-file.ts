// Makes a file's text true by itself, for tools that see a query as a string: row types are written, and bare names
// become holes. What a program does stays as it is.
import { applyEdits } from "../../compiler/code.js";
import { placesIn } from "../../compiler/places.js";
import { bareNamesOf, namesToHoles, spellingOf } from "../../compiler/refactor/names-to-holes.js";
import { isTagGlobal } from "../../compiler/refactor/outside-values.js";
import { linksToTypes } from "../../compiler/refactor/type-links.js";
import type { Template } from "../../compiler/templates.js";
import type { Edit, Node } from "../../grammar/index.js";
import { lambdaNames } from "../warnings/lambda-names.js";
import type { Files } from "../workspace/files.js";
import type { TypedFile, WithTypes } from "./typed-file.js";
import { canWriteType, errorCounts, writeTypes } from "./written-type.js";

export interface FixedFile {
  readonly edits: readonly Edit[];
  readonly left: readonly Leftover[];
}

/** Something that could not be done, at an offset of the text as it was. */
export interface Leftover {
  readonly at: number;
  readonly say: (place: string) => string;
}

export async function fixFile(typed: TypedFile, files: Files, { holes }: { holes: boolean }): Promise<FixedFile> {
  if (!holes) return withWrittenTypes(typed, files);
  const { source, templates } = typed.checked;
  const passed = await withHoles(typed, files);
  // A hole may keep a narrowing that a bare name lost, so the types are taken from the text with its holes.
  const checked = files.translate(source.withText(applyEdits(source.text, passed.edits)), { earlier: templates });
  const written = await typed.supposing(checked, (it) => withWrittenTypes(it, files));
  const back = (offset: number): number => offsetBefore(passed.edits, offset);
  const edits = [
    ...written.edits.map(({ start, end, text }) => ({ start: back(start), end: back(end), text })),
    ...passed.edits,
  ];
  const left = [...passed.left, ...written.left.map(({ at, say }) => ({ at: back(at), say }))];
  return {
    edits: [...edits, ...linksToTypes(source, templates, edits)].sort((a, b) => a.start - b.start),
    left: left.sort((a, b) => a.at - b.at),
  };
}

/** A lambda has no holes, so a database's chain that reads an outside name goes on needing a build step. */
export async function namesInLambdas(typed: TypedFile): Promise<Leftover[]> {
  const context = { file: typed.checked.source, usesDatabase: true, withTypes: ((use) => use(typed)) as WithTypes };
  const uses = await lambdaNames(context, ({ name }) => !isTagGlobal(name));
  return uses.map(({ name, start }) => ({
    at: start,
    say: (place) => `'${name}' at ${place} still needs a build step: a lambda has no holes, as a 'linq.sql' query has.`,
  }));
}

async function withWrittenTypes(typed: TypedFile, files: Files): Promise<FixedFile> {
  const targets = typed.checked.templates.filter((template) => canWriteType(template, typed.checked));
  if (targets.length === 0) return { edits: [], left: [] };
  const { edits, refused } = await writeTypes(targets, typed, files, true);
  const left = refused.map(({ template, reason }): Leftover => ({
    at: template.start,
    say: (place) => `The type of the query at ${place} is not written: ${reason}.`,
  }));
  return { edits, left };
}

async function withHoles(typed: TypedFile, files: Files): Promise<FixedFile> {
  const { source, templates } = typed.checked;
  const around = { file: source, host: files, templates };
  const uses = templates.map((template) => bareNamesOf(template, around));
  const editsOf = (index: number, viaFunction: boolean): Edit[] =>
    namesToHoles(uses[index]!, templates[index]!, around, viaFunction);
  const possible = templates.map((_, index) => editsOf(index, true));
  const chosen = [...possible];

  // A variable that is read through a function is not narrowed by a test of it.
  const errors = chosen.some(({ length }) => length > 0) ? await errorCounts(typed) : undefined;
  for (const fallback of errors ? [(index: number) => editsOf(index, false), () => []] : []) {
    const edited = files.translate(source.withText(applyEdits(source.text, chosen.flat())), { earlier: templates });
    const after = await typed.supposing(edited, errorCounts);
    const broken = [...chosen.keys()].filter((index) => after[index]! > errors![index]!);
    for (const index of broken) chosen[index] = fallback(index);
    if (broken.length === 0) break;
  }

  const left = templates.flatMap((template, index) => {
    const reaches = (edits: readonly Edit[], at: number): boolean => edits.some((it) => it.start <= at && at < it.end);
    const names = uses[index]!.flatMap((use): Leftover | [] => {
      const at = template.body.start + use.start;
      if (reaches(chosen[index]!, at)) return [];
      const reason = reaches(possible[index]!, at)
        ? "the query would not type-check with a hole in its place"
        : whyBare(template, source.parsed.fault !== undefined);
      return { at, say: (place) => `'${spellingOf(use)}' at ${place} still needs a build step: ${reason}.` };
    });
    return [...names, ...privateMembersOfRows(template, uses[index]!)];
  });
  return { edits: chosen.flat(), left };
}

/** Only the private members of bare names can go into holes. */
function privateMembersOfRows({ query, body }: Template, uses: readonly Node[]): Leftover[] {
  const members = placesIn(query).nodes.filter((node) => node.kind === "Member");
  return members
    .filter(({ name, object }) => name.name.startsWith("#") && !uses.includes(object))
    .map(({ name }) => ({
      at: body.start + name.start,
      say: (place) => `'${name.name}' at ${place} still needs a build step: only its class can name it.`,
    }));
}

function whyBare({ query, kind }: Template, isFileMalformed: boolean): string {
  if (isFileMalformed) return "the file has a syntax error";
  if (query.errors.length > 0) return "the query has an error";
  return kind === "sql" || kind === "tree"
    ? "it may change before the query is read, and a hole would keep its first value"
    : "the query needs more of it than its value";
}

/** Where an offset of the edited text was before the edits. It must lie outside them. */
function offsetBefore(edits: readonly Edit[], offset: number): number {
  let before = offset;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    if (start >= before) break;
    before -= text.length - (end - start);
  }
  return before;
}
