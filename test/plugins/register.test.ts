import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { printed } from "./project.js";
import { MALFORMED, MALFORMED_MESSAGE, projectOf, THROWING } from "./support.js";

const run = (files, main = "main.ts") => projectOf(files).node(["--import", "linqua/register", main]);
const QUERY = "console.log(linq`from n in numbers where n > 1 select n * 10`.toArray().join());";
const IMPORTING = `import { linq } from "linqua";\nconst numbers = [1, 2, 3];\n${QUERY}`;
const REQUIRING = `const { linq } = require("linqua");\nconst numbers = [1, 2, 3];\n${QUERY}`;

describe("bare names work in", () => {
  test.each([
    ["main.ts", "module", IMPORTING],
    ["main.tsx", "module", IMPORTING],
    ["main.js", "module", IMPORTING],
    ["main.mts", "commonjs", IMPORTING],
    ["main.mjs", "commonjs", IMPORTING],
    ["main.cts", "module", IMPORTING],
    ["main.cts", "module", REQUIRING],
    ["main.cjs", "module", REQUIRING],
    ["main.ts", "commonjs", IMPORTING],
    ["main.js", "commonjs", REQUIRING],
    ["main.ts", undefined, IMPORTING],
    ["main.ts", undefined, REQUIRING],
    ["main.js", undefined, IMPORTING],
    ["main.js", undefined, REQUIRING],
  ])("%s in a package of type %s (%#)", (name, type, text) => {
    const project = projectOf({ "package.json": { type }, [name]: text });
    expect(project.node(["--no-warnings", "--import", "linqua/register", name])).toEqual(printed("20,30"));
  });
});

test("an import that only a query uses survives, and one of a type does not", () => {
  const files = {
    "data.ts": "export interface Row { n: number }\nexport const rows: Row[] = [{ n: 4 }];",
    "main.ts": `import { linq } from "linqua";
      import { Row, rows } from "./data.js";
      console.log(linq\`from r in rows select (r as Row).n\`.first());`,
  };
  expect(run(files)).toEqual(printed("4"));
});

test("imports resolve as in TypeScript", () => {
  const files = {
    "base.json": { compilerOptions: { paths: { "@/*": ["./missing/*", "./src/*"] } } },
    "tsconfig.json": `{ "extends": "./base.json", /* a comment */ }`,
    "package.json": { type: "module", imports: { "#own": "./src/own.js" } },
    "src/a.ts": `export default "a";`,
    "src/a.js": `export default "stale";`,
    "src/b.mts": `export default "b";`,
    "src/c/index.ts": `export default "c";`,
    "src/d.mjs": `export default "d";`,
    "src/d.d.mts": `declare const d: string; export default d;`,
    "src/e.json": `"e"`,
    "src/own.ts": `export default "f";`,
    "src/tags.ts": `export { linq as query } from "linqua";`,
    "main.ts": `import a from "./src/a.js";
      import b from "./src/b.mjs";
      import c from "./src/c";
      import d from "@/d.mjs";
      import e from "@/e.json";
      import f from "#own";
      import { query } from "@/tags";
      console.log(query\`from x in [a, b, c, d, e, f] select x\`.toArray().join(""));`,
  };
  expect(run(files)).toEqual(printed("abcdef"));
});

test("an alias into node_modules leaves a package's entry to Node", () => {
  const files = {
    "tsconfig.json": { compilerOptions: { paths: { "*": ["./node_modules/*"] } } },
    "node_modules/other/package.json": { main: "main.js" },
    "node_modules/other/main.js": `console.log("main");`,
    "node_modules/other/index.js": `console.log("index");`,
    "main.ts": `import "other";`,
  };
  expect(run(files)).toEqual(printed("main"));
});

test("a local that hides the tag is left alone", () => {
  const main = `${IMPORTING}\n((linq) => console.log(linq\`from n\`))(String.raw);`;
  expect(run({ "main.js": main }, "main.js")).toEqual(printed("20,30\nfrom n"));
});

test("NODE_OPTIONS can name the loader, and Node's test runner uses it", () => {
  const project = projectOf({ "sum.test.ts": IMPORTING });
  const env = { ...process.env, NODE_OPTIONS: "--import linqua/register" };
  const { status, stdout } = project.node(["--test", "sum.test.ts"], { env });
  expect(stdout).toContain("20,30");
  expect(status).toBe(0);
});

test("between JavaScript files, Node's rules stand", () => {
  const { status, stderr } = run({ "a.js": "", "main.js": `import "./a";` }, "main.js");
  expect(stderr).toContain("ERR_MODULE_NOT_FOUND");
  expect(status).toBe(1);
});

test("dynamic imports and import.meta.url behave as under node", () => {
  const files = {
    "lib/where.ts": `export const url: string = import.meta.url;`,
    "main.js": `for (const version of ["?v=1", ""]) {
      const { url } = await import("./lib/" + "where.js" + version);
      console.log(url.replace(new URL(".", import.meta.url), ""));
    }`,
  };
  expect(run(files, "main.js")).toEqual(printed("lib/where.ts?v=1\nlib/where.ts"));
});

test("the tsconfig's options are honoured", () => {
  const files = {
    "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }] },
    "tsconfig.app.json": { compilerOptions: { experimentalDecorators: true, jsx: "react", jsxFactory: "h" } },
    "main.tsx": `import { linq } from "linqua";
      enum Size { Small = 1 }
      const h = (name: string, _: null, child: unknown) => name + child;
      class A { @((_: object, key: string) => console.log(key)) field = 1; }
      console.log(<b>{linq\`from n in [Size.Small] select <number>n\`.first()}</b>);`,
  };
  expect(run(files, "main.tsx")).toEqual(printed("field\nb1"));
});

describe("in a CommonJS project", () => {
  const project = {
    "package.json": {},
    "tsconfig.json": { compilerOptions: { module: "commonjs", paths: { "~/*": ["./*"] } } },
    "state.ts": `console.log("loaded"); export const numbers = [1, 2, 3]; export type Row = number;`,
    "index.ts": `export * from "./state"; export { Row } from "./state"; export default "all";`,
  };

  test("TypeScript has require, module and __dirname", () => {
    const main = `import { linq } from "linqua";
      import { numbers } from "~/index.js";
      ${QUERY}
      console.log(require.main === module, __dirname === process.cwd(), typeof require.cache);`;
    expect(run({ ...project, "main.ts": main })).toEqual(printed("loaded\n20,30\ntrue true object"));
  });

  test("a file that awaits at the top imports the others by name, and each runs once", () => {
    const main = `import all, { numbers } from "./index.js";
      import { again } from "./other.js";
      console.log(all, await numbers === again);`;
    const files = { ...project, "other.ts": `export { numbers as again } from "./state";`, "main.ts": main };
    expect(run(files)).toEqual(printed("loaded\nall true"));
  });
});

test("CommonJS can require TypeScript that is an ES module", () => {
  const files = {
    "data.ts": `export const numbers = [1, 2, 3];`,
    "query.ts": `import { linq } from "linqua";\nimport { numbers } from "./data.js";\n${QUERY}\nexport const url = import.meta.url;`,
    "main.cjs": `console.log(require("./query.js").url.endsWith("/query.ts"));`,
  };
  expect(run(files, "main.cjs")).toEqual(printed("20,30\ntrue"));
});

test("an ES module can import CommonJS with queries", () => {
  const files = {
    "a.cjs": `${REQUIRING}\nexports.a = typeof require.cache;`,
    "b.cts": `${REQUIRING}\nexports.b = "b" as string;`,
    "c.cts": `const c: string = "c";\nexport = c;`,
    "main.ts": `import { a } from "./a.cjs"; import { b } from "./b.cjs"; import c from "./c.cjs"; console.log(a, b, c);`,
  };
  expect(run(files)).toEqual(printed("20,30\n20,30\nobject b c"));
});

test.each(["main.ts", "main.js", "main.cts"])("a stack trace points at the clause in %s", (name) => {
  expect(run({ [name]: THROWING }, name).stderr.match(/ at .*/)[0]).toContain(`${name}:6:16`);
});

test("a call of a hole's value is placed at the hole", () => {
  const main = THROWING.replace("other.name.length", "${JSON.parse}(other)");
  expect(run({ "main.ts": main }).stderr).toContain("main.ts:6:12");
});

test("a compiler's output keeps its own source map", () => {
  const { code, map } = transformSync(`type A = 1;\ntype B = 2;\n${THROWING}`, {
    loader: "ts",
    sourcemap: true,
    sourcefile: "../src/main.ts",
  });
  const files = { "out/main.js": `${code}//# sourceMappingURL=main.js.map`, "out/main.js.map": map };
  expect(run(files, "out/main.js").stderr).toMatch(/ at .*src[\\/]main\.ts:11:/);
});

test("a breakpoint on a clause stops there for each row", () => {
  const files = {
    "query.ts": `import { linq } from "linqua";
      export const query = (numbers: number[]) => linq\`
        from n in numbers
        where n > 1
        select n * 10\`;`,
    // What a debugger does: find the clause's first place in the generated code, and break there.
    "main.js": `import { Session } from "node:inspector";
      import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
      const session = new Session();
      session.connect();
      let script;
      session.on("Debugger.scriptParsed", ({ params }) => params.url.endsWith("query.ts") && (script = params));
      session.post("Debugger.enable");
      const { query } = await import("./query.ts");
      const places = [];
      eachMapping(new TraceMap(atob(script.sourceMapURL.split(",")[1])), (m) => m.originalLine === 5 && places.push(m));
      const location = { scriptId: script.scriptId, lineNumber: places[0].generatedLine - 1, columnNumber: places[0].generatedColumn };
      session.post("Debugger.setBreakpoint", { location });
      session.on("Debugger.paused", ({ params: { callFrames: [{ callFrameId }] } }) =>
        session.post("Debugger.evaluateOnCallFrame", { callFrameId, expression: "n" }, (_, { result }) => console.log(result.description)));
      query([1, 2, 3]).toArray();`,
  };
  const project = projectOf(files);
  project.install("@jridgewell/trace-mapping");
  expect(project.node(["--import", "linqua/register", "main.js"])).toEqual(printed("2\n3"));
});

test("a malformed query is shown in its file", () => {
  const { status, stderr } = run({ "main.ts": MALFORMED });
  expect(stderr).toMatch(MALFORMED_MESSAGE);
  expect(status).toBe(1);
});

test("malformed TypeScript after a query is shown at its line", () => {
  expect(run({ "main.ts": `${THROWING}const é = ;` }).stderr).toMatch(/main\.ts:10:11 error: Unexpected ";"/);
});

test("with no loader, CommonJS can require the package", () => {
  const main =
    'const { linq, from } = require("linqua"); console.log(linq`from n in ${from([1, 2])} select n * 2`.sum());';
  expect(projectOf({ "main.cjs": main }).node(["main.cjs"])).toEqual(printed("6"));
});
