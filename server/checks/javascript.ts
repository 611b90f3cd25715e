import type { TypedFile } from "../typed/typed-file.js";

/** Whether the project asks for its JavaScript to be checked. Queries in JavaScript are checked either way. */
export function checksJavaScript({ project }: TypedFile): boolean {
  return project.program.getCompilerOptions().checkJs === true;
}
