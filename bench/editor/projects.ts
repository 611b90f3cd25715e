// The same large project twice: with queries, and with array methods in their place.
import { execFileSync, execSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, renameSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const EFFECT = "effect@3.22.6";

export type Style = "queries" | "arrays";

export interface Layout {
  /** How many files have queries, three each. */
  readonly files: number;
  /** How many of those the edited file imports, through an index. */
  readonly imported: number;
  /** How many queries the edited file has. */
  readonly queries: number;
  /** Whether the typing is in the edited file's middle query, or in ordinary code that reads that query's rows. */
  readonly typing: "inside" | "outside";
}

export const EDITED = "app/edited.ts";
/** Where the member `customerId` is typed. */
export const TYPED_AFTER = "probe: o.";

const MODEL = `export interface Customer { id: number; name: string; city: string; region: string | null }
export interface Order { id: number; customerId: number; freight: number; shipped: Date | null }
export const customers: Customer[] = [];
export const orders: Order[] = [];
`;

const FORMS: readonly Record<Style, (last: string) => string>[] = [
  {
    queries: (last) => `linq\`
    from c in customers
    join o in orders on c.id equals o.customerId
    where o.freight > limit
    orderby o.freight descending
    select { name: c.name, ${last} }
  \`.toArray()`,
    arrays: (last) => `customers
    .flatMap((c) => orders.filter((o) => c.id === o.customerId).map((o) => ({ c, o })))
    .filter(({ o }) => o.freight > limit)
    .sort((a, b) => b.o.freight - a.o.freight)
    .map(({ c, o }) => ({ name: c.name, ${last} }))
  `,
  },
  {
    queries: (last) => `linq\`
    from o in orders
    where o.shipped !== null
    let late = o.shipped.getTime() > limit
    orderby o.id
    select { name: String(late), ${last} }
  \`.toArray()`,
    arrays: (last) => `orders
    .filter((o) => o.shipped !== null)
    .map((o) => ({ o, late: o.shipped!.getTime() > limit }))
    .sort((a, b) => a.o.id - b.o.id)
    .map(({ o, late }) => ({ name: String(late), ${last} }))
  `,
  },
  {
    queries: (last) => `linq\`
    from all in orders
    group all by all.customerId into g
    from o in g
    where g.count() > limit
    select { name: String(g.key), ${last} }
  \`.toArray()`,
    arrays: (last) => `[...Map.groupBy(orders, (all) => all.customerId)]
    .flatMap(([key, g]) => g.map((o) => ({ key, g, o })))
    .filter(({ g }) => g.length > limit)
    .map(({ key, o }) => ({ name: String(key), ${last} }))
  `,
  },
];

/** Twenty-five lines around one query. */
function report(name: string, query: string): string {
  return `export interface ${name}Options {
  readonly limit?: number;
  readonly prefix?: string;
}

/** Lists the rows that pass the limit. */
export function ${name}(options: ${name}Options) {
  const { limit = 0, prefix = "" } = options;
  const rows = ${query};
  const names: string[] = [];
  for (const row of rows) {
    if (row.name.startsWith(prefix)) {
      names.push(row.name.toUpperCase());
    }
  }
  const first = Option.fromNullable(rows[0]);
  return Effect.succeed({ first, names });
}

`;
}

function moduleOf(style: Style, name: string, queries: number, typing?: Layout["typing"]): string {
  const reports = Array.from({ length: queries }, (_, index) => {
    const query = FORMS[index % FORMS.length]![style];
    const [place, probe] = [index === queries >> 1 && typing, `${TYPED_AFTER}customerId`];
    const code =
      place === "outside"
        ? `${query("customerId: o.customerId")}.map((o) => ({ name: o.name, ${probe} }))`
        : query(place ? probe : "freight: o.freight");
    return report(`${name}n${index}`, code);
  });
  return `${style === "queries" ? 'import { linq } from "linqua";\n' : ""}import * as Effect from "../src/Effect.js";
import * as Option from "../src/Option.js";
import { customers, orders } from "./model.js";
${typing ? 'export * as reports from "./index.js";\n' : ""}
${reports.join("")}`;
}

function effectSources(): string {
  const cache = join(root, "node_modules/.cache", EFFECT);
  if (!existsSync(cache)) {
    mkdirSync(dirname(cache), { recursive: true });
    const cwd = mkdtempSync(`${cache}-`);
    const archive = execSync(`npm pack --silent ${EFFECT}`, { cwd, encoding: "utf8" }).trim();
    execFileSync("tar", ["-xzf", archive, "package/src"], { cwd });
    renameSync(cwd, cache);
  }
  return join(cache, "package/src");
}

/** Gives the project's folder, which the caller removes. */
export function layOut(style: Style, { files, imported, queries, typing }: Layout): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), `linqua-bench-${style}-`)));
  const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);
  cpSync(effectSources(), join(folder, "src"), { recursive: true });
  const isDeclarations = (path: string): boolean => !/\.(?:[cm]?js|map|txt)$/.test(path);
  for (const name of ["dist", "package.json"])
    cpSync(join(root, name), join(folder, "node_modules/linqua", name), { recursive: true, filter: isDeclarations });
  const compilerOptions = { strict: true, target: "es2024", module: "nodenext", types: [], skipLibCheck: true };
  write("tsconfig.json", JSON.stringify({ compilerOptions }));
  write("package.json", '{ "type": "module" }');
  mkdirSync(join(folder, "app"));
  write("app/model.ts", MODEL);
  for (let index = 0; index < files; index++) write(`app/report${index}.ts`, moduleOf(style, `report${index}`, 3));
  write(
    "app/index.ts",
    Array.from({ length: imported }, (_, index) => `export * from "./report${index}.js";\n`).join(""),
  );
  write(EDITED, moduleOf(style, "edited", queries, typing));
  return folder;
}
