import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { describe, test } from "node:test";
import { DATA, documentedFiles, HAS_PARSER, MALFORMED, MALFORMED_MESSAGE, TENS, THROWING, useStack } from "./stack.js";

const DEPENDENCIES = {
  "@types/node": "20.19.43",
  "@types/react": "19.3.4",
  next: "16.5.2",
  react: "19.3.1",
  "react-dom": "19.3.1",
  typescript: "5.9.3",
};

const IMPORTS = 'import { from, linq } from "linqua";\nimport { numbers } from "@/lib/data";\n';
const FILES = {
  ...documentedFiles("Next.js"),
  "tsconfig.json": {
    compilerOptions: { strict: true, moduleResolution: "bundler", module: "esnext", paths: { "@/*": ["./*"] } },
  },
  "lib/data.ts": DATA,
  "lib/throwing.ts": THROWING,
  "lib/tags.ts": 'export { linq as query } from "linqua";',
  "app/layout.tsx":
    "export default ({ children }: { children: React.ReactNode }) => <html><body>{children}</body></html>;",
  "app/client.tsx": `"use client";\n${IMPORTS}export const Client = () => <i>{"client " + ${TENS} + " " + from([1]).count()}</i>;`,
  "app/page.tsx": `import { query as linq } from "@/lib/tags"; import { numbers } from "@/lib/data"; import { Client } from "./client";
    export default function Page() { return <p>{"server " + ${TENS}}<Client /></p>; }`,
  "app/edge/route.ts": `${IMPORTS}export const runtime = "edge";\nexport const GET = () => new Response("edge " + ${TENS});`,
  "app/throws/route.ts": `import { read } from "@/lib/throwing";\nexport const GET = () => Response.json(read());`,
};

describe("Next.js", () => {
  const stack = useStack("next", DEPENDENCIES, FILES);

  /** Starts a server, and gives `use` what fetches a path's text and what waits for a line in its log. */
  async function serving(args, use) {
    const command = ["node_modules/next/dist/bin/next", ...args, "--hostname", "127.0.0.1", "--port", "0"];
    const server = spawn(process.execPath, command, stack.options);
    const closed = once(server, "exit");
    let log = "";
    for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (log += chunk));
    const logged = async (pattern) => {
      for (let tries = 0; tries < 600 && !pattern.test(log) && server.exitCode === null; tries++)
        await new Promise((done) => setTimeout(done, 100));
      assert.match(log, pattern);
      return pattern.exec(log)[0];
    };
    try {
      const origin = await logged(/http:\/\/127\.0\.0\.1:\d+/);
      await use(async (path) => (await fetch(origin + path)).text(), logged);
    } finally {
      server.kill();
      await closed;
    }
  }

  for (const bundler of ["--turbopack", "--webpack"]) {
    test(`builds server, client and edge code with ${bundler}`, async () => {
      stack.remove(".next", "app/malformed");
      stack.run(`next build ${bundler}`);
      const chunks = readdirSync(stack.path(".next/static"), { recursive: true }).filter((name) =>
        name.endsWith(".js"),
      );
      const client = chunks.map((name) => stack.read(`.next/static/${name}`)).join();
      assert.ok(client.includes("from n in numbers"), "The client's query is not in its bundle.");
      assert.equal(HAS_PARSER.test(client), false);
      await serving(["start"], async (get) => {
        assert.match(await get("/"), /server 20,30.*client 20,30 1/);
        assert.equal(await get("/edge"), "edge 20,30");
      });
    });

    test(`shows where a query fails in development with ${bundler}`, async () => {
      stack.write({
        "app/malformed/malformed.ts": MALFORMED,
        "app/malformed/route.ts":
          'import { q } from "./malformed";\nexport const GET = () => Response.json(q.toArray());',
      });
      await serving(["dev", bundler], async (get, logged) => {
        await get("/throws");
        await logged(/throwing\.ts:6:15/);
        await get("/malformed");
        await logged(MALFORMED_MESSAGE);
      });
    });
  }
});
