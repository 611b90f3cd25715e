// One small data set, both as linked objects and as SQL, full of nulls, ties, empty groups and awkward text.
import { linq } from "../../runtime/index.js";

const day = (text) => (text ? new Date(text) : null);

const authorRows = [
  [1, "Ada", "London", 36, null, "1815-12-10"],
  [2, "ada", null, null, 1, null],
  [3, "Émile", "Paris", 62, 1, "1840-04-02"],
  [4, "100% Bo_b", "Paris", 0, 3, "1970-01-01"],
  [5, "", "", -7, null, "2000-02-29"],
  [6, " O'Neil ", null, 36, 4, "1840-04-02"],
].map(([id, name, city, age, mentorId, born]) => ({ id, name, city, age, mentorId, born: day(born) }));

const bookRows = [
  [1, 1, "Notes", "science", 12.5, 7, true, "2020-01-31T23:59:59.999Z"],
  [2, 1, "More notes", "science", 8, 0, false, "2020-02-01T00:00:00.000Z"],
  [3, 3, "Nana", "novel", 8, 2, true, null],
  [4, 3, "L'Œuvre", "novel", null, -3, false, "1969-12-31T12:30:15.250Z"],
  [5, 3, "a*b?[c]", null, 0, 7, true, "2020-02-01T00:00:00.000Z"],
  [6, 4, "Paris", null, 100.25, 12, true, "2024-06-15T08:00:00.000Z"],
  [7, 2, "notes", "", -0.5, 1, false, null],
].map(([id, authorId, title, genre, price, stock, inPrint, added]) => {
  return { id, authorId, title, genre, price, stock, inPrint, added: day(added) };
});

/** Associations are not enumerable, so that a spread leaves them out, as it does in a database. */
function link(rows, name, get) {
  for (const row of rows) Object.defineProperty(row, name, { value: get(row) });
}
link(authorRows, "books", (author) => bookRows.filter((book) => book.authorId === author.id));
link(authorRows, "mentor", (author) => authorRows.find(({ id }) => id === author.mentorId) ?? null);
link(authorRows, "authors", (author) => authorRows.filter(({ mentorId }) => mentorId === author.id));
link(bookRows, "author", (book) => authorRows.find(({ id }) => id === book.authorId));

export const inMemory = { authors: authorRows, books: bookRows };

function insert(table, rows, dateLength) {
  const literal = (value) => {
    if (value instanceof Date) return `'${value.toISOString().slice(0, dateLength)}'`;
    return typeof value === "string" ? `'${value.replaceAll("'", "''")}'` : String(value);
  };
  return `insert into ${table} values ${rows.map((row) => `(${Object.values(row).map(literal)})`)};`;
}

export const librarySql = `
  create table authors (id integer primary key, name text not null, city text, age integer,
    mentor_id integer references authors, born date);
  create table books (id integer primary key, author_id integer not null references authors (id), title text not null,
    genre text, price double precision, stock integer not null, in_print boolean not null, added timestamptz);
  create index books_by_author on books (author_id);
  create index books_by_title on books (title);
  create index books_by_added on books (added);
  create index authors_by_born on authors (born);
  ${insert("authors", authorRows, 10)}
  ${insert("books", bookRows, 24)}`;

/** Runs a query's text, in which `authors` and `books` are the tables of `tables`, and `$0`, `$1`, … are holes. */
export function evaluate(tag, text, tables, holes = []) {
  const parts = text.split(/((?<![.\w"])(?:authors|books)\b(?!:)|\$\d+)/);
  const strings = parts.filter((_, index) => index % 2 === 0);
  const values = parts.filter((_, index) => index % 2 === 1).map((name) => tables[name] ?? holes[name.slice(1)]);
  return tag(Object.assign(strings, { raw: [...strings] }), ...values);
}

/** Queries as arrays, groups as pairs, and numbers to ten digits. Without `ordered`, sequences are sorted. */
export function comparable(value, ordered) {
  if (typeof value === "number") return Number(value.toPrecision(10)) + 0;
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  if (!(Symbol.iterator in value)) {
    return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, comparable(member, ordered)]));
  }
  const text = (item) =>
    JSON.stringify([item], (_, part) => (part === undefined || typeof part === "number" ? `<${part}>` : part));
  const items = [...value].map((item) => comparable(item, ordered));
  if (!ordered) items.sort((a, b) => (text(a) < text(b) ? -1 : 1));
  return "key" in value ? { key: comparable(value.key, ordered), items } : items;
}

export async function bothWays(db, text, { holes = [], ordered = false } = {}) {
  return {
    fromDatabase: comparable(await evaluate(linq.sql, text, db, holes).toArray(), ordered),
    fromMemory: comparable(evaluate(linq, text, inMemory, holes), ordered),
  };
}
