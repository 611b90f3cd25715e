// The tsserver plugin. It shows the editor's own TypeScript each query as its checked chain, and maps the answers back.
// TypeScript then speaks for the code around queries, holes included, and is silent in their text, which is the server's.
import { completions } from "./features/completions.js";
import { decorations } from "./features/decorations.js";
import { diagnostics } from "./features/diagnostics.js";
import { navigation } from "./features/navigation.js";
import { plainText } from "./features/plain-text.js";
import { rewrites } from "./features/rewrites.js";
import { ShownProject } from "./shown-project.js";
import { announce, isAnnounced } from "./status.js";
import type { Service, ts, TypeScript } from "./typescript.js";

const FEATURES = [diagnostics, navigation, completions, decorations, rewrites, plainText];

export default function plugin({ typescript }: { typescript: TypeScript }): ts.server.PluginModule {
  return {
    create(info) {
      // The extension and a tsconfig.json may both name the plugin, and a reloaded config loads it again.
      if (isAnnounced(info.project)) return info.languageService;
      const project = new ShownProject(typescript, info);
      announce(info, () => project.isSound);
      const overrides: Partial<Service> = Object.assign({}, ...FEATURES.map((feature) => feature(project)));
      // Another plugin's service may be a proxy, with no keys of its own.
      return new Proxy(info.languageService, {
        get: (service, key: keyof Service & keyof ts.LanguageService) =>
          service[key] && (overrides[key] ?? service[key]),
        set: (_, key, value) => Reflect.set(overrides, key, value),
      });
    },
  };
}
