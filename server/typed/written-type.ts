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

const KEYWORD_TYPE = /^(?:string|number|bigint|boolean|symbol|object|unknown|never|void|null|undefined|true|false)$/;

/** A type such as `Row` or `Api.Row` was chosen by the user, and a query that does not fit it is what is wrong. */
function isSingleName(type: string): boolean {
  const text = type.replace(/\/\*[^]*?\*\/|\/\/.*|\s/g, "");
  return /^[\p{ID_Start}$_][\p{ID_Continue}$.]*$/u.test(text) && !KEYWORD_TYPE.test(text);
}

/** With `isUnasked`, as for a whole file, a written type is left as it is if the query fits it or it is a name. */
export async function writeTypes(
  targets: readonly Template[],
  typed: TypedFile,
  files: Files,
  isUnasked: boolean,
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
      const written = isUnasked && template.tag.typeArgument && source.slice(template.tag.typeArgument);
      if (written && errorsNow[index]! <= ownErrors[index]!) continue;
      if (written && isSingleName(written)) {
        refused.push({ template, reason: `its rows do not fit '${written.trim()}'` });
        continue;
      }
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
export async function errorCounts(typed: TypedFile): Promise<number[]> {
  const spans = await errorsOf(typed);
  return typed.checked.templates.map(
    (template) =>
      spans.filter((span) => covers(template, span) && !template.holes.some((hole) => covers(hole, span))).length,
  );
}
