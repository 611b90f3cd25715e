/** What each of a query's words does, for hover and completion. */
export const KEYWORD_DOCS: Readonly<Record<string, string>> = {
  from: "`from x in xs` reads each element of a sequence as `x`. A later `from` reads its sequence for each row so far.",
  in: "`in` comes between a range variable and the sequence that it ranges over.",
  let: "`let y = value` computes a value once for each row and names it for the clauses that follow.",
  where: "`where condition` keeps the rows for which the condition is truthy, and narrows types as an `if` does.",
  join: "`join y in ys on x.key equals y.key` pairs each row with the elements of `ys` that have an equal key.",
  left: "`left join` also keeps the rows that match nothing, with `undefined` for the joined variable.",
  on: "`on` starts a join's left key, which sees the earlier range variables.",
  equals:
    "`equals` starts a join's right key, which sees only the joined variable. Objects and arrays compare by value.",
  orderby: "`orderby key, …` sorts the rows, stably. Later keys break the ties of earlier ones.",
  ascending: "`ascending` sorts the least key first, as is done by default. `null` and `undefined` are least.",
  descending: "`descending` sorts the greatest key first.",
  using: "`using comparer` orders keys by a comparison function or an `Intl.Collator`.",
  select: "`select value` gives the query's result for each row.",
  group: "`group x by key` gathers the values with equal keys. Each group is a query with a `key`.",
  by: "`by` starts the key that `group` gathers by, or that `distinct` compares.",
  skip: "`skip count` passes over the first rows. The count is evaluated once, and sees no range variable.",
  take: "`take count` keeps the first rows and reads no further. The count is evaluated once, and sees no range variable.",
  while: "`take while` keeps rows, and `skip while` passes over them, until the condition first fails.",
  distinct:
    "`distinct` keeps the first of equal results. Before `select`, `distinct by key` keeps the first row for each key.",
  into: "`into name` goes on with the results of a `select` or `group` as the only variable. After a `join`, it names all of a row's matches.",
};
