// What a framework declares around a component's scripts, written out so that TypeScript can check them as a module.
import type { Statement } from "@babel/types";
import type { Edit } from "../../grammar/index.js";
import { frameworkOf } from "./components.js";
import { declarationsIn, patternNames } from "./lexical-scope.js";
import { reads } from "./references.js";
import type { SourceFile } from "./source-file.js";

/** An expression of type `any`, in JavaScript too. */
const ANYTHING = 'JSON.parse("")';
const COMPONENT = "__linqua_component";

/**
 * Edits that make the scripts a module, and move no offset. Only the framework's own tools know the type of the
 * component, so the default export is `any`.
 */
export function asModule(file: SourceFile): Edit[] {
  const { tokens } = file.scanned;
  const defaults = tokens.flatMap(({ start, depth }, index) => {
    if (depth > 0 || !reads(tokens, index, "export", "default")) return [];
    return [
      { start, end: tokens[index]!.end, text: ";void " },
      { start: tokens[index + 1]!.start, end: tokens[index + 1]!.end, text: "       " },
    ];
  });
  const type = hasTypeSyntax(file) ? `type ${COMPONENT}<A = any, B = any, C = any> = any;` : "";
  // The framework's package declares its macros and runes as globals.
  const text = `\n;import "${frameworkOf(file.path)}"; const ${COMPONENT} = ${ANYTHING}; ${type} export default ${COMPONENT};`;
  return [...defaults, { start: file.text.length, end: file.text.length, text }];
}

/** Insertions that give queries the names, and the types, that they have once the framework has compiled the file. */
export function implicitDeclarations(file: SourceFile, usedNames: Iterable<string>): Edit[] {
  const { program } = file.parsed;
  if (!program) return [];
  const insert = (at: number, text: string): Edit => ({ start: at, end: at, text });
  const declared = new Set(declarationsIn(program).map(({ name }) => name.name));
  const edits = program.body.flatMap((statement) => {
    // Markup assigns to variables too, so none is known to keep its first value.
    const bound = boundByMarkup(statement).map((name) => `;${name} = ${ANYTHING};`);
    return bound.length > 0 ? insert(statement.end!, bound.join("")) : [];
  });
  const atEnd = hasTypeSyntax(file) ? typeParametersOf(file) : [];
  if (frameworkOf(file.path) === "svelte") {
    for (const statement of program.body) edits.push(...reactiveDeclaration(statement, declared));
    const used = new Set([...usedNames, ...file.scanned.tokens.flatMap((it) => (it.kind === "word" ? it.text : []))]);
    for (const name of declared) {
      if (used.has(`$${name}`) && !declared.has(`$${name}`) && !RUNES.has(name)) atEnd.push(storeValue(name, file));
    }
  }
  return [...edits, insert(file.text.length, `\n;${atEnd.join("\n")}`)];
}

export function hasTypeSyntax({ scriptPath, dialect, blocks }: SourceFile): boolean {
  return dialect.types || (blocks !== undefined && /\.tsx?$/.test(scriptPath));
}

const RUNES = new Set(["state", "derived", "effect", "props", "bindable", "inspect", "host"]);

function boundByMarkup(statement: Statement): string[] {
  const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
  if (declaration?.type !== "VariableDeclaration" || declaration.kind === "const") return [];
  return declaration.declarations.flatMap(({ id }) => patternNames(id)).map(({ name }) => name);
}

/** Svelte's `$: total = …` declares `total`, unless something else does. */
function reactiveDeclaration(statement: Statement, declared: Set<string>): Edit[] {
  if (statement.type !== "LabeledStatement" || statement.label.name !== "$") return [];
  const assignment = statement.body.type === "ExpressionStatement" ? statement.body.expression : undefined;
  if (assignment?.type !== "AssignmentExpression" || assignment.operator !== "=") return [];
  const names = patternNames(assignment.left).map(({ name }) => name);
  if (names.length === 0 || names.some((name) => declared.has(name) || name.startsWith("$"))) return [];
  for (const name of names) declared.add(name);
  const start = { start: statement.start!, end: assignment.start!, text: "var " };
  return assignment.extra?.parenthesized
    ? [start, { start: assignment.end!, end: statement.end!, text: ";" }]
    : [start];
}

/** Svelte's `$name` is the value of the store `name`. */
function storeValue(name: string, file: SourceFile): string {
  const type = `typeof ${name} extends { subscribe(run: (value: infer V) => any, ...rest: any): any } ? V : any`;
  return hasTypeSyntax(file) ? `declare var $${name}: ${type};` : `/** @type {${type}} */ var $${name};`;
}

/** Each of the parameters in the attribute `generic` or `generics` stands for its constraint. */
function typeParametersOf({ blocks = [] }: SourceFile): string[] {
  const list = blocks.map(({ attributes }) => attributes.get("generic") ?? attributes.get("generics") ?? "").join("");
  let depth = 0;
  // Only the commas and defaults of the list itself count, so they are swapped for characters that no type has.
  const marked = list.replace(/=>|[<([{]|[>)\]}]|[,=]/g, (mark) => {
    if ("<([{".includes(mark)) depth++;
    else if (">)]}".includes(mark)) depth--;
    return depth === 0 && mark === "," ? "\0" : depth === 0 && mark === "=" ? "\x01" : mark;
  });
  return marked.split("\0").flatMap((parameter) => {
    const [, name, constraint] =
      /^\s*(?:const\s+)?([\w$]+)(?:\s+extends\b([^]+))?/.exec(parameter.split("\x01")[0]!) ?? [];
    return name ? `type ${name} = ${constraint ?? "any"};` : [];
  });
}
