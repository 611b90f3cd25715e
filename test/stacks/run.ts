// npm run test:stacks [-- NAME...]: installs the packed tarball in a real project of each kind, and runs queries there.
// It needs the registry and rebuilds dist/. The installs are kept, in LINQUA_STACKS_FOLDER or ~/.cache/linqua/stacks.
const STACKS = ["tsx", "eslint", "bun", "vite", "jest", "next"];

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !STACKS.includes(name));
if (unknown) throw new Error(`'${unknown}' is not a stack. The stacks are ${STACKS.join(", ")}.`);
for (const name of chosen.length > 0 ? chosen : STACKS) await import(`./${name}.js`);
