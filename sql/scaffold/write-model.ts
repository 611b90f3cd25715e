// The text of a model's module. The editor reads the `model` constant from its type, so all of it must be literal.
import type { Model, RoutineDefinition, TableDefinition } from "../model.js";
import { camelCase, capitalized, settle, settleAround, singular } from "./names.js";
import { typeText } from "./type-text.js";

/** The first line of every model, by which `linqua scaffold` knows a file that it may replace. */
export const HEADER = "// Written by `linqua scaffold`. Running it again replaces this file.";

const USED_NAMES = ["Database", "Date", "Fetched", "Kysely", "KyselyTables", "Promise", "Row", "Table", "Uint8Array"];

export interface TypeNames {
  /** A row as it arrives. */
  readonly fetched: string;
  /** A row as a query sees it. */
  readonly row: string;
}

type Names = ReadonlyMap<string, TypeNames>;

function typeNames(model: Model, former: Names | undefined): Names {
  const tables = Object.keys(model.tables);
  const claims = tables.map((name) => ({
    wanted: capitalized(singular(name)),
    otherwise: `${capitalized(name)}Record`,
    former: former?.get(name)?.fetched,
  }));
  const formerRows = tables.map((name) => former?.get(name)?.row);
  const fetched = settleAround(
    claims,
    USED_NAMES,
    formerRows.filter((name) => name !== undefined),
  );
  const rows = settleAround(
    fetched.map((name, index) => ({ wanted: `${name}Row`, otherwise: `${name}Row`, former: formerRows[index] })),
    [...USED_NAMES, ...fetched],
  );
  return new Map(tables.map((name, index) => [name, { fetched: fetched[index]!, row: rows[index]! }]));
}

function rowTypes(property: string, table: TableDefinition, names: Names): string {
  const { fetched, row } = names.get(property)!;
  const columns = Object.entries(table.columns).map(([name, column]) => `  ${name}: ${typeText(column)};\n`);
  const associations = Object.entries(table.associations ?? {}).map(([name, { table: target, many, optional, on }]) => {
    const other = names.get(target)!.row;
    const isNullable = optional || Object.keys(on).some((column) => table.columns[column]!.nullable);
    return `  get ${name}(): ${many ? `readonly ${other}[]` : isNullable ? `${other} | null` : other};\n`;
  });
  const body = (lines: readonly string[]): string => (lines.length > 0 ? `{\n${lines.join("")}}` : "{}");
  return [
    `export interface ${fetched} extends Fetched<${row}> ${body(columns)}`,
    `declare class ${row} extends Row<${fetched}, typeof model, "${property}"> ${body(associations)}`,
  ].join("\n");
}

/** A column, an association or a parameter to a line. */
function literal(value: unknown, depth: number, readonly: boolean, name = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const isArray = Array.isArray(value);
  const [open, close] = isArray ? [readonly ? "readonly [" : "[", "]"] : ["{", "}"];
  const entries = Object.entries(value).map(
    ([key, inner]) => `${isArray ? "" : `${key}: `}${literal(inner, depth + 1, readonly, key)}`,
  );
  if (entries.length === 0) return open + close;
  if (depth >= 4 || (depth === 3 && ["key", "unique", "returns"].includes(name)))
    return [open, entries.join(", "), close].join(isArray ? "" : " ");
  const indent = "  ".repeat(depth);
  return `${open}\n${entries.map((entry) => `${indent}  ${entry},\n`).join("")}${indent}${close}`;
}

function routineMembers({ routines = {} }: Model, names: Names): string {
  const resultOf = ({ returns, columns, table }: RoutineDefinition): string => {
    const fields = Object.entries(columns ?? {}).map(([name, column]) => `${name}: ${typeText(column)}`);
    return returns
      ? typeText(returns)
      : columns
        ? `{ ${fields.join("; ")} }`
        : table
          ? names.get(table)!.fetched
          : "void";
  };
  const parametersOf = ({ parameters }: RoutineDefinition): string => {
    const given = parameters.filter(({ mode }) => mode !== "out");
    const wanted = given.map((it) => camelCase(it.name)).map((it) => (RESERVED_WORD.test(it) ? `${it}Value` : it));
    const labels = settle(
      wanted.map((it) => ({ wanted: it, otherwise: it })),
      [],
    );
    const list = given.map(
      (it, index) => `${labels[index]}${it.generated ? "?" : ""}: ${it.items ? "readonly " : ""}${typeText(it)}`,
    );
    return list.join(", ");
  };
  const functions = Object.entries(routines).flatMap(([name, routine]) => {
    const result = resultOf(routine);
    if (routine.procedure || result === "void") return [];
    const signature = `(${parametersOf(routine)}) => ${routine.returns && !routine.many ? result : `sql.SqlQuery<${result}>`}`;
    return `    readonly ${name}: (${signature}) & sql.SqlRoutine<typeof model, "${name}">;\n`;
  });
  const calls = Object.entries(routines).map(([name, routine]) => {
    const result = resultOf(routine);
    const many = routine.returns ? `(${result})[]` : `${result}[]`;
    const promised = routine.many ? many : routine.table ? `${result} | null` : result;
    return `    readonly ${name}: (${parametersOf(routine)}) => Promise<${promised}>;\n`;
  });
  if (calls.length === 0) return "";
  return `  /** The database's functions, for use in queries. */
  readonly $functions: {\n${functions.join("")}  };
  /** Runs a function or a procedure now. */
  readonly $call: {\n${calls.join("")}  };\n`;
}

const RESERVED_WORD = new RegExp(
  `^(${`arguments await break case catch class const continue debugger default delete do else enum eval export extends false
    finally for function if implements import in instanceof interface let new null package private protected public return
    static super switch this throw true try typeof var void while with yield`.replace(/\s+/g, "|")})$`,
);

function declarations(model: Model, former: Names | undefined): string[] {
  const names = typeNames(model, former);
  const tables = [...names].map(([property, { fetched }]) => `  readonly ${property}: Table<${fetched}>;\n`);
  return [
    `export interface Database extends sql.DatabaseMembers {
${tables.join("")}${routineMembers(model, names)}  /** For SQL of your own. It uses the database's names and the driver's values. */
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
const CONNECT =
  "function connect(target: string | Kysely<any>, options?: sql.ConnectOptions<Database>): Promise<Database>";
const CONNECT_BODY = "{\n  return connectModel(model, target, options);\n}";
/** The names of types are capitalized, so none can clash with `sql`, whatever is added to it. */
const TYPE_IMPORTS = 'import type { Kysely } from "kysely";\nimport type * as sql from "linqua/sql";';

const file = (imports: readonly string[], parts: readonly string[]): string =>
  `${[[HEADER, ...imports].join("\n"), ...parts].join("\n\n")}\n`;

export function toTypeScript(model: Model, formerNames?: Names): string {
  return file(
    [TYPE_IMPORTS, 'import { connectModel, type Fetched, type KyselyTables, type Row, type Table } from "linqua/sql";'],
    [
      `${CONNECT_COMMENT}\nexport ${CONNECT} ${CONNECT_BODY}`,
      ...declarations(model, formerNames),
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
    [
      `${share} (target, options) => connectModel(model, target, options);`,
      `const model = ${literal(model, 0, false)};`,
    ],
  );
}

export function toDeclarations(model: Model, formerNames?: Names): string {
  return file(
    [TYPE_IMPORTS, 'import type { Fetched, KyselyTables, Row, Table } from "linqua/sql";'],
    [
      `${CONNECT_COMMENT}\nexport declare ${CONNECT};`,
      ...declarations(model, formerNames),
      `declare const model: ${literal(model, 0, true)};`,
    ],
  );
}
