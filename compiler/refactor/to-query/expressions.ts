// Copies code from a chain into a query: parameters become range variables, and outside names become holes.
import type { Identifier, Node, ObjectProperty } from "@babel/types";
import type { Span } from "../../../grammar/index.js";
import { declarationsIn, isFunction, variableNames } from "../../source/lexical-scope.js";
import type { SourceFile } from "../../source/source-file.js";
import { covers } from "../../source/spans.js";
import { childNodes, spanOf } from "../../source/syntax-tree.js";
import type { OutsideValues } from "../outside-values.js";
import { ensure } from "./lambdas.js";
import { written, type Names, type Text, type Variable } from "./variables.js";

export interface Place {
  readonly names: Names;
  /** The variables that the query has in scope here, whether or not the lambda names them. */
  readonly inScope: readonly Variable[];
  /** Whose `this` it is: the code's around the chain, that of a function that is copied too, or a lambda's own. */
  readonly self: "outer" | "copied" | "lost";
  /** Whether the code has run before any variable around the chain can change. */
  readonly runsAtOnce: boolean;
  readonly inType?: boolean;
}

export interface CopyOptions {
  readonly file: SourceFile;
  readonly values: OutsideValues;
  /** The whole chain. */
  readonly span: Span;
  readonly inDatabase: boolean;
  /** The text of a nested query for a node that is a chain of its own. */
  readonly nested: (node: Node, place: Place) => Text | undefined;
}

/** These need the module or the class around them, which the run-time tag cannot see, or are no part of a query. */
const STAYS_OUTSIDE = /^(?:JSX|Super$|Import(?:Expression)?$|PrivateName$|Decorator$)/;
const IS_VALUE = /^TS(?:\w+Expression|TypeAssertion|ParameterProperty|Enum\w+)$/;
const IS_LISTED = /^(?:ObjectProperty|ArrayExpression|CallExpression)$/;

export class Copier {
  /** The comments that have a place in the query. */
  placed = new Set<Span>();
  /** The outside names that stay bare. */
  readonly globals = new Set<string>();

  constructor(private readonly options: CopyOptions) {}

  /** Code that is evaluated once, outside the query's scope. */
  hole(node: Node): Text {
    this.keepComments(spanOf(node));
    return ["${", this.options.file.slice(spanOf(node)), "}"];
  }

  /** A nested query runs as far right as it can, so it needs parentheses unless it `endsClause`. */
  expression(node: Node, place: Place, endsClause = false): Text {
    const nested = endsClause && this.options.nested(node, place);
    if (nested) return nested;
    const text = this.copy(node, undefined, place, new Set([node, ...variableNames(node)]));
    return node.type === "SequenceExpression" ? ["(", text, ")"] : text;
  }

  /** A parameter or a declared name, without its type. */
  binding(node: Node, place: Place): Text {
    const annotation = "typeAnnotation" in node ? node.typeAnnotation : undefined;
    return this.expression(
      annotation ? ({ ...node, end: annotation.start, typeAnnotation: null } as Node) : node,
      place,
    );
  }

  /** Text as a template has to spell it. */
  verbatim(span: Span): string {
    const text = this.options.file.slice(span);
    ensure(!/\\(?:`|\$\{)/.test(text));
    this.keepComments(span);
    return text.replace(/`|\$\{/g, "\\$&");
  }

  private keepComments(span: Span): void {
    if (!/\/[/*]/.test(this.options.file.slice(span))) return;
    for (const comment of this.options.file.scanned.comments) if (covers(span, comment)) this.placed.add(comment);
  }

  private copy(node: Node, parent: Node | undefined, around: Place, variables: ReadonlySet<Node>): Text {
    ensure(!STAYS_OUTSIDE.test(node.type));
    if (node.type === "ThisExpression" || node.type === "MetaProperty") return this.contextual(node, around);
    const isLabel = parent !== undefined && "label" in parent && parent.label === node;
    if (node.type === "Identifier" && variables.has(node) && !isLabel && !node.typeAnnotation && !node.optional)
      return this.name(node, parent, around);
    if (node.type === "ObjectProperty" && node.shorthand) return this.shorthand(node, around, variables);
    if (node.type === "MemberExpression" && node.object.type === "Identifier" && node.property.type === "Identifier") {
      const row = around.names.get(node.object.name);
      if (row?.kind === "record") return this.variable(row.fields.get(node.property.name)!, around);
    }
    const nested = this.options.nested(node, around);
    if (nested) return parent && IS_LISTED.test(parent.type) ? nested : ["(", nested, ")"];

    const place = this.inside(node, around);
    this.checkAssignment(node, place);
    const parts: Text[] = [];
    let at = node.start!;
    for (const child of childNodes(node).sort((a, b) => a.start! - b.start!)) {
      if (child.start! < at || child.type === "TemplateElement") continue;
      // A computed key is evaluated outside the method that it names.
      const isKey = "key" in node && node.key === child;
      parts.push(
        this.verbatim({ start: at, end: child.start! }),
        this.copy(child, node, isKey ? around : place, variables),
      );
      at = child.end!;
    }
    return [...parts, this.verbatim({ start: at, end: node.end! })];
  }

  private inside(node: Node, place: Place): Place {
    const locals = declarationsIn(node).map(({ name }) => [name.name, { kind: "local" }] as const);
    const bindsThis = node.type === "ClassBody" || (isFunction(node) && node.type !== "ArrowFunctionExpression");
    return {
      ...place,
      names: locals.length > 0 ? new Map([...place.names, ...locals]) : place.names,
      self: bindsThis ? "copied" : place.self,
      runsAtOnce: place.runsAtOnce && !isFunction(node) && node.type !== "ClassBody",
      inType: place.inType || (node.type.startsWith("TS") && !IS_VALUE.test(node.type)),
    };
  }

  /** Neither a range variable nor a hole can be assigned to. */
  private checkAssignment(node: Node, { names }: Place): void {
    const assigns =
      node.type === "AssignmentExpression" || node.type === "ForOfStatement" || node.type === "ForInStatement";
    const target = assigns ? node.left : node.type === "UpdateExpression" && node.argument;
    if (!target || target.type === "MemberExpression" || target.type === "VariableDeclaration") return;
    const assigned = target.type === "Identifier" ? [target] : variableNames(target);
    ensure(assigned.every(({ name }) => names.get(name)?.kind === "local"));
  }

  private contextual(node: Node, { self }: Place): Text {
    const word = this.options.file.slice(spanOf(node));
    if (word.startsWith("import")) return `\${${word}}`;
    ensure(self !== "lost");
    if (self === "copied") return word;
    const { values, span } = this.options;
    return word !== "this" || values.hasThis(span) ? `\${${word}}` : "(${() => this}())";
  }

  private shorthand({ key, value }: ObjectProperty, place: Place, variables: ReadonlySet<Node>): Text {
    const { name } = key as Identifier;
    const text = this.copy(value, undefined, place, variables);
    return () => (written(text).replace(/\s*=(?!>)[^]*/, "") === name ? written(text) : `${name}: ${written(text)}`);
  }

  private variable(variable: Variable, { names }: Place): Text {
    for (const [name, { kind }] of names) if (kind === "local") variable.avoids.add(name);
    return variable.text;
  }

  private name(node: Identifier, parent: Node | undefined, place: Place): Text {
    const { name } = node;
    const { values, span } = this.options;
    const meaning = place.names.get(name);
    if (place.inType) {
      const isVariable = parent?.type === "TSTypeQuery" || parent?.type === "TSQualifiedName";
      if (!isVariable || !meaning) return name;
    }
    if (meaning?.kind === "local") return name;
    ensure(meaning?.kind !== "record");
    if (meaning) return [this.variable(meaning.variable, place), meaning.member ? `.${meaning.member}` : ""];
    if (name === "arguments") return this.contextual(node, place);
    if (values.isGlobal(name, span)) {
      this.globals.add(name);
      return name;
    }

    ensure(!values.isConstEnum(name, span));
    const isCalled = parent !== undefined && "callee" in parent && parent.callee === node;
    const isUsedAsApi = isCalled || (parent?.type === "MemberExpression" && parent.object === node);
    if (place.runsAtOnce ? values.isReady(name, span) : values.isSteady({ name, at: span, isUsedAsApi }))
      return `\${${name}}`;
    // A database's lambda needed a build step to read it, and a bare name is read at the same moment.
    if (this.options.inDatabase) {
      this.globals.add(name);
      return name;
    }
    ensure(!(parent?.type === "UnaryExpression" && parent.operator === "typeof"));
    const read = `\${() => ${name}}()`;
    return parent?.type === "NewExpression" || parent?.type === "MemberExpression" ? `(${read})` : read;
  }
}
