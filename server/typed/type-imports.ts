import type { Program } from "@babel/types";
import { variableNames } from "../../compiler/source/lexical-scope.js";
import type { SourceFile } from "../../compiler/source/source-file.js";
import type { Edit } from "../../grammar/index.js";

const IMPORT_TYPE = /(?<!typeof )import\("([^"]+)"\)\.([\p{ID_Continue}$]+)/gu;

/** Turns the `import("./model.js").Person` that TypeScript spells into `Person` and an import, where the name is free. */
export class TypeImports {
  private readonly modules = new Map<string, string>();
  private readonly taken: ReadonlySet<string>;

  constructor(
    private readonly file: SourceFile,
    private readonly program: Program,
  ) {
    this.taken = new Set(["default", ...variableNames(program).map(({ name }) => name)]);
  }

  shorten(type: string): string {
    const tidy = type.replaceAll("; }", " }");
    if (!this.file.dialect.types || this.program.sourceType !== "module") return tidy;
    return tidy.replace(IMPORT_TYPE, (whole, module: string, name: string) => {
      const isFree = !this.taken.has(name) && !new RegExp(`(?<![.\\w$])${name.replaceAll("$", "\\$")}\\b`).test(tidy);
      if (!isFree || (this.modules.get(name) ?? module) !== module) return whole;
      this.modules.set(name, module);
      return name;
    });
  }

  /** The imports that the shortened types need. */
  edits(): Edit[] {
    if (this.modules.size === 0) return [];
    const { file, program } = this;
    const last = program.body.findLast((statement) => statement.type === "ImportDeclaration");
    const next = last && file.lines.spanOfLine(file.lines.lineAt(last.end!) + 1).start;
    const isOnOwnLine = last && /^[ \t]*(?:\/\/.*)?\r?\n$/.test(file.text.slice(last.end!, next));
    const at = isOnOwnLine ? next! : program.body[0]!.start!;
    const quote = file.text[last?.source.start ?? -1] ?? '"';
    const ending = (last && file.text[last.end! - 1] !== ";" ? "" : ";") + file.lines.lineEndAt(last?.end ?? at);
    const statements = [...new Set(this.modules.values())].map((module) => {
      const names = [...this.modules].filter(([, from]) => from === module).map(([name]) => name);
      return `import type { ${names.sort().join(", ")} } from ${quote}${module}${quote}${ending}`;
    });
    return [{ start: at, end: at, text: statements.join("") }];
  }
}
