// What the editor's own TypeScript knows without the plugin, which the server need not repeat.
import { TypeFlags, type Snapshot } from "typescript/async";
import { createFileSystemLayer } from "typescript/fs";
import { CheckedFile } from "../../compiler/checked-file.js";
import type { Span } from "../../grammar/index.js";
import { TypedFile } from "../typed/typed-file.js";
import type { Workspace } from "./workspace.js";

export class PlainTypeScript {
  private untypedMember: { readonly place: readonly string[]; readonly answer: Promise<boolean> } | undefined;

  constructor(private readonly workspace: Workspace) {}

  /** The requests that `send` makes at once are answered as plain TypeScript would, with no query translated. */
  during<Result>(send: () => Result): Result {
    const translated = this.workspace.translatedFiles();
    for (const file of translated) this.workspace.engine.show(file.path, plainTextOf(file));
    try {
      return send();
    } finally {
      for (const { path, text } of translated) this.workspace.engine.show(path, text);
    }
  }

  /** Lends out the types of a file as plain TypeScript has them, and as they really are. */
  withTypes<Result>(
    checked: CheckedFile,
    use: (plain: TypedFile, typed: TypedFile) => Promise<Result>,
  ): Promise<Result> {
    const { path, source } = checked;
    const originals = this.workspace.translatedFiles().map((file) => [file.path, plainTextOf(file)] as const);
    // Putting back several files rebuilds the program. So that is done once for a run of edits to one file.
    const key = this.workspace.keyBesideEditsTo(source.path);
    return this.workspace.engine.withSnapshot(path, async (snapshot, snapshots) => {
      const typed = await TypedFile.in(snapshot, checked);
      const { id } = typed.project;
      const putBack = (): Promise<Snapshot> =>
        snapshot.update({
          fileSystem: createFileSystemLayer(originals),
          fileNotifications: { changed: originals.map(([changed]) => changed) },
          ensurePrograms: [id],
        });
      const plain = new CheckedFile(source, []);
      return snapshots.keep(`${key} ${id}`, putBack, (base) =>
        new TypedFile(base, base.getProject(id)!, plain).supposing(plain, (it) => use(it, typed)),
      );
    });
  }

  /**
   * Whether `name` is that of a member of what plain TypeScript takes for `any`, and so has nothing to say of. Typing
   * the name cannot change that, so it is asked only once.
   */
  isUntypedMember(checked: CheckedFile, name: Span): Promise<boolean> {
    const { path, text } = checked.source;
    const dot = /(?<=[\w$])\??\.$/.exec(text.slice(Math.max(0, name.start - 3), name.start))?.[0];
    if (dot === undefined || !/^[\w$]+$/.test(text.slice(name.start, name.end))) return Promise.resolve(false);
    const place = [this.workspace.keyBesideEditsTo(path), text.slice(0, name.start), text.slice(name.end)];
    if (this.untypedMember?.place.every((part, index) => part === place[index])) return this.untypedMember.answer;
    const answer = this.withTypes(checked, async (plain) => {
      const [type] = await plain.typesOfNames([name.start - dot.length - 1]);
      return type !== undefined && (type.flags & TypeFlags.Any) !== 0 && !type.isErrorType();
    }).catch(() => false);
    this.untypedMember = { place, answer };
    return answer;
  }
}

function plainTextOf({ source }: CheckedFile): string {
  return new CheckedFile(source, []).text;
}
