// TypeScript's checker, asked about one file in the terms of its source. The server and the command line share it.
import type { Node, SourceFile as EngineFile } from "typescript/ast";
import {
  SymbolFlags,
  TypeFormatFlags,
  type Checker,
  type Diagnostic,
  type Project,
  type Snapshot,
  type Type,
} from "typescript/async";
import { createFileSystemLayer } from "typescript/fs";
import type { CheckedFile } from "../../compiler/checked-file.js";
import { lastIndexWhere } from "../../compiler/source/lines.js";
import type { Template } from "../../compiler/templates.js";
import type { Span } from "../../grammar/index.js";
import { TypesUnavailable } from "../engine/installation.js";
import { fromApiDiagnostic, type EngineDiagnostic } from "./diagnostics.js";

/** Lends out the types of a file. They last as long as the promise that `use` returns. */
export type WithTypes = <Result>(use: (typed: TypedFile) => Promise<Result>) => Promise<Result>;

export class TypedFile {
  #tree: Promise<EngineFile | undefined> | undefined;
  readonly #descriptions = new Map<Type, Promise<string>>();
  readonly #children = new Map<Node, Node[]>();

  constructor(
    private readonly snapshot: Snapshot,
    readonly project: Project,
    readonly checked: CheckedFile,
  ) {}

  static async in(snapshot: Snapshot, checked: CheckedFile): Promise<TypedFile> {
    // Asking for a file's project costs a list of all that project's files.
    const [only, another] = snapshot.getProjects();
    const project = only && !another ? only : await snapshot.getDefaultProjectForFile(checked.path);
    if (!project) throw new TypesUnavailable("TypeScript puts this file in no project.");
    return new TypedFile(snapshot, project, checked);
  }

  get checker(): Checker {
    return this.project.checker;
  }

  /** At offsets of the generated text. */
  async diagnostics(): Promise<EngineDiagnostic[]> {
    const { program } = this.project;
    const { path } = this.checked;
    const lists = await Promise.all([program.getSyntacticDiagnostics(path), program.getSemanticDiagnostics(path)]);
    return lists.flatMap((list: readonly Diagnostic[], index) => list.map((it) => fromApiDiagnostic(it, index === 0)));
  }

  /** The types of the expressions at spans of the source, as narrowed there. Undefined where there is no expression. */
  typesOf(spans: readonly Span[]): Promise<(Type | undefined)[]> {
    return this.typesOfGenerated(spans.map((span) => this.checked.toGeneratedSpan(span)));
  }

  /** The types of the names that start at offsets of the source. It costs less than `typesOf`. */
  async typesOfNames(offsets: readonly number[]): Promise<(Type | undefined)[]> {
    const positions = offsets.map((offset) => this.checked.toGenerated(offset));
    const types = await this.checker.getTypeAtPosition(
      this.checked.path,
      positions.map((position) => position ?? 0),
    );
    return types.map((type, index) => (positions[index] === undefined ? undefined : type));
  }

  /** Whether the name that starts at an offset of the source has a declaration, as a member of `any` has not. */
  async knowsName(offset: number): Promise<boolean> {
    const position = this.checked.toGenerated(offset);
    return (
      position !== undefined && (await this.checker.getSymbolAtPosition(this.checked.path, position)) !== undefined
    );
  }

  /** Whether a member is declared by its own name, and not only through an index signature. */
  async declaresName(offset: number): Promise<boolean> {
    const position = this.checked.toGenerated(offset);
    const symbol =
      position === undefined ? undefined : await this.checker.getSymbolAtPosition(this.checked.path, position);
    return symbol !== undefined && !(symbol.flags & SymbolFlags.Signature) && symbol.name !== "__index";
  }

  /** The type of a whole template, such as `Query<Row>`. */
  async typeOfTemplate(template: Template): Promise<Type | undefined> {
    const [type] = await this.typesOfGenerated([this.checked.generatedSpanOf(template)]);
    return type;
  }

  /** A type in full, to compare or to show. */
  describe(type: Type): Promise<string> {
    if (!this.#descriptions.has(type))
      this.#descriptions.set(type, this.checker.typeToString(type, undefined, TypeFormatFlags.NoTruncation));
    return this.#descriptions.get(type)!;
  }

  /** A type as it could be written at a span of the source. What is not in scope there reads `import("…").Name`. */
  async spell(type: Type, at: Span): Promise<string> {
    const node = await this.nodeAt(at);
    const text = await this.checker.typeToString(
      type,
      node,
      TypeFormatFlags.NoTruncation | TypeFormatFlags.UseFullyQualifiedType,
    );
    return text.replace(/import\("[^"]*\/dist\/types\/runtime\/[^"]*"(?:, \{.*?\} \})?\)/g, 'import("linqua")');
  }

  /** Lends out the types that this file would have as `checked`, with `others` replaced too. Nothing is changed. */
  async supposing<Result>(
    checked: CheckedFile,
    use: (typed: TypedFile) => Promise<Result>,
    others: readonly (readonly [path: string, text: string])[] = [],
  ): Promise<Result> {
    const entries = [...new Map([...others, [checked.path, checked.text]])];
    const snapshot = await this.snapshot.update({
      fileSystem: createFileSystemLayer(entries),
      fileNotifications: { changed: entries.map(([path]) => path) },
      ensurePrograms: [this.project.id],
    });
    try {
      return await use(new TypedFile(snapshot, snapshot.getProject(this.project.id)!, checked));
    } finally {
      await snapshot.dispose();
    }
  }

  /** The innermost node of the checked text around a span of the source. */
  nodeAt(span: Span): Promise<Node | undefined> {
    return this.nodeAround(this.checked.toGeneratedSpan(span));
  }

  private async typesOfGenerated(spans: readonly (Span | undefined)[]): Promise<(Type | undefined)[]> {
    const nodes = await Promise.all(spans.map((span) => this.nodeAround(span)));
    const exact = nodes.map((node, index) => (node?.end === spans[index]?.end ? node : undefined));
    const found = exact.filter((node) => node !== undefined);
    const types = found.length > 0 ? await this.checker.getTypeAtLocation(found) : [];
    let next = 0;
    return exact.map((node) => node && types[next++]);
  }

  private async nodeAround(span: Span | undefined): Promise<Node | undefined> {
    if (!span) return undefined;
    let node: Node | undefined = await (this.#tree ??= this.project.program.getSourceFile(this.checked.path));
    const around = (parent: Node): Node | undefined => {
      const children = this.childrenOf(parent);
      const child = children[lastIndexWhere(children, ({ end }) => end < span.end) + 1];
      return child && child.pos <= span.start ? child : undefined;
    };
    for (let inner = node; inner; inner = around(inner)) node = inner;
    return node;
  }

  private childrenOf(node: Node): readonly Node[] {
    if (!this.#children.has(node)) {
      const children: Node[] = [];
      node.forEachChild((child) => void children.push(child));
      // A type from a JSDoc comment stands before the expression whose second child it is.
      this.#children.set(
        node,
        children.sort((a, b) => a.end - b.end),
      );
    }
    return this.#children.get(node)!;
  }
}
