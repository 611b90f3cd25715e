import { connectModel } from "../connect.js";
import { readModel, type Scaffolded } from "./index.js";
import type { ScaffoldSettings } from "./settings.js";

/** Opens a database for reading only, with a model that exists only in memory. The caller must close `db`. */
export async function connectWithoutModel(url: string, settings?: ScaffoldSettings): Promise<Scaffolded & { db: any }> {
  const scaffolded = await readModel(url, [], { settings });
  return { ...scaffolded, db: await connectModel(scaffolded.model, url, { readOnly: true }) };
}
