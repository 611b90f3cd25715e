import { join } from "node:path";
import { downloadAndUnzipVSCode, runTests, runVSCodeCommand } from "@vscode/test-electron";
import { cacheFolder, createProfile, installedExtension, type Session } from "./session.js";

const download = { cachePath: join(cacheFolder, "desktop") };

export function downloadDesktop(): Promise<string> {
  return downloadAndUnzipVSCode(download);
}

export async function testOnDesktop(session: Session, tests: string): Promise<boolean> {
  const profile = createProfile(session);
  await runVSCodeCommand([...profile, "--install-extension", session.vsix], download);
  return runTests({
    ...download,
    extensionDevelopmentPath: installedExtension(session),
    extensionTestsPath: tests,
    launchArgs: [session.workspace, ...profile],
  }).then(
    () => true,
    (error: unknown) => {
      console.error(String(error));
      return false;
    },
  );
}
