import type { SqlStatement } from "../../runtime/index.js";
import { CommandError } from "../command.js";
import { scaffoldSettingsFor } from "../scaffold-settings.js";
import type { Progress } from "./progress.js";
import { usable, type Source } from "./sources.js";
import { toJson } from "./values.js";

export interface Database {
  readonly tables: readonly Source[];
  /** The model's types. */
  readonly declarations: string;
  /** A statement, with its parameters in comments. */
  describe(statement: SqlStatement): Promise<string>;
  close(): Promise<void>;
}

/** Opens it read-only, with the model that `linqua scaffold` would write in this folder. */
export async function openDatabase(url: string, progress: Progress): Promise<Database> {
  progress.show("Reading the database's tables");
  const { connectWithoutModel } = await import("../../sql/scaffold/live.js");
  const { toDeclarations } = await import("../../sql/scaffold/index.js");
  const { db, model, warnings } = await connectWithoutModel(url, scaffoldSettingsFor([process.cwd()])).catch(
    (error: Error) => {
      throw new CommandError(error.message);
    },
  );
  for (const warning of warnings) progress.say(`warning: ${warning}`);
  const members = [...Object.keys(model.tables), ...(model.routines ? ["$functions"] : [])];
  return {
    tables: members.map((member) => ({
      name: usable(member),
      type: `import("./model.js").Database[${JSON.stringify(member)}]`,
      load: async () => db[member],
    })),
    declarations: toDeclarations(model),
    async describe({ sql, parameters }) {
      const shown = process.stdout.isTTY
        ? (await import("../../server/sql/format.js")).formatSql(sql, model.dialect)
        : sql;
      const spelt = (value: unknown): string => (typeof value === "bigint" ? String(value) : toJson(value));
      return [shown, ...parameters.map((value, index) => `-- parameter ${index + 1}: ${spelt(value)}`)].join("\n");
    },
    close: () => db.close(),
  };
}
