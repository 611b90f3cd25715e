// While a name is half typed, the types that depend on it mean nothing. So the file's other queries keep the warnings
// that they had, which then neither flicker nor cost the keystroke any time.
import { covers, overlaps, shifted, touches } from "../../compiler/source/spans.js";
import { differenceOf } from "../../compiler/source/text-difference.js";
import type { Template } from "../../compiler/templates.js";
import type { AnalyzedQuery, Span } from "../../grammar/index.js";
import type { CheckContext, Problem } from "./problem.js";

interface Outcome {
  readonly text: string;
  /** A query whose text stays the same stays the same object. */
  readonly sound: ReadonlySet<AnalyzedQuery>;
  readonly warnings: readonly Problem[];
}

/** The warnings that were last worked out, for as long as no other file changes. */
const latest = new WeakMap<object, Outcome>();
const NAME = /^[\p{ID_Continue}$]*$/u;

/** The warnings that `find` gives, unless all that has changed since it last ran is a name that has one of `errors`. */
export async function keptWarnings(
  { checked: { source, templates }, files }: CheckContext,
  sound: readonly Template[],
  errors: readonly Span[],
  find: () => Promise<readonly Problem[]>,
): Promise<readonly Problem[]> {
  const run = files.runOfEditsTo(source.path);
  const last = run && latest.get(run);
  const edit = last && editOfName(last.text, source.text);
  if (edit && errors.some((error) => touches(error, edit.start)) && sound.every(({ query }) => last.sound.has(query))) {
    const unsound = templates.filter((template) => !sound.includes(template));
    return moved(last.warnings, edit, source.text.length - last.text.length).filter(
      (warning) => !unsound.some((template) => covers(template, warning)),
    );
  }
  const warnings = await find();
  if (run) latest.set(run, { text: source.text, sound: new Set(sound.map(({ query }) => query)), warnings });
  return warnings;
}

/** What is replaced in `earlier`, if the texts differ by letters of one name. */
function editOfName(earlier: string, text: string): Span | undefined {
  const { start, end } = differenceOf(earlier, text);
  const letters = earlier.slice(start, end) + text.slice(start, end + text.length - earlier.length);
  return letters !== "" && NAME.test(letters) ? { start, end } : undefined;
}

function moved(warnings: readonly Problem[], edit: Span, by: number): Problem[] {
  const isHit = (span: Span): boolean => overlaps(span, { start: edit.start - 1, end: edit.end + 1 });
  const placed = (span: Span): Span => shifted(span, span.start < edit.start ? 0 : by);
  return warnings
    .filter((warning) => !isHit(warning))
    .map((warning) => ({
      ...placed(warning),
      code: warning.code,
      severity: warning.severity,
      message: warning.message,
      hint: warning.hint,
      tag: warning.tag,
      // It is worked out only when asked for.
      get fix() {
        const { fix } = warning;
        if (!fix || fix.edits.some(isHit)) return undefined;
        return { ...fix, edits: fix.edits.map((it) => ({ ...placed(it), text: it.text })) };
      },
    }));
}
