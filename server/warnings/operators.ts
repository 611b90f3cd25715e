// The names of a query's operators. They are listed, so that the server need not load the runtime.

export const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Those that give a new query and read nothing. `include` and `over` are a database's. */
export const LAZY = words(
  `aggregateBy append cast chunk concat countBy defaultIfEmpty distinct distinctBy except exceptBy fullJoin groupBy
  groupJoin include index intersect intersectBy join leftJoin ofType order orderBy orderByDescending orderDescending over
  prepend reverse rightJoin select selectMany shuffle skip skipLast skipWhile take takeLast takeWhile thenBy
  thenByDescending union unionBy where zip`,
);

export const READING = words(
  `aggregate all any average contains count elementAt elementAtOrDefault first firstOrDefault last lastOrDefault max maxBy
  min minBy sequenceEqual single singleOrDefault sum toArray toLookup toMap toSet`,
);
