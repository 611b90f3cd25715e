// What a feature is given: one version of a document, and the engine in that document's terms. Positions are mapped
// in and results out here, so that no feature does arithmetic on offsets.
import type { CancellationToken, Location, Position, Range, TextEdit } from "vscode-languageserver/node";
import type { CheckedFile } from "../compiler/checked-file.js";
import type { SourceFile } from "../compiler/source/source-file.js";
import { queryAt, type Template } from "../compiler/templates.js";
import type { Edit, Span } from "../grammar/index.js";
import type { CheckContext } from "./checks/problem.js";
import { TypedFile, type WithTypes } from "./typed/typed-file.js";
import type { Files } from "./workspace/files.js";
import { pathOfUri, uriOfPath } from "./workspace/uris.js";
import type { OpenDocument, Workspace } from "./workspace/workspace.js";

/** A stretch of some file's source. */
export interface Place extends Span {
  readonly file: CheckedFile;
}

export function rangeIn({ lines }: SourceFile, { start, end }: Span): Range {
  return { start: lines.positionAt(start), end: lines.positionAt(end) };
}

export function spanIn({ lines }: Pick<SourceFile, "lines">, { start, end }: Range): Span {
  return { start: lines.offsetAt(start), end: lines.offsetAt(end) };
}

export function textEditsIn(source: SourceFile, edits: readonly Edit[]): TextEdit[] {
  return edits.map((edit) => ({ range: rangeIn(source, edit), newText: edit.text }));
}

export function isInQuery({ file, start }: Place): boolean {
  return queryAt(file.templates, start) !== undefined;
}

export class DocumentView implements CheckContext {
  readonly checked: CheckedFile;
  readonly source: SourceFile;
  readonly files: Files;
  /** Whether the document has a query or imports one. */
  readonly isServed: boolean;
  /** Whether the editor's own TypeScript knows the types of queries, and so says all there is to say outside them. */
  readonly hasPlugin: boolean;
  private readonly others = new Map<string, CheckedFile | undefined>();

  constructor(
    readonly workspace: Workspace,
    readonly document: OpenDocument,
    readonly token: CancellationToken,
    isPluginLoaded = false,
  ) {
    this.isServed = workspace.serves(document);
    this.hasPlugin = isPluginLoaded && !workspace.hasHiddenQueries(document);
    this.checked = workspace.checked(document.path)!;
    this.source = this.checked.source;
    this.files = workspace.files;
  }

  offsetAt(position: Position): number {
    return this.source.lines.offsetAt(position);
  }

  rangeOf(span: Span): Range {
    return rangeIn(this.source, span);
  }

  queryAt(offset: number): Template | undefined {
    return queryAt(this.checked.templates, offset);
  }

  /** Asks the engine about this document. */
  request<Result>(method: string, params: object = {}): Promise<Result> {
    const textDocument = { uri: uriOfPath(this.checked.path) };
    return this.workspace.engine.request<Result>(`textDocument/${method}`, { textDocument, ...params }, this.token);
  }

  /** Asks the engine about an offset of the source. Gives null where the engine has no such place. */
  async requestAt<Result>(method: string, offset: number, params: object = {}): Promise<Result | null> {
    const generated = this.checked.toGenerated(offset);
    if (generated === undefined) return null;
    return this.request<Result | null>(method, { position: this.checked.lines.positionAt(generated), ...params });
  }

  /** Asks what plain TypeScript would say, which sees every query as a template. Its ranges are the source's. */
  requestPlainAt<Result>(method: string, offset: number, params: object = {}): Promise<Result | null> {
    const position = this.source.lines.positionAt(offset);
    return this.workspace.whilePlain(() => this.request<Result | null>(method, { position, ...params }));
  }

  readonly withTypes: WithTypes = (use) =>
    this.workspace.engine.withSnapshot(this.checked.path, async (snapshot) =>
      use(await TypedFile.in(snapshot, this.checked)),
    );

  /** Lends out the types as plain TypeScript has them, and as they really are. */
  withPlainTypes<Result>(use: (plain: TypedFile, typed: TypedFile) => Promise<Result>): Promise<Result> {
    return this.workspace.withPlainTypes(this.checked, use);
  }

  /** Whether the name at an offset outside any query has a type that the editor's own TypeScript does not know. */
  async hasFlowedType(offset: number): Promise<boolean> {
    if (this.hasPlugin) return false;
    return this.withPlainTypes(async (...views) => {
      const [plain, real] = await Promise.all(
        views.map(async (view) => {
          const [type] = await view.typesOfNames([offset]);
          return type && view.describe(type);
        }),
      );
      return plain !== real;
    });
  }

  /** The source of a range that the engine gave for this document. */
  toSource(range: Range): Span | undefined {
    return this.checked.toSource(spanIn(this.checked, range));
  }

  /** The source of a location that the engine gave, unless that is generated text. */
  toPlace({ uri, range }: Location): Place | undefined {
    const path = pathOfUri(uri);
    if (path === undefined) return undefined;
    if (!this.others.has(path)) this.others.set(path, this.workspace.asShown(path));
    const file = this.others.get(path);
    const span = file?.toCopiedSource(spanIn(file, range));
    return file && span && { file, ...span };
  }

  toLocation(place: Place): Location {
    return { uri: this.workspace.uriOf(place.file.path), range: rangeIn(place.file.source, place) };
  }

  /** As `requestPlainAt` would name it. */
  toEngineLocation(place: Place): Location {
    return { uri: uriOfPath(place.file.path), range: rangeIn(place.file.source, place) };
  }

  /** The engine's edits to this document, or undefined if any is to generated text. */
  toEdits(edits: readonly TextEdit[]): Edit[] | undefined {
    const mapped = edits.flatMap(({ range, newText }) => {
      const generated = spanIn(this.checked, range);
      const span = generated.end === 0 ? generated : this.checked.toCopiedSource(generated);
      return span ? { ...span, text: newText } : [];
    });
    return mapped.length === edits.length ? mapped : undefined;
  }
}
