// Warnings cost about as much as the engine's check of a file, so a keystroke should not wait for one after the other.
import { setImmediate as nextTurn } from "node:timers/promises";
import { covers, overlaps, shifted, touches } from "../../compiler/source/spans.js";
import { differenceOf } from "../../compiler/source/text-difference.js";
import type { Template } from "../../compiler/templates.js";
import type { AnalyzedQuery, Span } from "../../grammar/index.js";
import { warningsOf } from "../warnings/index.js";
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

/** Call it when the engine is asked to check the file, and its result when the errors are known. */
export function startWarnings(
  context: CheckContext,
): (sound: readonly Template[], errors: readonly Problem[]) => Promise<readonly Problem[]> {
  const { source, templates } = context.checked;
  const run = context.files.runOfEditsTo(source.path);
  const last = run && latest.get(run);
  const edit = last && editOfName(last.text, source.text);
  // Most queries stay as sound as they were, so their warnings are worked out while the engine is busy.
  const expected = templates.filter(({ query }) => (last ? last.sound.has(query) : query.errors.length === 0));
  const early = !edit && expected.length > 0 ? nextTurn().then(() => warningsOf(expected, context)) : undefined;
  early?.catch(() => undefined);

  return async (sound, errors) => {
    // While a name is half typed, the types that depend on it mean nothing, and the other queries keep their warnings.
    const isHalfTyped = edit && errors.some((error) => touches(error, edit.start));
    if (isHalfTyped && sound.every(({ query }) => last.sound.has(query))) {
      const unsound = templates.filter((template) => !sound.includes(template));
      return moved(last.warnings, edit, source.text.length - last.text.length).filter(
        (warning) => !unsound.some((template) => covers(template, warning)),
      );
    }
    const isAsExpected = sound.length === expected.length && sound.every((it, index) => it === expected[index]);
    const warnings = await ((isAsExpected && early) || warningsOf(sound, context));
    if (run) latest.set(run, { text: source.text, sound: new Set(sound.map(({ query }) => query)), warnings });
    return warnings;
  };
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
