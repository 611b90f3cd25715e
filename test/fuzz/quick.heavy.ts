import { expect, test } from "vitest";
import { fuzzGrammar } from "./grammar.js";
import { fuzzServer } from "./server.js";

test("damaged queries give trees, spans inside the text, and chains that parse", () => {
  const stillValid = Array.from({ length: 2000 }, (_, seed) => fuzzGrammar(seed)).filter(Boolean);
  expect(stillValid.length).toBeGreaterThan(50);
});

test.each([1, 2, 3])("random edits leave the server as a fresh one would be (seed %i)", (seed) => fuzzServer(seed, 40));
