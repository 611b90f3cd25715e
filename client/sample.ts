// The walkthrough's sample: a small project, copied to where it can be edited.
import { type ExtensionContext, Uri, window, workspace } from "vscode";

/** The library is copied beside it, so that its import resolves and it runs with nothing installed. */
export async function openSample({ extensionUri, globalStorageUri, extension }: ExtensionContext): Promise<void> {
  // The storage's own scheme is not one that TypeScript serves.
  const folder = Uri.joinPath(Uri.file(globalStorageUri.fsPath), `sample-${extension.packageJSON.version}`);
  const report = Uri.joinPath(folder, "report.ts");
  const exists = await workspace.fs.stat(report).then(Boolean, () => false);
  if (!exists) {
    await workspace.fs.copy(Uri.joinPath(extensionUri, "walkthrough/sample"), folder, { overwrite: true });
    const library = Uri.joinPath(folder, "node_modules/linqua");
    for (const path of ["dist/types", "dist/library", "dist/index.js", "dist/index.d.ts", "dist/index.cjs"])
      await workspace.fs.copy(Uri.joinPath(extensionUri, path), Uri.joinPath(library, path));
    const { name, version, type, types, exports } = extension.packageJSON;
    const manifest = JSON.stringify({ name, version, type, types, exports: { ".": exports["."] } });
    await workspace.fs.writeFile(Uri.joinPath(library, "package.json"), Buffer.from(manifest));
  }
  await window.showTextDocument(report, { preview: false });
}
