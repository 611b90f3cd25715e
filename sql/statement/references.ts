// Which selects a fragment reaches into, which decides where in a statement it may stand.
import type { Body, Select } from "./select.js";
import type { Column, Output, Piece, Sql } from "./sql.js";

export interface Reference {
  readonly piece: Column | Output;
  readonly owner: Select;
  readonly inSubquery: boolean;
}

/** The references of `fragments` to anything but their own subqueries. */
export function referencesOf(fragments: readonly Sql[]): Reference[] {
  const search = new Search();
  for (const fragment of fragments) search.piece(fragment, false);
  return search.free();
}

/** The references of a FROM item to anything outside itself. */
export function referencesOfBody(body: Body): Reference[] {
  const search = new Search();
  search.body(body);
  return search.free();
}

class Search {
  private readonly found: Reference[] = [];
  private readonly entered = new Set<Select>();
  private readonly seen = [new Set<Sql>(), new Set<Sql>()];

  free(): Reference[] {
    return this.found.filter(({ owner }) => !this.entered.has(owner));
  }

  piece(piece: Piece, inSubquery: boolean): void {
    if (typeof piece === "string") return;
    switch (piece.kind) {
      case "sql": {
        const seen = this.seen[Number(inSubquery)]!;
        if (!piece.varies || seen.has(piece)) return;
        seen.add(piece);
        for (const inner of piece.pieces) this.piece(inner, inSubquery);
        return;
      }
      case "written":
        return this.piece(piece.sql, inSubquery);
      case "perDialect":
        for (const form of piece.forms.values()) this.piece(form, inSubquery);
        return;
      case "subquery":
        this.piece(piece.column, true);
        return this.select(piece.select);
      case "column":
      case "output":
        this.found.push({ piece, owner: piece.kind === "column" ? piece.source.home : piece.select, inSubquery });
        return;
      default:
    }
  }

  body(body: Body): void {
    if (body.kind === "select") this.select(body.select);
    else if (body.kind === "list") this.piece(body.json, true);
    else if (body.kind === "sql") this.piece(body.sql, true);
    else if (body.kind === "set") {
      for (const side of body.sides) this.select(side);
      for (const column of body.columns.flat()) this.piece(column, true);
    }
  }

  private select(select: Select): void {
    if (this.entered.has(select)) return;
    this.entered.add(select);
    const sources = select.sources.flatMap((source) => source.withFollowers());
    for (const source of sources) this.body(source.body);
    for (const part of [...expressionsOf(select), ...sources.flatMap((source) => source.on)]) this.piece(part, true);
  }
}

/** All that a select computes outside its FROM clause. */
export function expressionsOf(select: Select): Sql[] {
  const { where, groupBy = [], orderBy, outputs } = select;
  return [...where, ...groupBy, ...orderBy.map(({ key }) => key), ...outputs.keys()];
}
