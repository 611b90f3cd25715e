import { Unsafe, type Plan } from "./plan.js";

const PRELOAD = 'preload = ["linqua/bun"]';
const LINES = `${PRELOAD}\n\n[test]\n${PRELOAD}`;

/** A lock file alone does not count: Bun may be only the package manager. */
export function addBunPreload(plan: Plan): boolean {
  const runsBun = Object.values(plan.scripts).some((script) =>
    /\bbun\s+(?:test\b|[^;&|]*\.[cm]?[jt]sx?\b)/.test(script),
  );
  if (!runsBun && !plan.has("bunfig.toml") && !["@types/bun", "bun-types", "bun"].some((name) => plan.dependsOn(name)))
    return false;
  plan.edit("bunfig.toml", "compile queries", LINES, (text) => {
    if (text === undefined) return `${LINES}\n`;
    if (/^[^#\n]*["']linqua\/bun["']/m.test(text)) return text;
    if (/"""|'''|^\s*(?:test\s*[.=]|["'](?:preload|test)|\[\s*["']test)/m.test(text))
      throw new Unsafe("it is written in an unusual way");
    const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
    // The first table has no heading.
    const [top = "", ...tables] = `\n${text}`.split(/(?<=\n)(?=[ \t]*\[\[?\s*[\w.-]+\s*\])/);
    const isTest = (table: string): boolean => /^\s*\[\s*test\s*\]/.test(table);
    const changed = tables.map((table) => (isTest(table) ? withPreload(table, lineEnd) : table));
    const added = tables.some(isTest) ? "" : ["", "[test]", PRELOAD, ""].join(lineEnd);
    return withPreload(top, lineEnd).slice(1) + changed.join("") + added;
  });
  return true;
}

/** The table's first line is its heading. */
function withPreload(table: string, lineEnd: string): string {
  if (!/^\s*preload\s*=/m.test(table))
    return table.replace(/^(.*)(\r?\n|$)/, (_, heading, end) => heading + (end || lineEnd) + PRELOAD + lineEnd);
  if (!/^\s*preload\s*=\s*\[/m.test(table)) throw new Unsafe("its 'preload' is not a list");
  return table.replace(/^\s*preload\s*=\s*\[/m, '$&"linqua/bun", ');
}
