// The `scaffold` part of linqua.json. It names tables and columns as the database does. Keys are only ever added.
import { COLUMN_TYPES, type ColumnType } from "../model.js";

export interface ColumnSettings {
  readonly name?: string;
  readonly type?: ColumnType;
  readonly tsType?: string;
}

/** A key that the database does not declare. It is set on the table that holds it. */
export interface AssociationSettings {
  readonly table: string;
  readonly on: Readonly<Record<string, string>>;
  readonly inverse?: string;
}

export interface TableSettings {
  readonly name?: string;
  readonly version?: string;
  readonly columns?: Readonly<Record<string, ColumnSettings>>;
  readonly associations?: Readonly<Record<string, AssociationSettings>>;
}

export interface ScaffoldSettings {
  readonly schemas?: readonly string[];
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly bigint?: "bigint" | "number";
  readonly oneToOne?: boolean;
  readonly tables?: Readonly<Record<string, TableSettings>>;
}

type Path = readonly (string | number)[];

export interface SettingsFault {
  /** From `scaffold` down. */
  readonly path: Path;
  readonly message: string;
}

export const describePath = (path: Path): string => `'${["scaffold", ...path].join(".")}'`;

/** A setting that does not suit the database. */
export class SettingsError extends Error {
  constructor(path: Path, fault: string) {
    super(`The setting ${describePath(path)} ${fault}`);
  }
}

type Check = (value: any, path: Path) => SettingsFault[];

const fault = (path: Path, text: string): SettingsFault[] => [{ path, message: `${describePath(path)} ${text}.` }];
const must =
  (holds: (value: any) => boolean, what: string): Check =>
  (value, path) =>
    holds(value) ? [] : fault(path, `must be ${what}`);
const listed = (words: readonly unknown[]): string => words.map((word) => JSON.stringify(word)).join(", ");
const oneOf = (values: readonly unknown[]): Check =>
  must((value) => values.includes(value), `one of ${listed(values)}`);

const text = must((value) => typeof value === "string" && value !== "", "a string");
const name = must(
  (value) => typeof value === "string" && /^[\p{ID_Start}_][\p{ID_Continue}$]*$/u.test(value) && value !== "__proto__",
  "a JavaScript name that does not start with '$'",
);
const texts: Check = (value, path) =>
  Array.isArray(value) ? value.flatMap((item, index) => text(item, [...path, index])) : fault(path, "must be an array");

const each =
  (checkOf: (key: string) => Check): Check =>
  (value, path) =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.entries(value).flatMap(([key, inner]) => checkOf(key)(inner, [...path, key]))
      : fault(path, "must be an object");

function shape(checks: Readonly<Record<string, Check>>, required: readonly string[] = []): Check {
  const unknown: Check = (_, path) => fault(path, `is not a setting. Those here are ${listed(Object.keys(checks))}`);
  const members = each((key) => (Object.hasOwn(checks, key) ? checks[key]! : unknown));
  return (value, path) => {
    const faults = members(value, path);
    if (faults.length > 0) return faults;
    return required.flatMap((key) => (Object.keys(value[key] ?? {}).length > 0 ? [] : fault(path, `needs "${key}"`)));
  };
}

const association = shape({ table: text, on: each(() => text), inverse: name }, ["table", "on"]);

const SETTINGS = shape({
  schemas: texts,
  include: texts,
  exclude: texts,
  bigint: oneOf(["bigint", "number"]),
  oneToOne: oneOf([true, false]),
  tables: each(() =>
    shape({
      name,
      version: text,
      columns: each(() => shape({ name, type: oneOf(COLUMN_TYPES), tsType: text })),
      associations: each((key) => (value, path) => [...name(key, path), ...association(value, path)]),
    }),
  ),
});

export function faultsOfSettings(value: unknown): SettingsFault[] {
  return SETTINGS(value, []);
}

/** Whether a name, in which `*` stands for anything, is that of a table, with or without its schema. */
export function matches(pattern: string, table: string, schema: string | undefined): boolean {
  const parts = pattern.split("*").map((part) => part.replace(/[^\w\s]/g, "\\$&"));
  const expression = new RegExp(`^${parts.join(".*")}$`, "s");
  return (
    expression.test(table) || (schema !== undefined && pattern.includes(".") && expression.test(`${schema}.${table}`))
  );
}
