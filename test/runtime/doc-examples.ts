import { readFileSync } from "node:fs";

export interface Example {
  readonly file: string;
  /** The name of what the comment documents. */
  readonly subject: string;
  readonly code: string;
  readonly result: string;
}

const read = (file: string) => readFileSync(new URL(`../../${file}`, import.meta.url), "utf8");

const inComments = ["query.ts", "async/query.ts", "sources.ts", "tag/linq.ts", "pages/index.ts"].flatMap((file) =>
  [
    ...read(`runtime/${file}`).matchAll(
      /\/\*\*((?:(?!\*\/)[^])*)\*\/\s*(?:export (?:async )?\w+ |async |readonly )?(\w*)/g,
    ),
  ].flatMap(([, comment, subject]) =>
    [...comment.matchAll(/@example\s+\* (.*)/g)].map(([, line]) => {
      const [code, result] = line.split(" // ");
      return { file, subject, code, result };
    }),
  ),
);

const inManual = [...read("docs/operators.md").matchAll(/^(\S.*); \/\/ (.*)$/gm)].map(([, code, result]) => ({
  file: "docs/operators.md",
  subject: code,
  code,
  result,
}));

/** Each `code // result` line of the doc comments and of the manual. */
export const examples: readonly Example[] = [...inComments, ...inManual];
export const manual = read("docs/operators.md");
