// Reads a model from its type, which is all literals, so that none of the workspace's code has to run.
import { parseExpression } from "@babel/parser";
import type { Node, TSAsExpression } from "@babel/types";
import type { Type } from "typescript/async";
import {
  checkModel,
  ModelError,
  tableOf,
  type Model,
  type ModelTable,
  type RoutineDefinition,
  type TableDefinition,
} from "../../sql/model.js";
import type { TypedFile } from "../typed/typed-file.js";

/** What has been read of each model's type, for all the queries of a file. */
const parts = new WeakMap<Type, Map<string, Promise<unknown>>>();

async function unlessUnreadable<Result>(read: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof ModelError) return undefined;
    throw error;
  }
}

/** The part of a model that one query can reach. A database may have hundreds of tables. */
export class ModelReader {
  /** The associations that were left out of the tables that it has read. */
  readonly omitted = new Set<string>();
  private readonly definitions = new Map<string, Promise<TableDefinition>>();
  private readonly tables: Record<string, TableDefinition> = {};
  private readonly routines: Record<string, RoutineDefinition> = {};
  private model: Promise<Model> | undefined;

  /** `words` are the names of members that the query has. No other association can be followed. */
  constructor(
    private readonly type: Type,
    private readonly words: ReadonlySet<unknown>,
    private readonly typed: TypedFile,
  ) {}

  /** Undefined if the type is not that of a model which this release can read. */
  table(name: string): Promise<ModelTable | undefined> {
    return unlessUnreadable(async () => tableOf(await this.reaching(name), name));
  }

  /** The model, with one more of its routines. */
  withRoutine(name: string): Promise<Model | undefined> {
    return unlessUnreadable(async () => {
      const routine = (await this.read("routines", name)) as RoutineDefinition | undefined;
      if (!routine) throw new ModelError(`it has no routine '${name}'.`);
      const model = await this.reaching(routine.table);
      this.routines[name] ??= routine;
      return model;
    });
  }

  private async reaching(name: string | undefined): Promise<Model> {
    const model = await (this.model ??= this.readSettings());
    const reached = new Set(name === undefined ? [] : [name]);
    for (const next of reached) {
      const { associations = {} } = await this.definition(next);
      for (const { table, through } of Object.values(associations)) reached.add(table).add(through?.table ?? table);
    }
    const tables = Object.fromEntries([...reached].map((key) => [key, this.tables[key]!]));
    checkModel({ ...model, tables, routines: {} });
    return model;
  }

  private async readSettings(): Promise<Model> {
    const [version, dialect, caseCollation] = await Promise.all(
      ["version", "dialect", "caseCollation"].map((key) => this.read(key)),
    );
    return { version, dialect, caseCollation, tables: this.tables, routines: this.routines } as Model;
  }

  private definition(name: string): Promise<TableDefinition> {
    const read = async (): Promise<TableDefinition> => {
      const whole = (await this.read("tables", name)) as TableDefinition | undefined;
      if (!whole?.columns) throw new ModelError(`it has no table '${name}'.`);
      const named = Object.entries(whole.associations ?? {}).filter(([association]) => this.words.has(association));
      for (const association of Object.keys(whole.associations ?? {}))
        if (!this.words.has(association)) this.omitted.add(association);
      return (this.tables[name] = { ...whole, associations: Object.fromEntries(named) });
    };
    if (!this.definitions.has(name)) this.definitions.set(name, read());
    return this.definitions.get(name)!;
  }

  private read(...path: string[]): Promise<unknown> {
    const known = parts.get(this.type) ?? parts.set(this.type, new Map()).get(this.type)!;
    const key = JSON.stringify(path);
    if (!known.has(key)) known.set(key, this.readAfresh(path));
    return known.get(key)!;
  }

  private async readAfresh(path: readonly string[]): Promise<unknown> {
    let type: Type | undefined = this.type;
    for (const key of path) type &&= await this.typed.checker.getTypeOfPropertyOfType(type, key);
    if (!type) return undefined;
    const cast = parseExpression(`0 as ${await this.typed.describe(type)}`, { plugins: ["typescript"] });
    return valueOf((cast as TSAsExpression).typeAnnotation);
  }
}

function valueOf(node: Node): unknown {
  switch (node.type) {
    case "TSTypeLiteral":
      return Object.fromEntries(node.members.map(valueOf) as [string, unknown][]);
    case "TSPropertySignature":
      return [valueOf(node.key), valueOf(node.typeAnnotation!)];
    case "TSTupleType":
      return node.elementTypes.map(valueOf);
    case "TSTypeAnnotation":
    case "TSTypeOperator":
      return valueOf(node.typeAnnotation);
    case "TSLiteralType":
      return valueOf(node.literal);
    case "Identifier":
      return node.name;
    case "StringLiteral":
    case "NumericLiteral":
    case "BooleanLiteral":
      return node.value;
    default:
      throw new ModelError("its type is not all literals.");
  }
}
