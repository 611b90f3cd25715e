/** The methods of a database query that take a function, and translate it instead of calling it. */
export const LAMBDA_METHODS: ReadonlySet<string> = new Set(
  `all any average count countBy distinctBy exceptBy first firstOrDefault groupBy groupJoin intersectBy join last
  lastOrDefault leftJoin max maxBy min minBy orderBy orderByDescending select selectMany single singleOrDefault skipWhile
  sum takeWhile thenBy thenByDescending unionBy update where`.split(/\s+/),
);
