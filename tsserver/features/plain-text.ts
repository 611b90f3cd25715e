// What needs no types, or must not see generated text, is answered from the files as they were written.
import type { Feature } from "../shown-project.js";
import type { Service } from "../typescript.js";

const SYNTACTIC = [
  "commentSelection",
  "getBraceMatchingAtPosition",
  "getBreakpointStatementAtPosition",
  "getDocCommentTemplateAtPosition",
  "getEncodedSyntacticClassifications",
  "getFormattingEditsAfterKeystroke",
  "getFormattingEditsForDocument",
  "getFormattingEditsForRange",
  "getIndentationAtPosition",
  "getJsxClosingTagAtPosition",
  "getLinkedEditingRangeAtPosition",
  "getNameOrDottedNameSpan",
  "getNavigationBarItems",
  "getNavigationTree",
  "getNonBoundSourceFile",
  "getOutliningSpans",
  "getSmartSelectionRange",
  "getSpanOfEnclosingComment",
  "getSyntacticClassifications",
  "isValidBraceCompletionAtPosition",
  "mapCode",
  "toggleLineComment",
  "toggleMultilineComment",
  "uncommentSelection",
] as const satisfies (keyof Service)[];

/** These need a program, and are seldom asked for. */
const SELDOM = ["getEmitOutput", "getSemanticClassifications", "getTodoComments"] as const satisfies (keyof Service)[];

type Method = (fileName: string, ...rest: unknown[]) => unknown;

export const plainText: Feature = (project) => {
  const { service } = project;
  let syntactic: Service | undefined;
  const call = (target: Service, name: keyof Service, args: Parameters<Method>): unknown =>
    (target[name] as Method)(...args);
  const methods: Record<string, Method> = {};
  for (const name of SYNTACTIC) {
    methods[name] = (...args) =>
      call(project.hasQueries(args[0]) ? (syntactic ??= project.createSyntacticService()) : service, name, args);
  }
  for (const name of SELDOM)
    methods[name] = (...args) => project.whilePlain([args[0]], () => call(service, name, args));

  return {
    ...methods,
    toLineColumnOffset: (fileName, position) =>
      project.file(fileName)?.checked.source.lines.positionAt(position) ??
      service.toLineColumnOffset!(fileName, position),
    preparePasteEditsForFile(fileName, ranges) {
      const file = project.file(fileName);
      const generated = file ? ranges.flatMap((range) => file.toGeneratedRange(range) ?? []) : ranges;
      return service.preparePasteEditsForFile(fileName, generated);
    },
    // TypeScript pastes into the program's text and writes that over the open file, so it must be the written one.
    getPasteEdits(args, formatOptions) {
      const files = [args.targetFile, ...(args.copiedFrom ? [args.copiedFrom.file] : [])];
      return project.whilePlain(files, () => service.getPasteEdits(args, formatOptions));
    },
  };
};
