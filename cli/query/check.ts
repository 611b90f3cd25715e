// Checks the query as `linqua check` would, in a project that is made for it and removed again.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { canonicalPath } from "../../compiler/modules/paths.js";
import { shifted } from "../../compiler/source/spans.js";
import type { Problem } from "../../server/checks/problem.js";
import { BUNDLED_DECLARATIONS } from "../../server/engine/installation.js";
import { Files } from "../../server/workspace/files.js";
import { checkProjects } from "../check-projects.js";
import { CommandError } from "../command.js";
import { withEngine } from "../engine.js";
import { withAdvice } from "./advice.js";
import type { Source } from "./sources.js";
import type { QueryText, Tag } from "./text.js";

export interface Setting {
  readonly tag: Tag;
  readonly sources: readonly Source[];
  /** The names of all the sources, those that the query does not use too. */
  readonly known: readonly string[];
  /** The declarations of a database's model. */
  readonly model: string | undefined;
}

const PACKAGE_FOLDER = resolve(BUNDLED_DECLARATIONS, "../../..");
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const CONFIG = {
  compilerOptions: { strict: true, module: "nodenext", lib: ["es2023"], types: [], skipLibCheck: true, noEmit: true },
  files: ["query.mts"],
};
/** These are about the code around a query, and here there is none. */
const SETTINGS = { warnings: { "query-only-import": "off", "dropped-query": "off", "shadowed-global": "off" } };

/** The errors and warnings, at offsets of the template's text. */
export async function checkQuery(text: QueryText, { tag, sources, known, model }: Setting): Promise<Problem[]> {
  const head = [
    'import { linq as linq$ } from "linqua";',
    ...sources.map(({ name, type }) => `declare const ${name}: ${type};`),
    `export default linq$.${tag}\``,
  ].join("\n");
  const contents = {
    "package.json": JSON.stringify({ type: "module" }),
    "tsconfig.json": JSON.stringify(CONFIG),
    "linqua.json": JSON.stringify(SETTINGS),
    "model.d.ts": model ?? "",
    "query.mts": `${head}${text.template}\`;\n`,
  };
  return inProject(contents, (folder) =>
    withEngine(async (api) => {
      const files = new Files({ redirectImports: false, thorough: true });
      const { findings, typed } = await checkProjects(api, files, canonicalPath(join(folder, "tsconfig.json")));
      const [file] = typed;
      const isInQuery = ({ problem, file: at }: (typeof findings)[number]): boolean =>
        at?.path === file?.checked.source.path && problem.end >= head.length;
      const stray = findings.find((it) => it.problem.severity === "error" && !isInQuery(it));
      if (stray || !file) throw new CommandError(`The query cannot be checked. ${stray?.problem.message ?? ""}`);
      const problems = findings
        .filter((it) => isInQuery(it) && ["error", "warning"].includes(it.problem.severity))
        .map(({ problem }) => withAdvice(problem, file, known));
      return (await Promise.all(problems)).map((problem) => ({ ...problem, ...shifted(problem, -head.length) }));
    }),
  );
}

async function inProject<Result>(
  contents: Readonly<Record<string, string>>,
  use: (folder: string) => Promise<Result>,
): Promise<Result> {
  let folder: string;
  try {
    folder = realpathSync(mkdtempSync(join(tmpdir(), "linqua-query-")));
  } catch (error) {
    throw new CommandError(`Checking the query needs a temporary folder. ${(error as Error).message}`);
  }
  const remove = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupted);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  const interrupted = (signal: NodeJS.Signals): void => {
    remove();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupted);
  try {
    for (const [name, content] of Object.entries(contents)) writeFileSync(join(folder, name), content);
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(PACKAGE_FOLDER, join(folder, "node_modules", "linqua"), "junction");
    return await use(folder);
  } finally {
    remove();
  }
}
