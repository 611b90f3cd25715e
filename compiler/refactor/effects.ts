// Whether code may do more than give a value. What only reads can be evaluated in another order, or not at all.
// Getters are taken to have no effect.
import type { Node as SourceNode } from "@babel/types";
import { unwrap, walk, type Expression, type Node, type Spread } from "../../grammar/index.js";
import { originOf, type ModuleHost } from "../source/exports.js";
import { declarationOf, isFunction } from "../source/lexical-scope.js";
import type { SourceFile } from "../source/source-file.js";
import { nodesAround, spanOf, walkNodes } from "../source/syntax-tree.js";
import type { Template } from "../templates.js";
import { assignedInCode } from "./outside-values.js";
import { CALLING_METHODS, isReadingMethod, READING_GLOBALS } from "./reading-calls.js";

/** How many functions deep a call is followed. */
const DEEPEST_CALL = 4;
const ACTING = /^(?:(?:Assignment|Update|Await|Yield|TaggedTemplate|Import)Expression|ThrowStatement|JSXElement)$/;

export class Effects {
  constructor(
    private readonly file: SourceFile,
    private readonly host: ModuleHost,
    private readonly depth = 0,
  ) {}

  /** For a part of a query. */
  mayAct(part: Node, template: Template): boolean {
    const { query, body, holes } = template;
    const isReadingFunction = (value: Expression | Spread | undefined): boolean => {
      if (value === undefined || value.kind === "Function" || value.kind === "Literal") return true;
      if (value.kind === "Hole")
        return this.namesReadingFunction(this.file.slice(holes[value.index]!).trim(), body.start);
      const isOutside = value.kind === "Identifier" && query.scopes.outsideNames.includes(value);
      return isOutside && this.namesReadingFunction(value.name, body.start);
    };
    return someIn(part, (node) => {
      if (node.kind !== "Call" && node.kind !== "New") return plainlyActs(node);
      const callee = unwrap(node.callee);
      if (callee.kind !== "Member") return !isReadingFunction(callee);
      if (isReadingMethod(callee.name.name, callee.object.kind === "Identifier" ? callee.object.name : undefined))
        return false;
      return !CALLING_METHODS.has(callee.name.name) || !isReadingFunction(node.arguments[0]);
    });
  }

  /** For ordinary code. */
  codeMayAct(code: SourceNode): boolean {
    const isReadingFunction = (value: SourceNode | undefined): boolean =>
      value === undefined || isFunction(value) || !this.callMayAct(value);
    const acts = (node: SourceNode): boolean => {
      if (node.type === "UnaryExpression") return node.operator === "delete";
      if (!("callee" in node && "arguments" in node)) return ACTING.test(node.type);
      const { callee } = node;
      if (callee.type !== "MemberExpression" && callee.type !== "OptionalMemberExpression")
        return !isReadingFunction(callee);
      const { object, property, computed } = callee;
      if (computed || property.type !== "Identifier") return true;
      if (isReadingMethod(property.name, object.type === "Identifier" ? object.name : undefined)) return false;
      return !CALLING_METHODS.has(property.name) || !isReadingFunction(node.arguments[0]);
    };
    let found = false;
    walkNodes(code, (node) => !(found ||= acts(node)));
    return found;
  }

  /** For a function, or the name of one. */
  callMayAct(value: SourceNode): boolean {
    if (isFunction(value)) return this.codeMayAct(value);
    return value.type !== "Identifier" || !this.namesReadingFunction(value.name, value.start!);
  }

  /** Follows a name to a function of this file, or of one that it imports. */
  private namesReadingFunction(name: string, at: number): boolean {
    const { file, host } = this;
    const { program } = file.parsed;
    if (!program || this.depth > DEEPEST_CALL) return false;
    const declared = declarationOf(program, name, at);
    if (!declared) return READING_GLOBALS.has(name);
    const origin = originOf({ root: { name, at }, path: [] }, file, host);
    if (origin?.kind === "package") return true;
    if (declared.kind === "import") {
      const { root, path } = file.links.aliases.find((alias) => alias.at === declared.name.start)?.reference ?? {};
      const module = root && "module" in root ? host.load(root.module, file.path) : undefined;
      const exported = path?.[0] === undefined ? undefined : module?.links.exports.get(path[0])?.root;
      if (!module || !exported || "module" in exported) return false;
      return new Effects(module, host, this.depth + 1).namesReadingFunction(exported.name, 0);
    }
    const path = nodesAround(program, spanOf(declared.name));
    const holder = path.at(-2);
    const value = holder?.type === "VariableDeclarator" ? holder.init : holder;
    if (declared.kind !== "constant" || !value || !isFunction(value)) return false;
    return !assignedInCode(program).has(name) && !new Effects(file, host, this.depth + 1).codeMayAct(value);
  }
}

export function someIn(part: Node, test: (node: Node) => boolean): boolean {
  let found = false;
  walk(part, (node) => !(found ||= test(node)));
  return found;
}

function plainlyActs(node: Node): boolean {
  switch (node.kind) {
    case "Unary":
      return node.operator === "delete" || node.operator === "await";
    case "Template":
      return node.tag !== undefined;
    case "Statement":
      return node.word === "throw";
    default:
      return node.kind === "Assignment" || node.kind === "Update" || node.kind === "Yield";
  }
}
