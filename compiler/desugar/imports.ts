// Brings `from` into a file, and takes out a tag that is no longer used.
import type { Node } from "@babel/types";
import type { Edit, Span } from "../../grammar/index.js";
import { originOf, PACKAGE } from "../source/exports.js";
import { declarationOf, variableNames } from "../source/lexical-scope.js";
import { lastIndexWhere } from "../source/lines.js";
import type { Reference } from "../source/references.js";
import type { SourceFile } from "../source/source-file.js";
import { covers } from "../source/spans.js";
import { nodesAround, spanOf } from "../source/syntax-tree.js";
import type { Template } from "../templates.js";
import type { Surroundings } from "./hole-plan.js";
import { capitalized, namesDeclaredIn } from "./names.js";

/** An entry of an import's braces, or of the pattern that takes a `require` apart. */
interface Entry {
  readonly name: string;
  readonly node: Node;
  readonly siblings: readonly Node[];
  readonly statement: Node;
  /** How it renames. Undefined where no other export can be added beside it. */
  readonly renaming: " as " | ": " | undefined;
  readonly added: string[];
}

function isInMarkup(name: string, { blocks, text, code }: SourceFile): boolean {
  const word = new RegExp(`(?<![\\w$-])${name.replaceAll("$", "\\$")}(?![\\w$-])`, "g");
  return blocks !== undefined && [...text.matchAll(word)].some(({ index }) => code[index] !== text[index]);
}

export class ImportEditor {
  private readonly entries = new Map<Node, Entry>();
  private readonly inNewStatement: string[] = [];
  /** The imports that the new code uses, though the file may not have before. */
  private readonly reused = new Set<string>();
  private readonly localNames = new Map<string, string>();

  constructor(private readonly around: Surroundings) {}

  /** How the code at `template` can refer to an export of the package. */
  nameOf(exported: string, template: Template): string {
    const { file, program, names } = this.around;
    const declared = namesDeclaredIn(template.query);
    const { root } = template.tag.reference;
    const entry = this.entryOf(template);
    if (
      "module" in root
        ? root.module === PACKAGE
        : !declared.has(root.name) && this.leadsTo(exported, { root, path: [exported] })
    ) {
      if ("name" in root) this.reused.add(root.name);
      return `${"module" in root ? `require("${PACKAGE}")` : root.name}.${exported}`;
    }
    const existing = file.links.aliases.find(
      ({ name, at, reference }) =>
        reference.path.at(-1) === exported &&
        !declared.has(name) &&
        declarationOf(program, name, template.start)?.name.start === at &&
        this.leadsTo(exported, reference),
    );
    if (existing) {
      this.reused.add(existing.name);
      return existing.name;
    }

    if (!this.localNames.has(exported))
      this.localNames.set(exported, names.take(exported, `linq${capitalized(exported)}`));
    const isBeside = (it: Entry): boolean =>
      file.links.aliases.some(
        ({ at, reference: { root, path } }) =>
          covers(spanOf(it.node), { start: at, end: at }) &&
          this.leadsTo(exported, { root, path: [...path.slice(0, -1), exported] }),
      );
    const list = entry?.renaming && isBeside(entry) ? entry.added : this.inNewStatement;
    if (!list.includes(exported)) list.push(exported);
    return this.localNames.get(exported)!;
  }

  mayRemoveTagOf(template: Template): void {
    this.entryOf(template);
  }

  edits(replaced: readonly Template[], all: readonly Template[]): Edit[] {
    const { program } = this.around;
    for (const template of replaced) if (template.kind === "sql") this.mayRemoveTagOf(template);
    const tags = replaced.map(({ tag }) => tag).sort((a, b) => a.start - b.start);
    const isGone = (use: Span): boolean =>
      use.end <= (tags[lastIndexWhere(tags, ({ start }) => start <= use.start)]?.end ?? -1);
    const uses = variableNames(program).filter((name) => !isGone(spanOf(name)));
    const bareNames = new Set(all.flatMap(({ query }) => query.scopes.outsideNames.map(({ name }) => name)));
    const isUnused = ({ name, node }: Entry): boolean =>
      !bareNames.has(name) &&
      !this.reused.has(name) &&
      !isInMarkup(name, this.around.file) &&
      !uses.some((use) => use.name === name && !covers(spanOf(node), spanOf(use)));

    const entries = [...this.entries.values()];
    // One removal to a statement keeps the edits apart.
    const edits = entries.flatMap((entry) => {
      const isFirst = entries.find((other) => other.statement === entry.statement && isUnused(other)) === entry;
      return this.editEntry(entry, isFirst);
    });
    return this.inNewStatement.length > 0 ? [this.newStatement(), ...edits] : edits;
  }

  private leadsTo(exported: string, reference: Reference): boolean {
    const origin = originOf(reference, this.around.file, this.around.host);
    return origin?.kind === "package" && origin.path.join(".") === exported;
  }

  private entryOf({ tag }: Template): Entry | undefined {
    const { root } = tag.reference;
    const name = "name" in root ? declarationOf(this.around.program, root.name, root.at)?.name : undefined;
    if (!name) return undefined;
    const path = nodesAround(this.around.program, spanOf(name)).reverse();
    const [, node, parent, , statement, holder] = path;
    if (!node || this.entries.has(node)) return node && this.entries.get(node);
    const common = { name: name.name, node, added: [] };
    if (parent?.type === "ImportDeclaration" && node.type !== "ImportNamespaceSpecifier") {
      const renaming = node.type === "ImportSpecifier" ? " as " : undefined;
      this.entries.set(node, { ...common, siblings: parent.specifiers, statement: parent, renaming });
    } else if (parent?.type === "ObjectPattern" && statement?.type === "VariableDeclaration") {
      if (statement.declarations.length > 1 || holder?.type === "ExportNamedDeclaration") return undefined;
      this.entries.set(node, { ...common, siblings: parent.properties, statement, renaming: ": " });
    }
    return this.entries.get(node);
  }

  private list(exports: readonly string[], renaming: string): string {
    const written = (name: string): string =>
      this.localNames.get(name) === name ? name : name + renaming + this.localNames.get(name);
    return exports.toSorted().map(written).join(", ");
  }

  private editEntry({ node, siblings, statement, renaming, added }: Entry, remove: boolean): Edit[] {
    const { start, end } = spanOf(node);
    const text = this.list(added, renaming ?? "");
    if (text) return [remove ? { start, end, text } : { start, end: start, text: `${text}, ` }];
    if (!remove) return [];
    const { file } = this.around;
    const [removed, rest] = siblings.length === 1 ? [statement, /^[ \t]*\r?\n/] : [node, /^\s*,[ \t]*/];
    const after = rest.exec(file.text.slice(removed.end!))?.[0].length;
    const before = after === undefined && removed === node ? /,\s*$/.exec(file.text.slice(0, start))?.[0].length : 0;
    return [{ start: removed.start! - (before ?? 0), end: removed.end! + (after ?? 0), text: "" }];
  }

  private newStatement(): Edit {
    const { file, program } = this.around;
    const model = program.body.find((statement) => statement.type === "ImportDeclaration");
    const first = model ?? program.body[0]!;
    const quote = file.text[model?.source.start ?? file.text.search(/(?<=require\()['"]/)] ?? '"';
    const specifier = quote + PACKAGE + quote;
    const statement =
      program.sourceType === "script" || (!model && /\.c[jt]s$/.test(file.path) && !file.dialect.types)
        ? `const { ${this.list(this.inNewStatement, ": ")} } = require(${specifier})`
        : `import { ${this.list(this.inNewStatement, " as ")} } from ${specifier}`;
    const semicolon = model && !file.slice(spanOf(model)).endsWith(";") ? "" : ";";
    return { start: first.start!, end: first.start!, text: statement + semicolon + file.lines.lineEndAt(first.start!) };
  }
}
