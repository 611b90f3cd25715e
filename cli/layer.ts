// The texts that the engine of a command is to see in place of the files on disk.
import type { Snapshot } from "typescript/async";
import { canonicalPath, isFile, isInstalled } from "../compiler/modules/paths.js";
import type { ProjectConfig } from "../compiler/modules/tsconfig.js";
import { COMPONENT_EXTENSION, isSourcePath } from "../compiler/source/components.js";
import { tagsByType } from "../server/checks/tag-types.js";
import { TypedFile } from "../server/typed/typed-file.js";
import { projectOf } from "../server/workspace/components.js";
import { translatedConfigs } from "../server/workspace/configs.js";
import type { Files } from "../server/workspace/files.js";

export class Layer {
  private readonly added = new Set<string>();
  private readonly components = new Map<ProjectConfig, string[]>();
  private readonly unidentified = new Set<string>();
  private readonly unsent = new Set<string>();
  private readonly sent = new Map<string, string>();

  constructor(
    private readonly files: Files,
    private readonly configs: readonly ProjectConfig[],
  ) {}

  get hasChanges(): boolean {
    return this.unsent.size > 0;
  }

  /** The components that they import come with them, into `project` unless another takes them in. */
  add(names: readonly string[], project: ProjectConfig | undefined): void {
    const { files, components } = this;
    const paths = new Set(names.map((name) => files.pathOf(canonicalPath(name))));
    const ownerOf = (component: string): ProjectConfig | undefined => {
      const own = projectOf(component, files.resolver);
      return own && this.configs.includes(own) ? own : project;
    };
    for (const path of paths) {
      if (!isSourcePath(path) || isInstalled(path) || this.added.has(path)) continue;
      this.added.add(path);
      const isComponent = COMPONENT_EXTENSION.test(path);
      if (isComponent || files.withQueries(path)) this.unsent.add(path);
      if (files.straysOf(path).length > 0) this.unidentified.add(path);
      for (const imported of files.componentsImportedBy(path)) paths.add(imported);
      const script = isComponent ? files.source(path)?.scriptPath : undefined;
      const owner = script && ownerOf(path);
      if (script && owner) components.set(owner, [...(components.get(owner) ?? []), script]);
    }
  }

  async identifyTags(snapshot: Snapshot): Promise<void> {
    const { files, unidentified } = this;
    for (const path of unidentified) {
      const checked = files.checked(path)!;
      const holders = await Promise.all(
        snapshot.getProjects().map(async (it) => ((await it.program.getSourceFileMetadata(checked.path)) ? it : [])),
      );
      const [project] = holders.flat();
      const kinds = project && (await tagsByType(files.straysOf(path), new TypedFile(snapshot, project, checked)));
      if (kinds && files.setTagsByType(path, kinds)) this.unsent.add(path);
    }
    unidentified.clear();
  }

  takeChanges(): { texts: [string, string][]; changed: string[]; created: string[] } {
    const { files, sent } = this;
    const scripts = [...this.unsent].flatMap((path) => files.checked(path) ?? []);
    this.unsent.clear();
    const configs = translatedConfigs([...new Set(this.configs)], files.resolver, this.components);
    const texts = [
      ...[...configs].map(([path, { text }]): [string, string] => [path, text]),
      ...scripts.map(({ path, text }): [string, string] => [path, text]),
      ...files.replacedDeclarations(scripts),
    ].filter(([path, text]) => sent.get(path) !== text);
    const paths = texts.map(([path]) => path);
    const created = new Set(paths.filter((path) => !sent.has(path) && !isFile(path)));
    for (const [path, text] of texts) sent.set(path, text);
    return { texts, changed: paths.filter((path) => !created.has(path)), created: [...created] };
  }
}
