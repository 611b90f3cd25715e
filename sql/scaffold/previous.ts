// Reads a model from the text of its module, without running it. A formatter or a user may have changed that text.
import { parse } from "@babel/parser";
import type { Node } from "@babel/types";
import { checkModel, ModelError, type Model } from "../model.js";
import type { TypeNames } from "./write-model.js";

export interface Previous {
  readonly model: Model;
  /** By each table's property. */
  readonly typeNames: ReadonlyMap<string, TypeNames>;
}

const ROW_CLASS = /class\s+(\S+)\s+extends\s+Row<\s*([^\s,]+)\s*,\s*typeof\s+model\s*,\s*["']([^"']+)["']/g;

/** `declarations` is the text that has the types, which for TypeScript is `module` itself. */
export function parseModel(module: string, declarations: string): Previous {
  const { program } = parse(module, { sourceType: "unambiguous", plugins: ["typescript"] });
  const literal = program.body
    .map((statement) => (statement.type === "ExportNamedDeclaration" ? statement.declaration : statement))
    .flatMap((statement) => (statement?.type === "VariableDeclaration" ? statement.declarations : []))
    .find(({ id }) => id.type === "Identifier" && id.name === "model")?.init;
  if (!literal) throw new ModelError("it has no constant 'model'.");
  const model = valueOf(literal) as Model;
  checkModel(model);
  const classes = [...declarations.matchAll(ROW_CLASS)];
  return {
    model,
    typeNames: new Map(classes.map(([, row, fetched, table]) => [table!, { fetched: fetched!, row: row! }])),
  };
}

function valueOf(node: Node | null): unknown {
  switch (node?.type) {
    case "TSAsExpression":
    case "TSSatisfiesExpression":
      return valueOf(node.expression);
    case "ObjectExpression":
      return Object.fromEntries(node.properties.map(valueOf) as [string, unknown][]);
    case "ObjectProperty":
      return [node.key.type === "Identifier" ? node.key.name : valueOf(node.key), valueOf(node.value)];
    case "ArrayExpression":
      return node.elements.map(valueOf);
    case "StringLiteral":
    case "NumericLiteral":
    case "BooleanLiteral":
      return node.value;
    default:
      throw new ModelError("it is not all literals.");
  }
}
