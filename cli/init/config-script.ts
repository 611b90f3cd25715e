// Edits a config that is a program. It follows only the shapes whose meaning is plain, and otherwise throws `Unsafe`.
import type { ArrayExpression, CallExpression, Node, ObjectExpression, Program } from "@babel/types";
import { applyEdits } from "../../compiler/code.js";
import { SourceFile } from "../../compiler/source/source-file.js";
import { spanOf, walkNodes } from "../../compiler/source/syntax-tree.js";
import type { Edit } from "../../grammar/index.js";
import { Unsafe } from "./plan.js";

const COMPUTED = "its config is computed";

export class ConfigScript {
  /** What follows `export default` or `module.exports =`. */
  readonly exported: Node;
  private readonly file: SourceFile;
  private readonly program: Program;
  private readonly isModule: boolean;
  private readonly edits: Edit[] = [];

  constructor(name: string, text: string) {
    this.file = new SourceFile(name, text);
    const { program } = this.file.parsed;
    if (!program) throw new Unsafe("it has a syntax error");
    this.program = program;
    const exported = program.body.flatMap((statement): Node | [] => {
      if (statement.type === "ExportDefaultDeclaration") return statement.declaration;
      const value = statement.type === "ExpressionStatement" ? statement.expression : undefined;
      return value?.type === "AssignmentExpression" && this.textOf(value.left) === "module.exports" ? value.right : [];
    });
    if (exported.length !== 1 || text.split("module.exports").length > 2)
      throw new Unsafe("it has no one plain export");
    this.exported = exported[0]!;
    this.isModule = program.sourceType === "module";
  }

  get result(): string {
    return applyEdits(this.file.text, this.edits);
  }

  textOf(node: Node): string {
    return this.file.slice(spanOf(node));
  }

  /** Looks through type syntax, constants, `defineConfig(…)` and a function with one result. */
  valueOf(node: Node): Node {
    switch (node.type) {
      case "TSAsExpression":
      case "TSSatisfiesExpression":
        return this.valueOf(node.expression);
      case "Identifier":
        return this.valueOf(this.constant(node.name));
      case "ArrowFunctionExpression":
      case "FunctionExpression":
      case "FunctionDeclaration":
        return this.valueOf(node.body.type === "BlockStatement" ? onlyResult(node.body) : node.body);
      case "CallExpression":
        return this.textOf(node.callee) === "defineConfig" && node.arguments.length === 1
          ? this.valueOf(node.arguments[0]!)
          : node;
      default:
        return node;
    }
  }

  objectOf(node: Node | null): ObjectExpression {
    const value = node && this.valueOf(node);
    if (value?.type !== "ObjectExpression") throw new Unsafe(COMPUTED);
    return value;
  }

  /** Undefined only if the object surely has no such property. */
  property(object: ObjectExpression, name: string): Node | undefined {
    for (const property of object.properties.toReversed()) {
      if (property.type === "SpreadElement" || property.computed)
        throw new Unsafe(`its '${name}' may come from elsewhere`);
      if (this.textOf(property.key).replace(/["']/g, "") !== name) continue;
      if (property.type === "ObjectMethod") throw new Unsafe(COMPUTED);
      return property.value;
    }
    return undefined;
  }

  /** Adds a first element, property or argument, laid out as the others are. */
  prepend(list: ArrayExpression | ObjectExpression | CallExpression, item: string): void {
    const { lines, text } = this.file;
    const items = "elements" in list ? list.elements : "properties" in list ? list.properties : list.arguments;
    const open = this.file.scanned.tokens.find(
      ({ start }) => start >= ("callee" in list ? list.callee.end! : list.start!),
    )!;
    const first = items.find(Boolean);
    if (!first) return this.insert(open.end, list.type === "ObjectExpression" ? ` ${item} ` : item);
    if (lines.lineAt(first.start!) === lines.lineAt(open.start))
      return this.insert(open.end + Number(text[open.end] === " "), `${item}, `);
    this.insert(open.end, `${lines.lineEndAt(open.end)}${lines.indentationAt(first.start!)}${item},`);
  }

  wrap(node: Node, before: string, after: string): void {
    this.insert(node.start!, before);
    this.insert(node.end!, after);
  }

  /** `binding` is a name, or one name in braces. */
  addImport(binding: string, specifier: string): void {
    const { lines, scanned, text } = this.file;
    const name = binding.replace(/[{} ]/g, "");
    if (scanned.tokens.some((token) => token.kind === "word" && token.text === name))
      throw new Unsafe(`it already uses the name '${name}'`);
    const from = this.quoted(specifier);
    const { body } = this.program;
    const end = /;[ \t]*$/m.test(text) ? ";" : "";
    const statement = (this.isModule ? `import ${binding} from ${from}` : `const ${binding} = require(${from})`) + end;
    const isImport = (node: Node): boolean =>
      node.type === "ImportDeclaration" || /^const [^=]+= require\(/.test(this.textOf(node));
    const last = body[body.findIndex((node) => !isImport(node)) - 1] ?? this.program.directives.at(-1);
    const lineEnd = lines.lineEndAt(0);
    if (last) {
      const rest = /[ \t]*\/\/.*|/y;
      rest.lastIndex = last.end!;
      const at = last.end! + rest.exec(text)![0].length;
      return this.insert(at, lineEnd + statement + (/[\r\n]/.test(text[at] ?? "") || end ? "" : ";"));
    }
    // After a shebang and line comments such as `// @ts-check`, but before a doc comment, which is the next statement's.
    this.insert(/^(?:(?:#!|\/\/).*\r?\n)*/.exec(text)![0].length, statement + lineEnd);
  }

  /** In the file's own quotes. */
  quoted(value: string): string {
    const first = this.file.scanned.tokens.find(({ kind }) => kind === "string");
    const json = JSON.stringify(value);
    return first && this.file.text[first.start] === "'" ? `'${json.slice(1, -1)}'` : json;
  }

  private insert(at: number, text: string): void {
    this.edits.push({ start: at, end: at, text });
  }

  /** The value of a constant that is named only once more, so that nothing else can change or share it. */
  private constant(name: string): Node {
    const values: (Node | null | undefined)[] = [];
    let mentions = 0;
    walkNodes(this.program, (node, parent) => {
      const isKey = parent && "key" in parent && parent.key === node && !("computed" in parent && parent.computed);
      if (node.type === "Identifier" && node.name === name && !isKey) mentions++;
      if (node.type === "VariableDeclarator" && node.id.type === "Identifier" && node.id.name === name)
        values.push(node.init);
    });
    if (mentions !== 2 || !values[0]) throw new Unsafe(`its '${name}' is made or changed elsewhere`);
    return values[0];
  }
}

function onlyResult(body: Node): Node {
  const results: (Node | null | undefined)[] = [];
  walkNodes(body, (node) => {
    if (node.type === "ReturnStatement") results.push(node.argument);
    return !/Function|Method/.test(node.type);
  });
  if (results.length !== 1 || !results[0]) throw new Unsafe(COMPUTED);
  return results[0];
}

/** Whether a script has a string such as `"linqua/vite"`, outside its comments. */
export function mentions(name: string, text: string, specifier: string): boolean {
  return new SourceFile(name, text).scanned.tokens.some((token) => token.kind === "string" && token.text === specifier);
}

/** The text of a property's value anywhere in a script, or only in the object that the property `parent` holds. */
export function findProperty(name: string, text: string, key: string, parent?: string): string | undefined {
  const file = new SourceFile(name, text);
  const valueAt = (node: Node, wanted: string): Node | undefined =>
    node.type === "ObjectProperty" && file.slice(spanOf(node.key)).replace(/["']/g, "") === wanted
      ? node.value
      : undefined;
  let found: Node | undefined;
  if (file.parsed.program)
    walkNodes(file.parsed.program, (node) => {
      const holder = parent === undefined ? node : valueAt(node, parent);
      if (holder?.type === "ObjectExpression") for (const it of holder.properties) found ??= valueAt(it, key);
    });
  return found && file.slice(spanOf(found));
}
