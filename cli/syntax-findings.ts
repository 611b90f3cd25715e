import type { SourceFile } from "../compiler/source/source-file.js";
import type { Template } from "../compiler/templates.js";
import { ErrorCode } from "../grammar/index.js";
import { syntaxProblems } from "../server/checks/check-file.js";
import type { Finding } from "./report.js";

/** What stops a file from being rewritten: syntax errors in its queries, or in the code around them. */
export function syntaxFindings(file: SourceFile, templates: readonly Template[]): Finding[] {
  const problems = templates.flatMap(syntaxProblems);
  const { fault } = file.parsed;
  if (fault && problems.length === 0) {
    problems.push({
      start: fault.at,
      end: fault.at,
      code: ErrorCode.Syntax,
      severity: "error",
      message: fault.message,
    });
  }
  return problems.map((problem) => ({ file, problem }));
}
