// The text of a model's module. The editor reads the `model` constant from its type, so all of it must be literal.
import type { ColumnDefinition, ColumnType, Model, TableDefinition } from "../model.js";
import { capitalized, settle, singular } from "./names.js";

/** The first line of every model, by which `linqua scaffold` knows a file that it may replace. */
export const HEADER = "// Written by `linqua scaffold`. Running it again replaces this file.";

const TYPES: Readonly<Record<ColumnType, string>> = {
  integer: "number",
  float: "number",
  real: "number",
  numeric: "number",
  bigint: "bigint",
  decimal: "string",
  boolean: "boolean",
  text: "string",
  char: "string",
  caseless: "string",
  uuid: "string",
  enum: "string",
  other: "string",
  date: "Date",
  timestamp: "Date",
  timestamptz: "Date",
  unixSeconds: "Date",
  unixMilliseconds: "Date",
  json: "unknown",
  array: "unknown[]",
  bytes: "Uint8Array",
  unknown: "unknown",
};

const USED_NAMES = ["Database", "Date", "Fetched", "Kysely", "KyselyTables", "Promise", "Row", "Table", "Uint8Array"];

function typeOf({ type, nullable, values, items }: ColumnDefinition): string {
  const labels = values?.map((value) => JSON.stringify(value)).join(" | ");
  const plain = labels || (items ? `${TYPES[items]}[]` : TYPES[type]);
  return nullable && plain !== "unknown" ? `${plain} | null` : plain;
}

interface TypeNames {
  /** A row as it arrives. */
  readonly fetched: string;
  /** A row as a query sees it. */
  readonly row: string;
}

function typeNames(model: Model): Map<string, TypeNames> {
  const tables = Object.keys(model.tables);
  const claims = tables.map((name) => ({
    wanted: capitalized(singular(name)),
    otherwise: `${capitalized(name)}Record`,
  }));
  const fetched = settle(claims, USED_NAMES);
  const rows = settle(
    fetched.map((name) => ({ wanted: `${name}Row`, otherwise: `${name}Row` })),
    [...USED_NAMES, ...fetched],
  );
  return new Map(tables.map((name, index) => [name, { fetched: fetched[index]!, row: rows[index]! }]));
}

function rowTypes(property: string, table: TableDefinition, names: ReadonlyMap<string, TypeNames>): string {
  const { fetched, row } = names.get(property)!;
  const columns = Object.entries(table.columns).map(([name, column]) => `  ${name}: ${typeOf(column)};\n`);
  const associations = Object.entries(table.associations ?? {}).map(([name, { table: target, many, on }]) => {
    const other = names.get(target)!.row;
    const isNullable = Object.keys(on).some((column) => table.columns[column]!.nullable);
    return `  get ${name}(): ${many ? `readonly ${other}[]` : isNullable ? `${other} | null` : other};\n`;
  });
  const body = (lines: readonly string[]): string => (lines.length > 0 ? `{\n${lines.join("")}}` : "{}");
  return [
    `export interface ${fetched} extends Fetched<${row}> ${body(columns)}`,
    `declare class ${row} extends Row<${fetched}, typeof model, "${property}"> ${body(associations)}`,
  ].join("\n");
}

/** A column or an association to a line. */
function literal(value: unknown, depth: number, readonly: boolean): string {
  const modifier = readonly ? "readonly " : "";
  if (Array.isArray(value)) return `${modifier}[${value.map((item) => JSON.stringify(item)).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, inner]) => `${key}: ${literal(inner, depth + 1, readonly)}`);
  if (entries.length === 0) return "{}";
  if (depth >= 4) return `{ ${entries.join(", ")} }`;
  const indent = "  ".repeat(depth);
  return `{\n${entries.map((entry) => `${indent}  ${entry},\n`).join("")}${indent}}`;
}

function declarations(model: Model): string[] {
  const names = typeNames(model);
  const tables = [...names].map(([property, { fetched }]) => `  readonly ${property}: Table<${fetched}>;\n`);
  return [
    `export interface Database {
${tables.join("")}  /** For writes, transactions and SQL of your own. It uses the database's names and the driver's values. */
  readonly kysely: Kysely<KyselyTables<typeof model>>;
  /** Closes a connection that was opened from a URL. */
  close(): Promise<void>;
}`,
    "// Each table has two types: a row as it arrives, and a row as a query sees it, with its associations.",
    ...Object.entries(model.tables).map(([property, table]) => rowTypes(property, table, names)),
    `export type { ${[...names.values()].map(({ row }) => row).join(", ")} };`,
  ];
}

const CONNECT_COMMENT = "/** Takes a URL, `sqlite:PATH` or `postgres://…`, or a Kysely instance or transaction. */";
const CONNECT = "function connect(target: string | Kysely<any>): Promise<Database>";
const CONNECT_BODY = "{\n  return connectModel(model, target);\n}";
const KYSELY_IMPORT = 'import type { Kysely } from "kysely";';

const file = (imports: readonly string[], parts: readonly string[]): string =>
  `${[[HEADER, ...imports].join("\n"), ...parts].join("\n\n")}\n`;

export function toTypeScript(model: Model): string {
  return file(
    [
      KYSELY_IMPORT,
      'import { connectModel, type Fetched, type KyselyTables, type Row, type Table } from "linqua/sql";',
    ],
    [
      `${CONNECT_COMMENT}\nexport ${CONNECT} ${CONNECT_BODY}`,
      ...declarations(model),
      `const model = ${literal(model, 0, false)} as const;`,
    ],
  );
}

export function toJavaScript(model: Model, commonJs: boolean): string {
  const [load, share] = commonJs
    ? ['const { connectModel } = require("linqua/sql");', "exports.connect ="]
    : ['import { connectModel } from "linqua/sql";', "export const connect ="];
  return file(
    [load],
    [`${share} (target) => connectModel(model, target);`, `const model = ${literal(model, 0, false)};`],
  );
}

export function toDeclarations(model: Model): string {
  return file(
    [KYSELY_IMPORT, 'import type { Fetched, KyselyTables, Row, Table } from "linqua/sql";'],
    [
      `${CONNECT_COMMENT}\nexport declare ${CONNECT};`,
      ...declarations(model),
      `declare const model: ${literal(model, 0, true)};`,
    ],
  );
}
