// Lets `db.kysely` take the values that its driver would refuse or mangle: a date, and JSON that is not text yet.
import type { CompiledQuery, DatabaseConnection, OperationNode, QueryCompiler } from "kysely";
import { askerOf } from "../dialects/statements.js";
import type { Model } from "../model.js";
import type { Writers } from "./store.js";
import type { TableWriter } from "./table-writer.js";

type Node = OperationNode & Record<string, any>;

interface Place {
  readonly writer: TableWriter;
  readonly property: string;
}

function isJsonText(text: string): boolean {
  try {
    return (JSON.parse(text), true);
  } catch {
    return false;
  }
}

/** Programs have always passed JSON as text, so a string that is JSON is taken for that. */
function needsEncoding(value: unknown, { writer, property }: Place): boolean {
  const { type } = writer.column(property);
  if (type !== "json") return value instanceof Date && /^(date|timestamp|unix)/.test(type);
  return typeof value === "string"
    ? !isJsonText(value)
    : value !== null && value !== undefined && !(value instanceof Uint8Array);
}

export class KyselyValues {
  private readonly withJson: ReadonlySet<string>;

  constructor(
    private readonly model: Model,
    private readonly writers: Writers,
    private readonly compiler: () => QueryCompiler,
  ) {
    const tables = Object.values(model.tables);
    this.withJson = new Set(
      tables
        .filter(({ columns }) => Object.values(columns).some(({ type }) => type === "json"))
        .map(({ name }) => name),
    );
  }

  /** Gives nothing for a statement that is right as it is. */
  adapt(query: CompiledQuery, connection: DatabaseConnection): Promise<CompiledQuery> | undefined {
    const root = query.query as Node;
    if (root.kind === "RawNode" || !root.kind) return undefined;
    const written = tableNodeOf(root.into ?? root.table)?.identifier.name;
    if (!this.withJson.has(written) && !query.parameters.some((value) => value instanceof Date)) return undefined;
    return this.rewrite(query, connection);
  }

  /** Walks twice: to learn which columns need an encoder, which may take a statement, and then to use them. */
  private async rewrite(query: CompiledQuery, connection: DatabaseConnection): Promise<CompiledQuery> {
    const places = new Map<string, Place>();
    const nameOf = ({ writer, property }: Place): string => `${writer.property}.${property}`;
    this.walk(
      query.query,
      [],
      (value, place) => (needsEncoding(value, place) && places.set(nameOf(place), place), value),
    );
    if (places.size === 0) return query;
    const encoders = new Map<string, (value: unknown) => unknown>();
    for (const [name, { writer, property }] of places)
      encoders.set(name, await writer.encoder(askerOf(connection), property, true));
    const root = this.walk(query.query, [], (value, place) =>
      needsEncoding(value, place) ? encoders.get(nameOf(place))!(value) : value,
    );
    return this.compiler().compileQuery(root, query.queryId);
  }

  /** Copies a tree, with `convert` applied to each value that is given to a column or compared with one. */
  private walk(node: any, outer: readonly Scope[], convert: (value: unknown, place: Place) => unknown): any {
    if (Array.isArray(node)) return node.map((item) => this.walk(item, outer, convert));
    if (typeof node?.kind !== "string" || node.kind === "ValueNode" || node.kind === "PrimitiveValueListNode")
      return node;
    const scopes = [...this.scopesOf(node), ...outer];
    const copy: Node = { ...node };
    for (const key of Object.keys(node)) copy[key] = this.walk(node[key], scopes, convert);

    const at = (item: Node, place: Place | undefined): Node => {
      if (!place) return item;
      if (item.kind === "ValueNode") return { ...item, value: convert(item.value, place) };
      if (item.kind === "PrimitiveValueListNode")
        return { ...item, values: item.values.map((it: unknown) => convert(it, place)) };
      return item.kind === "ValueListNode" ? { ...item, values: item.values.map((it: Node) => at(it, place)) } : item;
    };
    if (node.kind === "ColumnUpdateNode") copy.value = at(copy.value, placeOf(node.column, scopes));
    if (node.kind === "BinaryOperationNode") {
      // The right side of a JSON operator may be a key or a path.
      const place = placeOf(node.leftOperand, scopes);
      if (place && place.writer.column(place.property).type !== "json")
        copy.rightOperand = at(copy.rightOperand, place);
    }
    if (node.kind === "InsertQueryNode" && node.values?.kind === "ValuesNode") {
      const columns: (Place | undefined)[] = (node.columns ?? []).map((column: Node) => placeOf(column, scopes));
      const cell = (row: Node, it: any, place: Place | undefined): unknown =>
        row.kind === "ValueListNode" ? at(it, place) : place ? convert(it, place) : it;
      const rows = copy.values.values.map((row: Node) => ({
        ...row,
        values: row.values.map((it: unknown, index: number) => cell(row, it, columns[index])),
      }));
      copy.values = { ...copy.values, values: rows };
    }
    return copy;
  }

  private scopesOf(node: Node): Scope[] {
    if (!node.kind.endsWith("QueryNode")) return [];
    const sources: Node[] = [
      node.into,
      node.table,
      ...(node.from?.froms ?? []),
      ...(node.joins ?? []).map((join: Node) => join.table),
    ];
    return sources.flatMap((source) => {
      const table = tableNodeOf(source);
      const [property] =
        Object.entries(this.model.tables).find(
          ([, { name, schema }]) =>
            name === table?.identifier.name && (!schema || !table.schema || schema === table.schema.name),
        ) ?? [];
      return property === undefined
        ? []
        : { alias: source.alias?.name ?? table!.identifier.name, writer: this.writers(property) };
    });
  }
}

interface Scope {
  readonly alias: string;
  readonly writer: TableWriter;
}

function tableNodeOf(source: Node | undefined): Node | undefined {
  const inner = source?.kind === "AliasNode" ? source.node : source;
  return inner?.kind === "TableNode" ? inner.table : undefined;
}

function placeOf(reference: Node, scopes: readonly Scope[]): Place | undefined {
  const column = reference.kind === "ReferenceNode" ? reference.column : reference;
  if (column.kind !== "ColumnNode") return undefined;
  const qualifier = reference.table?.table.identifier.name;
  for (const { alias, writer } of scopes) {
    const property = writer.names.find((name) => writer.column(name).name === column.column.name);
    if (property !== undefined && (qualifier ?? alias) === alias) return { writer, property };
  }
  return undefined;
}
