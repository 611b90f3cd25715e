import type { FileWithQueries } from "../../compiler/refactor/names-to-holes.js";
import type { Cleared } from "../../compiler/chain/probes.js";
import type { Template } from "../../compiler/templates.js";
import { walk, type Edit, type Fix, type Query, type Span } from "../../grammar/index.js";
import type { Problem, Severity } from "../checks/problem.js";
import type { WithTypes } from "../typed/typed-file.js";

export interface WarningContext extends FileWithQueries {
  /** Those of `templates` that have no error. */
  readonly sound: readonly Template[];
  /** Whether the file's ordinary code may have chains or writes on a database. */
  readonly usesDatabase: boolean;
  /** The conditions and keys whose types need not be asked for. */
  readonly cleared: Cleared;
  readonly withTypes: WithTypes;
}

/** At offsets of the file. */
export interface Finding extends Span, Pick<Problem, "message" | "hint" | "tag"> {
  /** Worked out only when it is asked for. Undefined where no fix would keep the meaning. */
  readonly fix?: () => Fix | undefined;
}

export interface Warning {
  /** Like `name`, it never changes. */
  readonly code: string;
  /** Its key in linqua.json. */
  readonly name: string;
  readonly severity: Exclude<Severity, "error"> | "off";
  /** Runs on every keystroke, so it asks for types, or parses the file, only once the syntax shows a candidate. */
  find(context: WarningContext): readonly Finding[] | Promise<readonly Finding[]>;
}

export function fixOf(title: string, edits: readonly Edit[] | undefined): Fix | undefined {
  return edits?.length ? { title, edits } : undefined;
}

/** A template's query, and those nested in it. */
export function queriesIn({ query }: Template): Query[] {
  const queries: Query[] = [];
  walk(query.tree, (node) => void (node.kind === "Query" && queries.push(node)));
  return queries;
}
