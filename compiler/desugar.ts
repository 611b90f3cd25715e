import { canDesugar, rewriteAsChains } from "./desugar/rewrite.js";
import { NO_MODULES, type ModuleHost } from "./source/exports.js";
import { SourceFile } from "./source/source-file.js";
import { findTemplates } from "./templates.js";

/** A file's text with its valid queries as method chains. Without types, it writes no `!` or `as`. */
export function desugarText(text: string, fileName: string, host: ModuleHost = NO_MODULES): string {
  const file = new SourceFile(fileName, text);
  const templates = findTemplates(file, host);
  const { program, fault } = file.parsed;
  if (fault) throw new SyntaxError(`${fileName}: ${fault.message}`);
  return rewriteAsChains({ file, program, host, templates, targets: templates.filter(canDesugar) }).text;
}
