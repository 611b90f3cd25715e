import type { Syntax } from "../dialect.js";

export const syntax: Syntax = {
  placeholder: () => "?",
  reusesPlaceholders: false,
  noLimit: "limit -1",
  // CROSS JOIN is an order not to reorder the tables.
  crossJoin: "join",
  fencesExists: false,
  list: (json, alias) => `json_each(${json}) as ${alias}`,

  // There is no LATERAL, but the arguments of a table function may use earlier tables.
  lateral(select, alias, fields) {
    const items = fields.map(({ name, binary }) =>
      binary
        ? `iif(${name} is null, null, hex(${name}))`
        : `iif(typeof(${name}) = 'real', json(quote(${name})), ${name})`,
    );
    return `json_each((select json_group_array(json_array(${items.join(", ")})) from (${select}))) as ${alias}`;
  },
  lateralField: (alias, index, binary) => `${binary ? "unhex" : ""}(${alias}."value" ->> ${index})`,
};
