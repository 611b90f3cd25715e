// The declarations in dist/types are CommonJS. Each entry gets a file that gives them to `import` as an ES module's,
// so that both ways of loading it see the same classes.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";

const root = new URL("../..", import.meta.url);
const { exports } = JSON.parse(readFileSync(new URL("package.json", root), "utf8")) as {
  exports: Record<string, Partial<Record<"import" | "require", { types?: string }>>>;
};

for (const entry of Object.values(exports)) {
  const [file, declarations] = [entry.import?.types, entry.require?.types];
  if (!file || !declarations?.startsWith("./dist/types/")) continue;
  const specifier = posix.relative(posix.dirname(file), declarations).replace(/\.d\.ts$/, ".js");
  mkdirSync(new URL(posix.dirname(file), root), { recursive: true });
  writeFileSync(new URL(file, root), `export * from "./${specifier}";\n`);
}
