// A file as TypeScript is shown it, with each query replaced by its chain, and the way between the two texts.
import type { Edit, Span } from "../grammar/index.js";
import { HELPER, printChecked, type Purpose } from "./chain/checked.js";
import { directivesFor, type Directive } from "./chain/directives.js";
import { labelled, render, splice, type Code, type Mapping, type Rendered, type Replacement } from "./code.js";
import { allLabels, allMappings, keptPrinting, type Kept } from "./printed-templates.js";
import { asModule, hasTypeSyntax, implicitDeclarations } from "./source/component-scope.js";
import { PACKAGE } from "./source/exports.js";
import { lastIndexWhere, LineIndex } from "./source/lines.js";
import { checkPragmaOf } from "./source/pragmas.js";
import type { SourceFile } from "./source/source-file.js";
import { covers, sameSpan } from "./source/spans.js";
import { wellFormed } from "./source/unicode.js";
import { outermostIn, type Template } from "./templates.js";

export interface CheckedFileOptions {
  /** The folder that has the declarations of `runtime/`. */
  readonly declarations: string;
  /** Whether imports of the package are to get those declarations too, because it is not installed. */
  readonly redirectImports?: boolean;
  /** Whether to ignore the type arguments of tags. */
  readonly inferred?: boolean;
  /** Whether JavaScript is left as checked or unchecked as it asks to be. */
  readonly keepsPragmas?: boolean;
}

export type Labelled = Span & { readonly label: Purpose };

/** A member that does not exist. If TypeScript does not say so, it is not checking the queries either. */
const CANARY = `${HELPER}_canary`;

export class CheckedFile {
  readonly text: string;
  readonly directives: readonly Directive[];
  /** Whether it is JavaScript that does not itself ask to be checked. */
  readonly forcesCheck: boolean;
  private readonly rendered: Rendered<Purpose | Kept>;
  #labels: readonly Labelled[] | undefined;
  #inGeneratedOrder: readonly Mapping[] | undefined;
  #inSourceOrder: readonly Mapping[] | undefined;
  #lines: LineIndex | undefined;
  #standIns: Map<number, Labelled[]> | undefined;

  constructor(
    readonly source: SourceFile,
    readonly templates: readonly Template[],
    /** Without them, the file is shown as it is. */
    readonly options?: CheckedFileOptions,
  ) {
    const hasQueries = options !== undefined;
    this.directives = hasQueries ? directivesFor(source, templates) : [];
    this.forcesCheck = hasQueries && !options.keepsPragmas && !source.dialect.types && !checkPragmaOf(source);
    const whole = { start: 0, end: source.text.length };
    const code = hasQueries ? this.print(whole, options) : splice(whole, source.blocks ? echoes(asModule(source)) : []);
    this.rendered = render(code, source.code);
    this.text = wellFormed(this.rendered.text);
  }

  /** Each comes after the ones inside it. */
  get labels(): readonly Labelled[] {
    return (this.#labels ??= allLabels(this.rendered));
  }

  private get inGeneratedOrder(): readonly Mapping[] {
    const isEmpty = this.source.text === "";
    return (this.#inGeneratedOrder ??= isEmpty ? [{ source: 0, generated: 0, length: 0 }] : allMappings(this.rendered));
  }

  private get inSourceOrder(): readonly Mapping[] {
    return (this.#inSourceOrder ??= this.inGeneratedOrder.toSorted((a, b) => a.source - b.source));
  }

  /** The name by which TypeScript knows it. */
  get path(): string {
    return this.source.scriptPath;
  }

  get lines(): LineIndex {
    return (this.#lines ??= this.text === this.source.text ? this.source.lines : new LineIndex(this.text));
  }

  /** Where a cursor in the source stands in the generated text, if on or beside copied text. */
  toGenerated(offset: number): number | undefined {
    const mapping = this.inSourceOrder[lastIndexWhere(this.inSourceOrder, ({ source }) => source <= offset)];
    return mapping && offset <= mapping.source + mapping.length
      ? mapping.generated + offset - mapping.source
      : undefined;
  }

  /** The generated text of an expression. Of a hole, that is where its value is used. */
  toGeneratedSpan(span: Span): Span | undefined {
    const standIns = (edge: number): Labelled[] => this.standInsAt(edge).filter((it) => covers(span, sourceOf(it)));
    const start =
      standIns(span.start).findLast((it) => sourceOf(it).start === span.start)?.start ?? this.toGenerated(span.start);
    const last = span.end > span.start ? this.toGenerated(span.end - 1) : undefined;
    const end =
      standIns(span.end).findLast((it) => sourceOf(it).end === span.end)?.end ??
      (last === undefined ? start : last + 1);
    return start === undefined || end === undefined ? undefined : { start, end };
  }

  /** The source of generated text, if both its ends are the user's own or stand in for something of theirs. */
  toSource(span: Span): Span | undefined {
    const first = this.mappingAt(span.start);
    if (first && span.end <= first.generated + first.length) return shiftedBy(first, span);
    const last = span.end > span.start ? this.mappingAt(span.end - 1) : undefined;
    const standIn = (side: "start" | "end"): number | undefined => {
      const found = this.labels.findLast(
        (it) => it.label.kind === "stand-in" && it[side] === span[side] && covers(span, it),
      );
      return found?.label.kind === "stand-in" ? found.label.span[side] : undefined;
    };
    const isCopied = (mapping: Mapping | undefined, at: number): mapping is Mapping =>
      mapping !== undefined && at < mapping.generated + mapping.length;
    const start = isCopied(first, span.start) ? shiftedBy(first, span).start : standIn("start");
    const end = isCopied(last, span.end - 1) ? shiftedBy(last, span).end : standIn("end");
    return start !== undefined && end !== undefined && start <= end ? { start, end } : undefined;
  }

  /** The source of generated text that is an unbroken copy, and so can be edited. */
  toCopiedSource(span: Span): Span | undefined {
    const mapping = this.mappingAt(span.start);
    return mapping && span.end <= mapping.generated + mapping.length ? shiftedBy(mapping, span) : undefined;
  }

  /** The labels around generated text, innermost first. */
  labelsAround(span: Span): Labelled[] {
    return this.labels.filter((label) => covers(label, span));
  }

  /** The generated expression whose type is the template's. */
  generatedSpanOf(template: Template): Span | undefined {
    return this.standInsAt(template.start).find((it) => sameSpan(sourceOf(it), template));
  }

  isCanary({ start, end }: Span): boolean {
    return this.text.slice(start, end) === CANARY;
  }

  /** Whether generated text lies past all that stands for the source. */
  isPastEnd({ start }: Span): boolean {
    return this.options !== undefined && start >= this.rendered.labels.at(-1)!.start;
  }

  /** The stand-ins whose source starts or ends at an offset, in the order of `labels`. */
  private standInsAt(offset: number): readonly Labelled[] {
    if (!this.#standIns) {
      this.#standIns = new Map();
      for (const it of this.labels) {
        if (it.label.kind !== "stand-in") continue;
        for (const edge of new Set([it.label.span.start, it.label.span.end]))
          this.#standIns.set(edge, [...(this.#standIns.get(edge) ?? []), it]);
      }
    }
    return this.#standIns.get(offset) ?? [];
  }

  private mappingAt(generated: number): Mapping | undefined {
    const mappings = this.inGeneratedOrder;
    const mapping = mappings[lastIndexWhere(mappings, (it) => it.generated <= generated)];
    return mapping && generated <= mapping.generated + mapping.length ? mapping : undefined;
  }

  private print(whole: Span, options: CheckedFileOptions): Code<Purpose | Kept> {
    const { source, directives } = this;
    const specifier = (name: string): string =>
      JSON.stringify(`${options.declarations.replaceAll("\\", "/")}/${name}.js`);
    const edits: Replacement<Purpose>[] = directives.map(({ start, end }) => ({ start, end, code: " " }));
    if (options.redirectImports) {
      source.scanned.tokens.forEach(({ kind, text, start, end }, index, tokens) => {
        const isImport =
          tokens[index - 1]?.text === "from" || ["require", "import"].includes(tokens[index - 2]?.text ?? "");
        if (kind === "string" && text === PACKAGE && isImport)
          edits.push({ start, end, code: labelled({ kind: "stand-in", span: { start, end } }, specifier("index")) });
      });
    }
    if (source.blocks) {
      const names = this.templates.flatMap(({ query }) => query.scopes.outsideNames.map(({ name }) => name));
      edits.push(...echoes([...implicitDeclarations(source, names), ...asModule(source)]));
    }
    if (this.forcesCheck) {
      const at = /^#!.*\r?\n/.exec(source.text)?.[0].length ?? 0;
      edits.push({ start: at, end: at, code: "// @ts-check\n" });
    }
    const inferred = options.inferred ?? false;
    const print = (template: Template): Code<Purpose> =>
      printChecked(template, { file: source, copyCode, omitted: directives, inferred });
    const withChains = <Label>(span: Span, chain: (template: Template) => Code<Label>): Code<Purpose | Label> => {
      const chains = outermostIn(span, this.templates).map((it) => ({ start: it.start, end: it.end, code: chain(it) }));
      return splice<Purpose | Label>(span, [...edits, ...chains]);
    };
    const copyCode = (span: Span): Code<Purpose> => withChains(span, print);
    // Whether a template in a hole is a query, and what is edited inside one, depend on the rest of the file.
    const standsAlone = (template: Template): boolean =>
      !template.holes.some((hole) => source.slice(hole).includes("`")) && !edits.some((edit) => covers(template, edit));
    const printOnce = (template: Template): Code<Purpose | Kept> =>
      standsAlone(template) ? keptPrinting(template, source, String(inferred), () => print(template)) : print(template);
    const type = `typeof import(${specifier("checking")})`;
    const helper = hasTypeSyntax(source) ? `declare var ${HELPER}: ${type};` : `/** @type {${type}} */\nvar ${HELPER};`;
    return [
      withChains(whole, printOnce),
      labelled<Purpose>({ kind: "echo" }, `\n;\n${helper}\n() => ${HELPER}.${CANARY};\n`),
    ];
  }
}

function echoes(edits: readonly Edit[]): Replacement<Purpose>[] {
  return edits.map(({ start, end, text }) => ({ start, end, code: labelled({ kind: "echo" }, text) }));
}

const sourceOf = ({ label }: Labelled): Span => (label as { span: Span }).span;

function shiftedBy({ source, generated }: Mapping, span: Span): Span {
  return { start: span.start + source - generated, end: span.end + source - generated };
}
