// Prints a query for TypeScript to check. Only the user's own text is mapped; the rest is labelled with its purpose.
import { resultClause, type Span } from "../../grammar/index.js";
import { copy, joined, labelled, type Code } from "../code.js";
import type { SourceFile } from "../source/source-file.js";
import type { TagKind, Template } from "../templates.js";
import { printRoot } from "./checked-clauses.js";
import { echo, HELPER, holeName, PartCopier, type Purpose } from "./checked-parts.js";

export { HELPER, holeName, type Purpose };

const ROW = `${HELPER}_row`;
const WRITTEN = `${HELPER}_Written`;

export interface CheckedOptions {
  readonly file: SourceFile;
  /** Copies ordinary code, such as a hole's, with the templates in it printed. */
  readonly copyCode: (span: Span) => Code<Purpose>;
  /** Comments to leave out, at offsets of the file. */
  readonly omitted: readonly Span[];
  /** Whether to give the query its own type even where one is written. */
  readonly inferred: boolean;
}

const FLAVOURS: Readonly<Record<TagKind, { readonly start: string; readonly rows: string; readonly end: string }>> = {
  sync: { start: "from", rows: "rows", end: "query" },
  async: { start: "fromAsync", rows: "asyncRows", end: "asyncQuery" },
  sql: { start: "from", rows: "sqlRows", end: "sqlQuery" },
  tree: { start: "from", rows: "treeRows", end: "tree" },
};

/** TypeScript follows control flow into a function that is called at once, so holes keep their narrowing. */
export function printChecked(template: Template, options: CheckedOptions): Code<Purpose> {
  const { tag, holes, start, end } = template;
  const { file } = options;
  const constants: Code<Purpose>[] = [];
  const suspending = new Map<string, Code<Purpose>>();
  holes.forEach((hole, index) => {
    const text = file.slice(hole);
    const code = ["(", options.copyCode(hole), text.includes("//") ? "\n)" : ")"];
    const value = labelled<Purpose>({ kind: "part", span: hole }, code);
    if (/\b(?:await|yield)\b/.test(text)) suspending.set(holeName(index), value);
    else constants.push([echo(`const ${holeName(index)} = (void 0, `), value, echo("); ")]);
  });
  const written = !options.inferred && file.dialect.types ? tag.typeArgument : undefined;
  // Through a tuple, the type does not take the alias for its name.
  if (written) constants.push([`type ${WRITTEN} = [`, copy(written.start, written.end), "\n][0]; "]);

  const parameters = echo([...suspending.keys()].join(", "));
  const query = printQuery(template, options, written);
  const call = [
    "((",
    parameters,
    ") => { ",
    constants,
    "return ",
    query,
    "; })(",
    joined([...suspending.values()], ", "),
    ")",
  ];
  return labelled({ kind: "stand-in", span: { start, end } }, [
    `${HELPER}.tagged(`,
    copy(tag.start, tag.end),
    ", ",
    call,
    ")",
  ]);
}

function printQuery(template: Template, { file, omitted }: CheckedOptions, written: Span | undefined): Code<Purpose> {
  const { kind, query } = template;
  const { start, rows, end } = FLAVOURS[kind];
  const parts = new PartCopier(template, file, omitted);
  // Where the last `select` can be held to the written type, its value gets a context, as a `return`'s does.
  const isHeld = written && kind !== "sql" && resultClause(query.tree.clauses)?.kind !== "Group";
  const returning = isHeld
    ? (value: Code<Purpose>) => [heldTo(written, [kind === "async" ? "await " : "", value]), `return ${ROW};`]
    : undefined;
  const finish = (row: Code<Purpose>): Code<Purpose> => [
    `${HELPER}.${end}(${HELPER}.${start}([0]).select(`,
    row,
    kind === "sql" ? ").fetched()" : ")",
    written && !isHeld ? [`.where((${ROW}_) => { `, heldTo(written, `${ROW}_`), "})"] : "",
    written ? echo(`.as<${WRITTEN}>()`) : "",
    ")",
  ];
  const around = { template, fileText: file.text, parts, rows, passed: [] };
  return parts.label("part", query.tree, printRoot(query.tree, around, { returning, finish }));
}

function heldTo(type: Span, value: Code<Purpose>): Code<Purpose> {
  return ["const ", labelled<Purpose>({ kind: "written", span: type }, ROW), `: ${WRITTEN} = `, value, "; "];
}
