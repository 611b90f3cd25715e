// Writes a query's row type after its tag, so that plain TypeScript knows it too.
import type { TypeReference } from "typescript/async";
import { applyEdits } from "../../compiler/code.js";
import type { CheckedFile } from "../../compiler/checked-file.js";
import { covers } from "../../compiler/source/spans.js";
import type { Template } from "../../compiler/templates.js";
import type { Edit } from "../../grammar/index.js";
import { errorsOf } from "../checks/type-problems.js";
import type { Files } from "../workspace/files.js";
import { TypeImports } from "./type-imports.js";
import type { TypedFile } from "./typed-file.js";

export interface WrittenTypes {
  readonly edits: readonly Edit[];
  /** The templates whose type cannot be written, and why. */
  readonly refused: readonly { readonly template: Template; readonly reason: string }[];
}

export function canWriteType(template: Template, { source }: CheckedFile): boolean {
  return source.dialect.types && template.closed && template.query.errors.length === 0;
}

/** With `keepFitting`, a written type that the query fits is left as it is, since it may be a name of the user's. */
export async function writeTypes(
  targets: readonly Template[],
  typed: TypedFile,
  files: Files,
  keepFitting: boolean,
): Promise<WrittenTypes> {
  const { source, templates } = typed.checked;
  const { program, fault } = source.parsed;
  if (fault)
    return { edits: [], refused: targets.map((template) => ({ template, reason: "the file has a syntax error" })) };
  const refused: { template: Template; reason: string }[] = [];
  const errorsNow = await errorCounts(typed);

  const types = new Map<Template, string>();
  await typed.supposing(files.translate(source, { inferred: true, earlier: templates }), async (inferred) => {
    const ownErrors = await errorCounts(inferred);
    for (const template of targets) {
      const index = templates.findIndex(({ start }) => start === template.start);
      if (keepFitting && template.tag.typeArgument && errorsNow[index]! <= ownErrors[index]!) continue;
      const query = await inferred.typeOfTemplate(template);
      const [row] = query?.isTypeReference() ? await inferred.checker.getTypeArguments(query as TypeReference) : [];
      const text = row && (await inferred.spell(row, template));
      if (ownErrors[index]! > 0) refused.push({ template, reason: "the query has an error" });
      else if (!text || text === "any") refused.push({ template, reason: "the type of its rows is not known" });
      else types.set(template, text);
    }
  });

  const editsFor = (): Edit[] => {
    const imports = new TypeImports(source, program);
    const edits = [...types].flatMap(([{ tag }, type]): Edit | [] => {
      const text = imports.shorten(type);
      if (!tag.typeArgument) return { start: tag.end, end: tag.end, text: `<${text}>` };
      return source.slice(tag.typeArgument) === text ? [] : { ...tag.typeArgument, text };
    });
    return [...imports.edits(), ...edits];
  };
  if (types.size > 0) {
    const written = files.translate(source.withText(applyEdits(source.text, editsFor())), { earlier: templates });
    const errors = await typed.supposing(written, errorCounts);
    for (const template of Array.from(types.keys())) {
      if (errors[templates.findIndex(({ start }) => start === template.start)] === 0) continue;
      refused.push({ template, reason: `its type, ${types.get(template)}, cannot be named here` });
      types.delete(template);
    }
  }
  return { edits: editsFor(), refused };
}

/** For each template, how many errors stand in it or its tag, outside its holes. */
async function errorCounts(typed: TypedFile): Promise<number[]> {
  const spans = await errorsOf(typed);
  return typed.checked.templates.map(
    (template) =>
      spans.filter((span) => covers(template, span) && !template.holes.some((hole) => covers(hole, span))).length,
  );
}
