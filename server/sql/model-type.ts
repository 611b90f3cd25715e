// Reads a model from its type, which is all literals, so that none of the workspace's code has to run.
import { parseExpression } from "@babel/parser";
import type { Node, TSAsExpression } from "@babel/types";
import { checkModel, type Model } from "../../sql/model.js";

/** The same text must give the same object, or a table would not be known for itself. */
const models = new Map<string, Model | undefined>();
const MOST_MODELS = 16;

/** Undefined if the type is not that of a model which this release can read. */
export function modelOfType(text: string): Model | undefined {
  if (!models.has(text)) {
    if (models.size >= MOST_MODELS) models.delete(models.keys().next().value!);
    models.set(text, read(text));
  }
  return models.get(text);
}

function read(text: string): Model | undefined {
  try {
    const { typeAnnotation } = parseExpression(`0 as ${text}`, { plugins: ["typescript"] }) as TSAsExpression;
    const model = valueOf(typeAnnotation) as Model;
    checkModel(model);
    return model;
  } catch {
    return undefined;
  }
}

function valueOf(node: Node): unknown {
  switch (node.type) {
    case "TSTypeLiteral":
      return Object.fromEntries(node.members.map(valueOf) as [string, unknown][]);
    case "TSPropertySignature":
      return [valueOf(node.key), valueOf(node.typeAnnotation!)];
    case "TSTupleType":
      return node.elementTypes.map(valueOf);
    case "TSTypeAnnotation":
    case "TSTypeOperator":
      return valueOf(node.typeAnnotation);
    case "TSLiteralType":
      return valueOf(node.literal);
    case "Identifier":
      return node.name;
    case "StringLiteral":
    case "NumericLiteral":
    case "BooleanLiteral":
      return node.value;
    default:
      throw new TypeError(`A model has no ${node.type}.`);
  }
}
