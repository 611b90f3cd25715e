// A query becomes `query((source0, where1, …) => plan, <source>, (c) => <condition>, …)`. What the user wrote is all
// in the arguments, in written order and in its own scope. The plan is all generated, and the engine inlines the
// small functions into its loops.
import type { AnalyzedQuery, Hole, Node, Query } from "../../grammar/index.js";
import type { Code } from "../code.js";
import { copyNode } from "../query-text.js";
import { Parts, type Part } from "./parts.js";
import { writePlan } from "./plan.js";

/** Takes code out to scripts of its own, so that traces can lead to a clause where there is no source map. */
export interface Lifter {
  /** What stands for a plan, which sees nothing but the runtime. */
  plan(code: string): Code;
  /** What stands for an argument of the outermost query, which sees only the runtime and the holes. */
  part(part: Part): Code;
  /** Stands, where a line may be broken, before the code for what is written at this offset. */
  place(offset: number): Code;
}

export interface TranslatorOptions {
  readonly offset: number;
  readonly runtime: string;
  readonly debug?: boolean;
  readonly lifter?: Lifter;
  /** The start of names that are free for parameters beside the user's own. */
  readonly freeName: string;
  holeName(hole: Hole): string;
}

export class Translator {
  constructor(
    readonly analyzed: AnalyzedQuery,
    readonly options: TranslatorOptions,
  ) {}

  translate(query: Query, async: boolean): Code {
    const { runtime, lifter } = this.options;
    const parts = new Parts(this, query, async);
    const body = writePlan(query, parts);
    const plan = `(${parts.names.join(", ")}) => ${body}`;
    const isLifted = lifter && query === this.analyzed.tree;
    const values = parts.all.map((part) => [",\n", isLifted ? lifter.part(part) : part.code]);
    return [`${runtime}.${async ? "asyncQuery" : "query"}(`, lifter ? lifter.plan(plan) : plan, values, ")"];
  }

  /** `moved` has the code to stand for nodes that are copied elsewhere. */
  copy(node: Node, moved?: ReadonlyMap<Node, Code>): Code {
    return copyNode(node, this.analyzed, this.options.offset, {
      hole: (hole) => ` ${this.options.holeName(hole)} `,
      query: (nested) => [" ", this.translate(nested, false)],
      other: (inner) => moved?.get(inner),
    });
  }
}
