import { defineConfig } from "vitest/config";

// What starts many processes or takes long: `npm run test:writes`.
export default defineConfig({
  test: {
    include: ["test/sql-heavy/*.heavy.ts", "test/sql/writes/*.property.test.ts"],
    env: { LINQUA_RUNS: process.env.LINQUA_RUNS ?? "600" },
    testTimeout: 300_000,
    hookTimeout: 120_000,
  },
});
