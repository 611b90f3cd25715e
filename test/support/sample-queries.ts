/** Between them these use every clause and most kinds of expression. They check against `MODEL` in project.ts. */
export const SAMPLE_QUERIES = [
  "from p in ${people} where p.age >= 18 && !p.name.startsWith('_') select p.name",
  "from p in people\nlet [first, ...rest] = p.name.split(/\\s+/)\norderby first descending, p.age using (a, b) => a - b\nselect { first, rest }",
  "from p in ${people}\njoin v in ${visits} on p.id equals v.personId into seen // all of them\nselect { p, pages: from v in seen select v.page }",
  "from { id, name } in people left join v in visits on [id, 1] equals [v.personId, 1] where v !== undefined select \\`\\${name}: \\${v.page}\\`",
  "from v in visits group v.seconds / 60 by { page: v.page } into g where g.sum() > 1 select g.key into k select k.page",
  "from p in people from tag in p.tags where (from q in people where q.tags.includes(tag) select q).count() > 1 select [p.id, tag] as const",
  "from p in people where p.email !== null select ((text: string): number => { const at = text.indexOf('@'); return at < 0 ? 0 : at })(p.email)",
  "from p in people skip ${1} take while p.email !== null // where p.id > ${2}\ndistinct by p.age skip while p.id < 2 select p.email.length distinct take 3",
  "from group in people let select = new Map<string, number[]>() where group.age / 2 > select.size select { select, group }",
];
