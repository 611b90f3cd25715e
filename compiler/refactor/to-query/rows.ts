// The variables of one query, and how the parameters of its lambdas come to mean them.
import type { Node, ObjectExpression } from "@babel/types";
import { RESERVED } from "../../desugar/names.js";
import { patternNames } from "../../source/lexical-scope.js";
import type { SourceFile } from "../../source/source-file.js";
import type { Copier, Place } from "./expressions.js";
import { ensure, needsReference, plainFields, usesOf, type Lambda, type Reader, type Readers } from "./lambdas.js";
import { recordOf, Variable, type Fields, type Meaning, type Text } from "./variables.js";

/** What a chain hands from one call to the next, in the query's terms. */
export type Row =
  | { readonly kind: "variable"; readonly variable: Variable }
  /** Every lambda takes it apart with the same pattern, and so does the query. */
  | { readonly kind: "pattern"; readonly variables: Fields }
  | { readonly kind: "record"; readonly fields: Fields };

export interface Binding {
  readonly row: Row;
  readonly text: Text;
}

export interface WrittenClause {
  readonly text: Text;
  /** Where its code stood, which says which comments come before it. */
  readonly at: number;
}

export class Rows {
  readonly clauses: WrittenClause[] = [];
  private inScope: readonly Variable[];

  constructor(
    private readonly file: SourceFile,
    private readonly copier: Copier,
    private readonly around: Place,
    /** Every variable of the query and of those around and inside it. */
    private readonly all: Variable[],
    private readonly chain: {
      /** Whether a row may change between two reads of it. */
      readonly acts: boolean;
      /** Whether a nested query needs parentheses, lest it take a `skip`, `take` or `distinct` for its own. */
      readonly hasSlices: boolean;
    },
  ) {
    this.inScope = around.inScope;
  }

  get outside(): Place {
    return { ...this.around, inScope: this.inScope };
  }

  add(at: Node | undefined, ...text: Text[]): void {
    this.clauses.push({ text, at: at?.start ?? Infinity });
  }

  /** After `into`. */
  forget(): void {
    this.inScope = this.around.inScope;
  }

  /** The binding for new rows. A pattern must not be evaluated where no lambda would have. */
  open({ readers, passedOn }: Readers, spareName: string, allowsPattern = true): Binding {
    const patterns = readers.flatMap(({ pattern }) => pattern ?? []);
    const [first] = readers;
    const spelling = (node: Node): string => this.file.text.slice(node.start!, node.end!);
    const isShared =
      first?.pattern !== undefined &&
      first.pattern.type !== "Identifier" &&
      patterns.every((it) => spelling(it) === spelling(first.pattern!)) &&
      (patterns.length === 1 || !this.chain.acts);
    if (isShared && allowsPattern && !passedOn) {
      const { text, variables } = this.declare(first.pattern!, this.placeOf(first.lambda));
      return { row: { kind: "pattern", variables }, text };
    }
    const names = patterns.flatMap((it) => (it.type === "Identifier" && it.name !== "_" ? it.name : []));
    const variable = this.variable(names.length > 0 ? names : [spareName]);
    return { row: { kind: "variable", variable }, text: variable.text };
  }

  whole(row: Row): Text {
    ensure(row.kind !== "pattern");
    return row.kind === "record" ? recordOf(row.fields) : row.variable.text;
  }

  /** The scope of a lambda's value. What it takes apart or declares first becomes `let` clauses. */
  enter(lambda: Lambda, ...rows: Row[]): Place {
    let place = this.placeOf(lambda);
    lambda.parameters.forEach((pattern, index) => {
      place = withNames(place, this.meanings({ pattern, lambda }, rows[index]!, place));
    });
    const locals = lambda.constants.flatMap(({ id }) => patternNames(id).map(({ name }) => name));
    lambda.constants.forEach(({ id, init }, index) => {
      // A function could name a constant that is declared after it, which a `let` cannot.
      const later = lambda.constants.slice(index).flatMap((it) => patternNames(it.id));
      ensure(init && !("typeAnnotation" in id && id.typeAnnotation) && locals.length === new Set(locals).size);
      ensure(later.every(({ name }) => usesOf(name, { ...lambda, constants: [], value: init }).length === 0));
      const value = this.copier.expression(init, { ...place, inScope: this.inScope }, !this.chain.hasSlices);
      const { text, variables } = this.declare(id, place);
      this.add(id, "let ", text, " = ", value);
      place = withNames(place, asMeanings(variables));
    });
    return { ...place, inScope: this.inScope };
  }

  /** The variables for an object literal that only carries values to later lambdas. Undefined for any other. */
  spread(object: ObjectExpression, place: Place, { readers }: Readers): Row | undefined {
    const values = new Map<string, Node>();
    for (const it of object.properties) {
      if (it.type !== "ObjectProperty" || it.computed || it.key.type !== "Identifier") return undefined;
      if (it.key.name === "__proto__" || values.has(it.key.name)) return undefined;
      values.set(it.key.name, it.value);
    }
    const carried = (value: Node): Variable | undefined => variableAt(value, place);
    const isRecord =
      [...values.values()].some(carried) || readers.every(({ pattern }) => pattern?.type !== "Identifier");
    if (!isRecord || !readers.every((reader) => readsOnly(reader, values))) return undefined;
    const fields = new Map<string, Variable>();
    for (const [key, value] of values) {
      let variable = carried(value);
      if (!variable) {
        const text = this.copier.expression(value, { ...place, inScope: this.inScope }, !this.chain.hasSlices);
        variable = this.variable([RESERVED.has(key) ? `${key}Value` : key]);
        this.add(value, "let ", variable.text, " = ", text);
      }
      fields.set(key, variable);
    }
    return { kind: "record", fields };
  }

  private placeOf({ bindsThis }: Lambda): Place {
    return { ...this.outside, self: bindsThis ? "lost" : this.around.self };
  }

  private variable(wishes: readonly string[]): Variable {
    const variable = new Variable(wishes, this.inScope);
    // It must not hide a local of a function that the query stands in.
    for (const [name, { kind }] of this.around.names) if (kind === "local") variable.avoids.add(name);
    this.inScope = [...this.inScope, variable];
    this.all.push(variable);
    return variable;
  }

  private declare(pattern: Node, place: Place): { text: Text; variables: Fields } {
    const variables = new Map(patternNames(pattern).map(({ name }) => [name, this.variable([name])]));
    const inner = { ...withNames(place, asMeanings(variables)), inScope: this.inScope };
    return { text: this.copier.binding(pattern, inner), variables };
  }

  private meanings({ pattern, lambda }: Reader, row: Row, place: Place): [string, Meaning][] {
    if (row.kind === "pattern") return asMeanings(row.variables);
    if (pattern!.type === "Identifier") return [[pattern!.name, row]];
    const fields = pattern!.type === "ObjectPattern" ? plainFields(pattern!) : undefined;
    if (row.kind === "record")
      return asMeanings(new Map([...fields!].map(([name, key]) => [name, row.fields.get(key)!])));
    const { variable } = row;
    const isReadAtOnce = (name: string): boolean =>
      usesOf(name, lambda).every(({ node, parent, isInClosure }) => !isInClosure && !needsReference(node, parent));
    if (fields && !this.chain.acts && [...fields.keys()].every(isReadAtOnce))
      return [...fields].map(([name, member]) => [name, { kind: "variable", variable, member }]);
    const { text, variables } = this.declare(pattern!, place);
    this.add(pattern, "let ", text, " = ", variable.text);
    return asMeanings(variables);
  }
}

const asMeanings = (variables: Fields): [string, Meaning][] =>
  [...variables].map(([name, variable]) => [name, { kind: "variable", variable }]);

function withNames(place: Place, more: readonly [string, Meaning][]): Place {
  return { ...place, names: new Map([...place.names, ...more]) };
}

/** The range variable that `c` or `row.c` is. */
function variableAt(value: Node, { names }: Place): Variable | undefined {
  if (value.type === "Identifier") {
    const meaning = names.get(value.name);
    return meaning?.kind === "variable" && !meaning.member ? meaning.variable : undefined;
  }
  if (value.type !== "MemberExpression" || value.object.type !== "Identifier") return undefined;
  const row = names.get(value.object.name);
  return row?.kind === "record" && value.property.type === "Identifier"
    ? row.fields.get(value.property.name)
    : undefined;
}

/** Whether a lambda only takes the values of a record's fields, and never needs the record itself. */
function readsOnly({ pattern, lambda }: Reader, fields: ReadonlyMap<string, unknown>): boolean {
  if (pattern?.type === "ObjectPattern") {
    const read = plainFields(pattern);
    return read !== undefined && [...read.values()].every((key) => fields.has(key));
  }
  if (pattern?.type !== "Identifier") return pattern === undefined;
  return usesOf(pattern.name, lambda).every(
    ({ parent, grandparent }) =>
      parent.type === "MemberExpression" &&
      !parent.computed &&
      parent.property.type === "Identifier" &&
      fields.has(parent.property.name) &&
      !needsReference(parent, grandparent),
  );
}
