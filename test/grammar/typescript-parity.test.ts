import fc from "fast-check";
import { SyntaxKind } from "typescript/ast";
import { createFileSystem } from "typescript/fs";
import { API } from "typescript/sync";
import { afterAll, expect, test } from "vitest";
import { parseQuery, walk } from "../../grammar/index.js";
import { anyExpression } from "../support/expressions.js";

const api = new API();
afterAll(() => api.close());

const KINDS = {
  BinaryExpression: ["Binary", "Assignment"],
  ConditionalExpression: ["Conditional"],
  CallExpression: ["Call"],
  NewExpression: ["New"],
  PropertyAccessExpression: ["Member"],
  ElementAccessExpression: ["Index"],
  ArrowFunction: ["Function"],
  ParenthesizedExpression: ["Parenthesized"],
  ObjectLiteralExpression: ["Object"],
  ArrayLiteralExpression: ["Array"],
  RegularExpressionLiteral: ["RegExp"],
  AsExpression: ["Typed"],
  SatisfiesExpression: ["Typed"],
  NonNullExpression: ["Typed"],
  TypeAssertionExpression: ["Typed"],
  TaggedTemplateExpression: ["Template"],
  TypeOfExpression: ["Unary"],
  AwaitExpression: ["Unary"],
  PostfixUnaryExpression: ["Update"],
};
const kindsByNumber = new Map(Object.entries(KINDS).map(([name, kinds]) => [SyntaxKind[name], kinds]));
const TYPE_HOLDERS = new Set([SyntaxKind.TypeParameter, SyntaxKind.InterfaceDeclaration]);
const escape = (text) => text.replace(/`|\$\{/g, "\\$&");

// TypeScript's parser takes `T!` and `T?` only so that its checker can reject them.
const hasJsDocType = (node) => SyntaxKind[node.kind].startsWith("JSDoc") || node.forEachChild(hasJsDocType);

/** For each text that TypeScript parses as one expression: its nodes, as our kinds and their text. */
function parseWithTypeScript(texts) {
  const files = texts.map((text, index) => [`/${index}.ts`, `export default [${text}\n];`]);
  const snapshot = api.createSnapshot({
    fileSystem: createFileSystem(files),
    createPrograms: [{ rootFiles: files.map(([name]) => name), compilerOptions: { noLib: true, noResolve: true } }],
  });
  const [program] = snapshot.operation.createdPrograms;
  const rejected = new Set(program.getSyntacticDiagnostics().map((diagnostic) => diagnostic.fileName));
  return files.flatMap(([name], index) => {
    const file = rejected.has(name) ? undefined : program.getSourceFile(name);
    const elements = file?.statements[0].expression.elements;
    if (elements?.length !== 1) return [];
    if (hasJsDocType(file) || /as const\s*[.<[]/.test(texts[index])) return [];
    const nodes = [];
    const visit = (node) => {
      const kinds = kindsByNumber.get(node.kind);
      if (kinds) nodes.push({ kinds, text: escape(node.getText()) });
      // Types are opaque to our tree.
      const isType = (child) =>
        child === node.type || node.typeArguments?.includes(child) || TYPE_HOLDERS.has(child.kind);
      node.forEachChild((child) => void (isType(child) || visit(child)));
    };
    visit(elements[0]);
    return [{ text: texts[index], nodes }];
  });
}

test("an expression is read as TypeScript reads it, and ends where the next clause starts", () => {
  const runs = Number(process.env.LINQUA_PARITY_RUNS ?? 3000);
  const accepted = parseWithTypeScript(fc.sample(anyExpression, { seed: 7, numRuns: runs }));
  expect(accepted.length).toBeGreaterThan(runs / 2);

  const disagreements = accepted.flatMap(({ text, nodes }) => {
    const query = `from x in xs where ${escape(text)} select x`;
    const { tree, errors } = parseQuery({ text: query, holes: [] });
    if (errors.length > 0)
      return [`${text}  ⟶  ${errors[0].message} at ${query.slice(errors[0].start, errors[0].start + 15)}`];
    const ours = new Set();
    walk(tree, (node) => void ours.add(`${node.kind} ${query.slice(node.start, node.end)}`));
    const lost = nodes.find((node) => !node.kinds.some((kind) => ours.has(`${kind} ${node.text}`)));
    if (lost) return [`${text}  ⟶  no ${lost.kinds[0]} for ${lost.text}`];
    return tree.clauses.map((clause) => clause.kind).join() === "From,Where,Select"
      ? []
      : [`${text}  ⟶  other clauses`];
  });
  expect(disagreements.sort((a, b) => a.length - b.length).slice(0, 25)).toEqual([]);
});
