import { frameHolding } from "../../connection/frames.js";
import type { ModelTable } from "../../model.js";
import type { RowTracker } from "../../recipe.js";
import { throwIfAny, type ValidationIssue } from "../errors.js";
import { writeByRules, type Written } from "../rules.js";
import { propertyOf, type Store } from "../store.js";
import type { TableWriter } from "../table-writer.js";
import { kindOf } from "../validation.js";
import { isObject, isSame, keyOf, Pending, valueIn, withBigInts, type Values } from "../values.js";
import { Survey } from "./changes.js";
import { stepsOf } from "./dependencies.js";
import { Entries, load, membersOf, newEntry, snapshotOf, type Entry } from "./entries.js";
import { Links } from "./links.js";
import { batchesOf } from "./order.js";
import { relink, settleSubmit, take, undoLinks } from "./settle.js";
import { exactKey, inexactParts, Twins } from "./twins.js";
import { writeChanges, type Outcome } from "./write.js";

/** `WorkMembers` and `TrackedTable` document the methods. */
export class UnitOfWork implements RowTracker {
  private readonly entries = new Entries();
  private readonly twins = new Twins();
  readonly extraColumns = exactKey;
  /** The last submit or refresh, while any is under way. */
  private last: Promise<unknown> | undefined;
  /** Set from a commit until its rows are tracked. A read that saw them sooner would make a second object of each. */
  committing: Promise<void> | undefined;

  constructor(private readonly store: Store) {}

  adopt(table: ModelTable, row: object, exact: unknown[], included: readonly string[], read: object): object {
    const property = propertyOf(this.store.model, table.definition);
    if (property === undefined) return row;
    const entry = this.entries.adopt(this.store.writer(property), row);
    if (inexactParts(table).length > 0) this.twins.refuse(entry, row, exact, read);
    for (const name of included) load(entry, name, (row as Values)[name]);
    return entry.row;
  }

  add(writer: TableWriter, row: unknown): Values {
    const known = this.entryOf(writer, row, "add");
    if (known) known.isRemoved = false;
    return (known ?? this.entries.add(newEntry(writer, writable(row as Values)))).row;
  }

  remove(writer: TableWriter, row: unknown): void {
    const reached = (): Entry | undefined =>
      new Links(this.store, this.entries).entries.find((it) => it.row === row && it.writer === writer);
    const entry = this.entryOf(writer, row, "remove") ?? reached();
    if (!entry)
      throw new TypeError(
        `'remove' needs a row that this unit of work tracks. Read it through the unit of work, or 'attach' it.`,
      );
    if (!this.entries.of(row)) this.entries.add(entry);
    entry.isRemoved = true;
  }

  attach(writer: TableWriter, edited: unknown, original: unknown): Values {
    const same = this.entryOf(writer, edited, "attach");
    if (!isObject(original))
      throw new TypeError(`'attach' needs the row as it was read, after the edited one, but got ${kindOf(original)}.`);
    throwIfAny(faultsOfOriginal(writer, original));
    const before = restored(writer, snapshotOf(writer, original));
    const known = same ?? this.entries.withKeyOf(writer, before);
    if (!known) {
      const entry = this.entries.add(newEntry(writer, restored(writer, writable(edited as Values)), before));
      // The rows of its associations are not new, and are not attached along with it.
      const names = Object.keys(writer.definition.associations ?? {}).filter(
        (name) => valueIn(entry.row, name) !== undefined,
      );
      entry.loaded = new Map(names.map((name) => [name, [...membersOf(entry.row[name])]]));
      return entry.row;
    }

    const read = known.original;
    const isEdited = (name: string): boolean => !isSame(read![name], valueIn(known.row, name));
    const agrees = read && writer.names.every((name) => before[name] === undefined || isSame(read[name], before[name]));
    if (
      !read ||
      keyOf(read, writer.key) !== keyOf(before, writer.key) ||
      (!agrees && !same && writer.names.some(isEdited))
    )
      throw new TypeError(
        "'attach' was given a row that this unit of work has changes for, from another reading of it. Submit those first.",
      );
    const after = Object.fromEntries(
      writer.names.map((name) => [name, before[name] === undefined ? read[name] : before[name]]),
    );
    take(known, after, (name) => !same && !isEdited(name));
    for (const [name, value] of same ? [] : Object.entries(restored(writer, { ...(edited as Values) }))) {
      const isAssociation = Object.hasOwn(writer.definition.associations ?? {}, name);
      if (!isAssociation && value !== undefined && !isSame(before[name], value)) known.row[name] = value;
    }
    relink(this.store.model, this.entries, [{ entry: known, before: read, after }], []);
    return known.row;
  }

  changes(): { added: Values[]; changed: Values[]; removed: Values[] } {
    const { changes } = new Survey(this.store, this.entries);
    const rows = (wanted: string): Values[] =>
      changes.filter(({ action }) => action === wanted).map(({ entry }) => entry.row);
    return { added: rows("insert"), changed: rows("update"), removed: rows("delete") };
  }

  submit(): Promise<void> {
    return this.inTurn(async () => {
      const { store, entries } = this;
      const survey = new Survey(store, entries);
      const writers = new Set(survey.changes.map(({ entry }) => entry.writer));
      for (const writer of writers) writer.requireWritable();
      throwIfAny(survey.issues);
      const batches = batchesOf(stepsOf(survey, store.model), store.model);
      const written = (valuesOf: (change: Survey["changes"][number]) => Values): Written[] =>
        survey.changes.map((change) => ({
          writer: change.entry.writer,
          action: change.action,
          row: change.entry.row,
          values: valuesOf(change),
        }));

      let done: (() => void) | undefined;
      const letReadsOn = (): void => {
        this.committing = undefined;
        done?.();
      };
      try {
        const outcome: Outcome =
          batches.length === 0
            ? { stored: new Map(), gone: new Set(), rekeyed: new Map() }
            : await writeByRules(store, {
                writers,
                write: (session) => writeChanges(store, session, entries, survey.changes, batches),
                written: ({ stored }) => written(({ entry }) => stored.get(entry)!),
                intended: () => written(({ before, values }) => withoutPending({ ...before, ...values })),
                onCommit: () => void (this.committing = new Promise((resolve) => (done = resolve))),
                onFailure: letReadsOn,
                waiter: this,
              });
        settleSubmit(store.model, entries, survey, outcome);
      } finally {
        letReadsOn();
      }
    });
  }

  refresh(row: unknown, mode: unknown): Promise<void> {
    return this.inTurn(async () => {
      if (mode !== "keepChanges" && mode !== "overwrite")
        throw new TypeError(`'$refresh' needs "keepChanges" or "overwrite" after the row.`);
      const { store, entries } = this;
      const entry = entries.of(row);
      if (!entry?.original || keyOf(entry.original, entry.writer.key) === undefined)
        throw new TypeError("'$refresh' needs a row with a primary key that this unit of work has read or written.");
      const [after] = await entry.writer.find(store.session, [entry.original]);
      const before = entry.original;
      if (after && mode === "overwrite") {
        undoLinks(entry, new Links(store, entries));
        entry.isRemoved = false;
      }
      if (after) take(entry, after, (name, value) => mode === "overwrite" || isSame(before[name], value));
      relink(store.model, entries, [{ entry, before, after }], after ? [] : [entry]);
    });
  }

  /** With nothing under way the task starts at once, so a submit writes the objects as they are when it is called. */
  private inTurn(task: () => Promise<void>): Promise<void> {
    if (frameHolding(this))
      return Promise.reject(
        new Error("A rule cannot call '$submit' or '$refresh' of the unit of work that it is judging."),
      );
    const result = (this.last ? this.last.then(task) : task()).finally(() => {
      if (this.last === last) this.last = undefined;
    });
    const last = (this.last = result.catch(() => {}));
    // A promise of its own, so that a failure which no one awaits is still reported.
    return result.then();
  }

  private entryOf(writer: TableWriter, row: unknown, method: string): Entry | undefined {
    writer.requireWritable();
    if (!isObject(row) || row instanceof Promise)
      throw new TypeError(`'${method}' needs one row, but got ${kindOf(row)}.`);
    const entry = this.entries.of(row);
    if (entry && entry.writer !== writer)
      throw new TypeError(`'${method}' of '${writer.property}' was given a row of '${entry.writer.property}'.`);
    return entry;
  }
}

/** Generated values must be put on it. */
const writable = (row: Values): Values => (Object.isExtensible(row) ? row : { ...row });

/** Puts bigints back where numbers stand for them, so that the row compares equal with one that is read. */
function restored(writer: TableWriter, row: Values): Values {
  for (const name of writer.names) {
    const value = withBigInts(valueIn(row, name), writer.column(name));
    if (!Object.is(value, valueIn(row, name))) Reflect.set(row, name, value);
  }
  return row;
}

const withoutPending = (values: Values): Values =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => !(value instanceof Pending)));

/** A date that has been through JSON would otherwise be reported as someone else's change. */
function faultsOfOriginal(writer: TableWriter, original: Values): ValidationIssue[] {
  const { version } = writer.definition;
  const needed = version === undefined ? writer.names : [...writer.key, version];
  return writer.names.flatMap((name) => {
    const value = valueIn(original, name);
    if (value === undefined)
      return needed.includes(name)
        ? writer.issue(original, name, "The original lacks it, so a conflict could not be told.")
        : [];
    const refusal = value === null ? undefined : writer.refusalOf(name, value, true);
    return refusal ? writer.issue(original, name, `In the original: ${refusal}`) : [];
  });
}
