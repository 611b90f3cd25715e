// Answers the extension's question whether the plugin serves a file. Where it does not, the server speaks instead.
import type { ts } from "./typescript.js";

/** VS Code passes on another extension's request only if its name starts with an underscore. */
const REQUEST = "_linqua:serves";
/** Registered, since two copies of the plugin can be loaded into one process. */
const SERVES = Symbol.for("linqua.serves");
const ANSWERS = Symbol.for("linqua.answers");

type Marked<T> = T & { [SERVES]?: () => boolean; [ANSWERS]?: true };

export function isAnnounced(project: Marked<ts.server.Project>): boolean {
  return project[SERVES] !== undefined;
}

export function announce(info: ts.server.PluginCreateInfo, serves: () => boolean): void {
  const project: Marked<ts.server.Project> = info.project;
  const session: Marked<ts.server.Session> | undefined = info.session;
  project[SERVES] = serves;
  if (!session || session[ANSWERS]) return;
  session[ANSWERS] = true;
  const { projectService } = project;
  session.addProtocolHandler(REQUEST, (request) => {
    const script = request.arguments?.file && projectService.getScriptInfo(request.arguments.file);
    const owner: Marked<ts.server.Project> | undefined =
      script?.isScriptOpen() && projectService.getDefaultProjectForFile(script.fileName, true);
    // No answer means that the editor has yet to open the file here.
    return { response: { serves: owner ? (owner[SERVES]?.() ?? false) : undefined }, responseRequired: true };
  });
}
