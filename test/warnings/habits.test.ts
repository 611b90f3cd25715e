import { expect, test } from "vitest";
import { Query } from "../../runtime/index.js";
import { LAZY, READING } from "../../server/warnings/operators.js";
import { useEditor } from "../support/editor.js";
import { IMPORTS } from "../support/project.js";
import { casesOn } from "./support.js";

const check = casesOn(useEditor(), `${IMPORTS}declare const ids: Set<number>, maybe: number[] | undefined;\n`);
const selecting = (value) => `from p in people select ${value}`;
const grouped = (value) => `from p in people group p by p.age into g select ${value}`;

check(
  "TS",
  [
    [selecting("p.tags.«sum»(t => t.length)"), "p.tags", "(from x in p.tags select x)"],
    [selecting("p.tags.«where»(t => t > 'a').select(t => t.length).max()"), "p.tags", "(from x in p.tags select x)"],
    [selecting("${maybe}?.«Max»()"), "${maybe}?.Max", "(from x in ${maybe} ?? [] select x).max"],
    [selecting("ids.«first»(x => x > p.id)"), "ids", "(from x2 in ids select x2)"],
    [selecting("p.tags.«any»(t => t === 'a')"), "any", "some"],
    [selecting("p.tags.«select»(t => t.length).join()"), "select", "map"],
    [selecting("p.name.«contains»('a')"), "contains", "includes"],
    [selecting("ids.«includes»(p.id)"), "includes", "has"],
    selecting("(from x in p.tags select x).sum(t => t.length) + p.tags.length"),
  ],
  /is not a query/,
);

check(
  "TS",
  [
    [selecting("p.tags.«count»()"), "count()", "length"],
    [selecting("p.tags.«Count»"), "Count", "length"],
    [selecting("ids.«length»"), "length", "size"],
    [selecting("ids.«map»(n => n + p.id)"), "ids", "[...ids]"],
  ],
  /has no/,
);

check(
  "TS",
  [
    [grouped("g.«length»"), "length", "count()"],
    [grouped("g.«map»(p => p.name)"), "map", "select"],
    [grouped("g.«filter»(p => p.id > 1).map(({ name }) => name).join()"), "filter", "toArray().filter"],
    [grouped("g.«reduce»((sum, p) => sum + p.id, 0)"), "reduce", "toArray().reduce"],
    [grouped("g.select(p => p.name).«join»(', ')"), "join", "toArray().join"],
    [grouped("«g[0]».name"), "[0]", ".first()"],
    [selecting("(from t in p.tags select t).«some»(t => t > 'a')"), "some", "any"],
    grouped("g.count() + g.select(p => p.id).sum()"),
  ],
  /is not an array/,
);

check("TS", [[grouped("g.«age»"), "age", "key"], grouped("g.«name»")], /is a group of rows/);

check("TS2339", [selecting("p.tags.«nothing»"), grouped("g.«nothing»"), selecting("p.«sum»")], /does not exist/);

check(
  "TS",
  [
    [grouped("«g.count > 1»"), "count", "count()"],
    [grouped("1 / «g.count»"), "count", "count()"],
  ],
  /but a method/,
);

test("every operator of a query is listed", () =>
  expect(Object.getOwnPropertyNames(Query.prototype).filter((name) => !LAZY.has(name) && !READING.has(name))).toEqual([
    "constructor",
    "pipe",
    "toJSON",
  ]));
