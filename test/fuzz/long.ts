// npm run fuzz -- [MINUTES] [FIRST SEED]: goes on past failures, and prints each with its seed.
import { fuzzGrammar } from "./grammar.js";
import { fuzzServer } from "./server.js";

const QUERIES_A_ROUND = 2000;
const EDITS_A_ROUND = 60;
const [minutes = 10, firstSeed = Date.now() % 1_000_000] = process.argv.slice(2).map(Number);
const deadline = Date.now() + minutes * 60_000;
let failures = 0;
let rounds = 0;

async function attempt(work) {
  try {
    await work();
  } catch (error) {
    failures++;
    console.error(`${error.message}\n`);
  }
}

console.log(`Fuzzing for ${minutes} minutes from seed ${firstSeed}.`);
for (; Date.now() < deadline; rounds++) {
  const seed = firstSeed + rounds;
  for (let index = 0; index < QUERIES_A_ROUND; index++)
    await attempt(() => fuzzGrammar(seed * QUERIES_A_ROUND + index));
  await attempt(() => fuzzServer(seed, EDITS_A_ROUND));
}
console.log(`${rounds * QUERIES_A_ROUND} queries and up to ${rounds * EDITS_A_ROUND} edits: ${failures} failures.`);
process.exitCode = failures > 0 ? 1 : 0;
