import type { ModuleHost } from "../source/exports.js";
import { SourceFile } from "../source/source-file.js";
import { readText } from "./encoding.js";
import { ModuleResolver } from "./resolver.js";

/** The files on disk as they were when first read. Make a new one to see changes. */
export class DiskHost implements ModuleHost {
  readonly resolver = new ModuleResolver();
  private readonly files = new Map<string, SourceFile | undefined>();

  load(specifier: string, importer: string): SourceFile | undefined {
    const path = this.resolver.resolve(specifier, importer);
    return path === undefined ? undefined : this.read(path);
  }

  read(path: string): SourceFile | undefined {
    if (!this.files.has(path)) {
      const text = readText(path);
      this.files.set(path, text === undefined ? undefined : new SourceFile(path, text));
    }
    return this.files.get(path);
  }
}
