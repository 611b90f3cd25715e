import { dirname } from "node:path";
import { SCRIPT_EXTENSION } from "../../compiler/source/dialect.js";
import type { Engine } from "../engine/engine.js";
import { translatedConfigs } from "./configs.js";
import type { Files } from "./files.js";

/** Between these, what is waiting to be written to the engine goes out. */
const FILES_AT_A_TIME = 10;

/**
 * The engine takes about as long to load a project, and to open its files, as it takes to translate their queries. So
 * it is given each file as it is first, and the two work at the same time.
 */
export async function startEngine(engine: Engine, files: Files, path: string): Promise<void> {
  const { resolver } = files;
  const showAsItIs = (script: string): void => engine.show(script, files.source(script)?.text ?? "");
  for (const [config, { text }] of translatedConfigs(resolver.configsFor(dirname(path)), resolver))
    engine.show(config, text);
  showAsItIs(path);
  await engine.warmUp();

  const likely = [...files.reachedFrom([path])].filter((it) => SCRIPT_EXTENSION.test(it) && files.mayHaveQueries(it));
  likely.forEach(showAsItIs);
  for (const [index, script] of likely.entries()) {
    // Without one, the server has been shut down or has failed to start it.
    if (!engine.isRunning) return;
    if (index % FILES_AT_A_TIME === 0) await engine.warmUp();
    const checked = files.withQueries(script);
    if (checked) engine.show(script, checked.text);
  }
}
