// Which type a column gets: the one that the settings give, the one that programs already rely on, or the database's.
import type { CatalogColumn } from "../dialects/catalog.js";
import type { ColumnDefinition, ColumnType } from "../model.js";
import { SettingsError, type ColumnSettings, type ScaffoldSettings } from "./settings.js";
import { typeText } from "./type-text.js";

export interface ColumnContext {
  readonly settings: ScaffoldSettings;
  readonly own?: ColumnSettings | undefined;
  readonly former?: ColumnDefinition | undefined;
  /** Where its settings are, or would be. */
  readonly path: readonly string[];
  note(message: string): void;
}

export function toColumn(column: CatalogColumn, context: ColumnContext): ColumnDefinition {
  const { settings, own, former, path } = context;
  const tsType = own?.tsType ?? (own?.type ? undefined : former?.tsType);
  const definition = (type: ColumnType, kept?: string): ColumnDefinition => {
    const narrow = (it: ColumnType): ColumnType => (it === "bigint" && settings.bigint === "number" ? "integer" : it);
    const items = type === "array" ? narrow(column.items!) : undefined;
    const values = type === column.type ? column.values : undefined;
    // The limits of an array's items are not those of its text.
    const limits = type === "other" && { length: undefined, scale: undefined };
    return brief({ ...column, ...limits, type: own?.type ?? narrow(type), items, values, tsType: kept ?? own?.tsType });
  };

  if (own?.type) {
    if (own.type === column.type || column.alternatives.includes(own.type)) return definition(own.type);
    const choices = [...new Set([column.type, ...column.alternatives])].map((type) => `"${type}"`).join(", ");
    throw new SettingsError(
      [...path, "type"],
      `does not suit a column of type ${column.declared}. It can be ${choices}.`,
    );
  }
  const fresh = definition(column.type);
  const isSet = settings.bigint !== undefined && (column.items ?? column.type) === "bigint" && former?.type !== "other";
  if (!former || isSet || !canKeep(former, column)) return fresh;

  const plain = (it: ColumnDefinition): string => typeText({ ...it, nullable: false, values: [], tsType: "" });
  if (plain(former) === plain(fresh) && !column.isGuess) return definition(column.type, tsType);
  if (plain(former) !== plain(fresh) && !column.isGuess) {
    const setting = JSON.stringify(path.reduceRight<unknown>((inner, key) => ({ [key]: inner }), { type: fresh.type }));
    context.note(
      `'${path[1]}.${column.name}' stays ${plain(former)}, as in the existing model. ` +
        `For ${plain(fresh)}, put this under "scaffold" in linqua.json: ${setting}`,
    );
  }
  const kept = definition(former.type, tsType);
  return former.items ? { ...kept, items: former.items } : kept;
}

/** A column whose type has been altered follows the database. */
function canKeep(former: ColumnDefinition, column: CatalogColumn): boolean {
  if (former.declared !== undefined) return former.declared === (column.declared || undefined);
  if (former.type === column.type) return former.items === undefined;
  // Format 1 has no declared types, so all that tells an altered column is that it could not have had its former type.
  if (former.type === "other") return column.type === "array";
  return (
    column.alternatives.includes(former.type) && (column.declared === "" || isRefinement(former.type, column.type))
  );
}

/** What scaffolding may give one column at different times, and what its messages have told users to change by hand. */
const KINDRED: readonly (readonly ColumnType[])[] = [
  ["integer", "bigint", "numeric", "decimal"],
  ["date", "timestamp", "unixSeconds", "unixMilliseconds", "float"],
];

const isRefinement = (former: ColumnType, fresh: ColumnType): boolean =>
  former === "unknown" || KINDRED.some((types) => types.includes(former) && types.includes(fresh));

/** Without what is false, empty or not for a model. */
function brief(column: object): ColumnDefinition {
  const { alternatives: _, isGuess: __, ...rest } = column as CatalogColumn;
  const entries = Object.entries(rest).filter(([, value]) => value !== undefined && value !== false && value !== "");
  return Object.fromEntries(entries) as unknown as ColumnDefinition;
}
