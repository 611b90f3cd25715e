// What the warnings about wrong results share: the syntax names suspects, and types are asked about those alone.
import type { Type } from "typescript/async";
import { inFile, textOf } from "../../compiler/refactor/edit-query.js";
import { covers, shifted } from "../../compiler/source/spans.js";
import type { TagKind, Template } from "../../compiler/templates.js";
import {
  boundNames,
  declaredBy,
  type Edit,
  type Expression,
  type Identifier,
  type Node,
  type Query,
  type Span,
} from "../../grammar/index.js";
import type { TypedFile } from "../typed/typed-file.js";
import { bare, partsOf, placesIn, type Places } from "../../compiler/places.js";
import type { Finding, Warning, WarningContext } from "./warning.js";

/** At offsets of the query. */
export interface Verdict {
  readonly at: Span;
  readonly message: string;
  readonly hint: string;
  readonly fix?: { readonly title: string; readonly edits: readonly Edit[] } | false | undefined;
}

/** One query, as a warning looks at it. */
export class Scene {
  readonly places: Places;

  constructor(
    readonly template: Template,
    readonly context: Pick<WarningContext, "file" | "withTypes"> & Partial<Pick<WarningContext, "cleared">>,
  ) {
    this.places = placesIn(template.query);
  }

  text(span: Span): string {
    return textOf(this.template.query, span);
  }

  /** An expression's text, fit to have `.name` after it. */
  receiver(value: Expression): string {
    const isTight = /^(?:Identifier|Hole|Member|Index|Call|Array|Parenthesized|Template|Contextual)$/.test(value.kind);
    return isTight ? this.text(value) : `(${this.text(value)})`;
  }

  /** For a message: in quotes if it is short, or else `otherwise`. */
  named(span: Span, otherwise = "This"): string {
    const text = this.text(span);
    return text.length <= 40 && !text.includes("\n") ? `'${text}'` : otherwise;
  }

  queryAround(node: Node): Query {
    const parent = this.places.parents.get(node)!;
    return parent.kind === "Query" ? parent : this.queryAround(parent);
  }

  /** The range variables of its own query that an expression may use. */
  variablesAt(value: Expression): Identifier[] {
    const { clauses } = this.queryAround(value);
    const own = clauses.find((clause) => covers(clause, value));
    if (own?.kind === "Join" && covers(own.innerKey, value)) return boundNames(own.binding);
    const before = clauses.filter(({ end }) => end <= value.start);
    return before
      .slice(
        Math.max(
          0,
          before.findLastIndex(({ kind }) => kind === "Into"),
        ),
      )
      .flatMap(declaredBy);
  }

  /** Whether checking the file has shown that a condition or a key is of a type that no warning is about. */
  isCleared(value: Expression): boolean {
    return this.context.cleared?.has(shifted(value, this.template.body.start)) ?? false;
  }

  /** The parts of a key whose types are worth asking for. */
  doubtfulParts(key: Expression, inObjects: boolean): Expression[] {
    return partsOf(key, this.template.query, inObjects).filter((part) => !this.isCleared(part));
  }

  /** Questions that are asked at the same time go to TypeScript as one. */
  typed<Result>(use: (typed: TypedFile) => Promise<Result>): Promise<Result> {
    return this.context.withTypes(use);
  }

  /** What ends in a name is asked for by position, which spares fetching the file's syntax tree. */
  typeOf(expression: Expression): Promise<Type | undefined> {
    const value = bare(expression);
    const span = shifted(value, this.template.body.start);
    return this.typed(async (typed) => {
      if (!["Identifier", "Member", "Hole"].includes(value.kind)) return (await typed.typesOf([span]))[0];
      if (value.kind !== "Hole") return (await typed.typesOfNames([span.end - 1]))[0];
      const generated = typed.checked.toGeneratedSpan(span);
      return generated && typed.checker.getTypeAtPosition(typed.checked.path, generated.end - 1);
    });
  }
}

type Pending = Verdict | undefined | Promise<Verdict | undefined>;

/** A database refuses or defines these cases itself, and what a tree means is up to its provider. */
export const IN_MEMORY: readonly TagKind[] = ["sync", "async"];
export const ANY_TAG: readonly TagKind[] = ["sync", "async", "sql", "tree"];

/** A warning's `find`, from a function that judges the queries of some tags. */
export function inQueries(kinds: readonly TagKind[], judge: (scene: Scene) => readonly Pending[]): Warning["find"] {
  return async (context) => {
    const lists = context.sound
      .filter(({ kind }) => kinds.includes(kind))
      .map(async (template) => {
        const verdicts = await Promise.all(judge(new Scene(template, context)));
        return verdicts.flatMap((verdict) => (verdict ? toFinding(verdict, template) : []));
      });
    return (await Promise.all(lists)).flat();
  };
}

function toFinding({ at, message, hint, fix }: Verdict, template: Template): Finding {
  const span = shifted(at, template.body.start);
  return { ...span, message, hint, fix: () => (fix ? { ...fix, edits: inFile(fix.edits, template) } : undefined) };
}

export const replace = ({ start, end }: Span, text: string): Edit => ({ start, end, text });
export const insert = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** Edits that put `.member` after an expression. */
export function appending(value: Expression, member: string, scene: Scene): Edit[] {
  return scene.receiver(value) === scene.text(value)
    ? [insert(value.end, member)]
    : [insert(value.start, "("), insert(value.end, `)${member}`)];
}
