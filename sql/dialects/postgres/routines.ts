import type { Ask, CatalogColumn, CatalogRoutine, CatalogTable } from "../catalog.js";
import { readTypes, typingOf, type Types } from "./types.js";

/** Without those of extensions, and those that PostgreSQL makes for a range type. */
const ROUTINES = `
  select p.proname as name, n.nspname as schema, p.prokind = 'p' as procedure, p.proretset as many,
    p.prorettype::text as result, p.pronargdefaults as defaults, p.proargnames as names, p.proargmodes::text[] as modes,
    array(select type::text from unnest(coalesce(p.proallargtypes, p.proargtypes::oid[])) as type) as types
  from pg_proc p join pg_namespace n on n.oid = p.pronamespace
  where p.prokind in ('f', 'p') and p.prorettype not in ('trigger'::regtype, 'event_trigger'::regtype)
    and has_schema_privilege(n.oid, 'usage') and has_function_privilege(p.oid, 'execute')
    and not exists (select from pg_depend d
      where d.classid = 'pg_proc'::regclass and d.objid = p.oid and d.deptype in ('e', 'i'))
    and case when cardinality($1::text[]) > 0 then n.nspname = any($1)
      else n.nspname = any(current_schemas(false)) and pg_function_is_visible(p.oid) end`;

const FIELDS = `
  select t.oid::text as owner, a.attname as name, a.atttypid::text as type, a.atttypmod as modifier
  from pg_type t join pg_attribute a on a.attrelid = t.typrelid
  where t.oid = any($1::oid[]) and a.attnum > 0 and not a.attisdropped order by a.attnum`;

interface RoutineInfo {
  name: string;
  schema: string;
  procedure: boolean;
  many: boolean;
  result: string;
  defaults: number;
  names: string[] | null;
  /** `i`n, `o`ut, `b`oth, `v`ariadic, or a column of a `t`able. */
  modes: string[] | null;
  types: string[];
}

interface FieldInfo {
  owner: string;
  name: string;
  type: string;
  modifier: number;
}

/** `tables` are by their oid. */
export async function readRoutines(
  ask: Ask,
  schemas: readonly string[],
  tables: ReadonlyMap<string, CatalogTable>,
  warnings: string[],
): Promise<CatalogRoutine[]> {
  const infos = await ask<RoutineInfo>(ROUTINES, schemas);
  const results = infos.map(({ result }) => result);
  const fields = await ask<FieldInfo>(FIELDS, results);
  const ids = [...results, ...infos.flatMap(({ types }) => types), ...fields.map(({ type }) => type)];
  const types = await readTypes(ask, ids, schemas.length === 0);
  return infos.flatMap((info) => {
    const routine = toRoutine(info, types, fields, tables);
    if (!routine) warnings.push(`The routine '${info.name}' is left out, since its types depend on how it is called.`);
    return routine ? { ...routine, ...(schemas.length > 0 && { schema: info.schema }) } : [];
  });
}

function toRoutine(
  { name, procedure, many, ...info }: RoutineInfo,
  types: Types,
  fields: readonly FieldInfo[],
  tables: ReadonlyMap<string, CatalogTable>,
): CatalogRoutine | undefined {
  if (info.types.some((id) => types.get(id)!.kind === "p")) return undefined;
  const column = (title: string, id: string, modifier?: number): CatalogColumn => ({
    name: title,
    ...typingOf(types, id, modifier),
    nullable: true,
  });
  const all = info.types.map((id, index) => ({ id, title: info.names?.[index], mode: info.modes?.[index] ?? "i" }));
  const inputs = all.filter(({ mode }) => "ibv".includes(mode));
  const outputs = all.filter(({ mode }) => "obt".includes(mode));
  const parameters = (procedure ? all : inputs).map((it, index) => ({
    ...column(it.title || `argument${index + 1}`, it.id),
    generated: inputs.indexOf(it) >= inputs.length - info.defaults,
    ...(it.mode === "o" && { mode: "out" as const }),
    ...(it.mode === "v" && { mode: "variadic" as const }),
  }));
  const routine = { name, procedure, many, parameters };
  const result = types.get(info.result)!;

  if (result.kind === "c") {
    const table = tables.get(result.relation);
    const own = fields.filter(({ owner }) => owner === result.id);
    return table
      ? { ...routine, table }
      : { ...routine, columns: own.map((it) => column(it.name, it.type, it.modifier)) };
  }
  if (outputs.length > (procedure || outputs[0]?.mode === "t" ? 0 : 1))
    return { ...routine, columns: outputs.map(({ title, id }, index) => column(title || `column${index + 1}`, id)) };
  if (result.name === "void") return routine;
  return result.kind === "p" ? undefined : { ...routine, returns: column(name, result.id) };
}
