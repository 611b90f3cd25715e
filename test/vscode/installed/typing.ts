// Typed on the real keyboard, with the default settings. Nobody types the indentation of a later line.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { eventually, settles } from "../support/cases.js";
import { execute, expectProblems, expectSquiggles, moveTo, open } from "../support/editor.js";
import { keys, press, screenshot, suggestions, testOnScreen } from "../support/keyboard.js";

const HEAD = 'import { linq } from "linqua";\nimport { books, customers, isNew, orders, shop } from "./data";\n';
const QUERIES = {
  "the README's query": `const topCities = linq\`
  from c in \${customers}
  join o in \${orders} on c.id equals o.customerId
  where o.freight > 100
  group o by c.city into g
  let total = g.sum(o => o.freight)
  orderby total descending
  take 5
  select { city: g.key, total }
\`;`,
  "names that start other names": `const sums = linq\`
  from p in [shop]
  from o in p.orders
  group o.total by o.id into s
  select s.key
\`.toArray();`,
  "strings and brackets": `const found = linq\`
  from b in books
  where b.tags.includes("desert") && b.title[0] !== 'X'
  let first = \${books}[0]
  orderby b.year, b.title
  select [b.title, first]
  distinct
\`;`,
  "lines that end in holes and new names": `const counted = linq\`
  from c in \${customers}
  join o in orders on c.id equals o.customerId into cu
  from b in \${books}
  where \${isNew}(b)
  select cu
  into or
  select or.count()
\`;`,
  "an object over several lines": `const cards = linq\`
  from b in books
  select {
    title: b.title,
    year: b.year
  }
\`;`,
  "one line":
    "const one = linq`from c in ${customers} select (from o in orders where o.customerId === c.id select o).count()`;",
};

/** Opens a file whose grammar, server and TypeScript are all at work, with the cursor on its last line. */
async function openReady(name, marked = "▮", squiggles = []) {
  const editor = await open(name, `${HEAD}export const ready = linq\`from b in books select b.nope\`;\n${marked}`);
  editor.options = { tabSize: 2, insertSpaces: true };
  await expectSquiggles(editor, ["nope", ...squiggles]);
  await execute("workbench.action.focusActiveEditorGroup");
  return { editor, typed: () => editor.document.getText().split("\n").slice(3).join("\n") };
}

for (const [pace, options] of Object.entries({ fast: { delay: 10 }, "with pauses": { delay: 40, pause: 700 } })) {
  for (const [index, [name, text]] of Object.entries(QUERIES).entries()) {
    testOnScreen(`typing ${pace}: ${name}`, async () => {
      const { editor, typed } = await openReady(`typed-${pace[0]}${index}.ts`);
      await keys(text.replace(/(?<!`)\n +/g, "\n"), options);
      await screenshot(`typed-${pace[0]}${index}`);
      // VS Code itself does not indent after a bracket while it is behind with colouring.
      const settled = (it) => (options.pause ? it : it.replaceAll("\n    ", "\n  "));
      await eventually(() => assert.equal(settled(typed()), settled(text)), 15_000);
      await expectSquiggles(editor, ["nope"]);
    });
  }
}

const shows = (label) => eventually(async () => assert.equal((await suggestions())[0], label), 15_000);

testOnScreen("typing: Enter completes a name that is not finished", async () => {
  const { typed } = await openReady("enter-completes.ts", "linq`from b in books select b.year▮`.first();");
  await keys(" + b.ye");
  await shows("year");
  await press("Enter");
  await eventually(() => assert.equal(typed(), "linq`from b in books select b.year + b.year`.first();"), 3000);
});

testOnScreen("typing: outside a query, Enter on a finished name does what it does without Linqua", async () => {
  const { typed } = await openReady("enter-outside.ts");
  await keys("books.length");
  await shows("length");
  await press("Enter");
  await keys(";");
  await eventually(() => assert.equal(typed(), "books.length;"), 3000);
});

// VS Code closes a backtick only on a line that it has coloured, hence the waits.
for (const [index, [name, marked, before, after, expected, squiggles]] of [
  [
    "ends a query of many lines",
    "▮",
    "linq`\n  from b in books\nselect b\n",
    "`;",
    "linq`\n  from b in books\n  select b\n`;",
  ],
  [
    "ends a query that was left open",
    "linq`from b in books select ▮",
    "b ",
    "`;",
    "linq`from b in books select b `;",
    ["select", ""],
  ],
  [
    "is closed in a hole",
    "linq`from b in books select ${▮}`;",
    " ",
    "`a",
    "linq`from b in books select ${ `a`}`;",
    ["}"],
  ],
  [
    "ends a query under an alias",
    'import { linq as q } from "linqua";\n▮',
    "q`\n  from b in books\nselect b\n",
    "`;",
    'import { linq as q } from "linqua";\nq`\n  from b in books\n  select b\n`;',
  ],
  [
    "that is escaped leaves the query's own",
    "▮",
    "linq`from b in books select ",
    "\\`a\\`",
    "linq`from b in books select \\`a\\``",
  ],
  ["is closed outside a query", "▮", "let a = ", "`a", "let a = `a`"],
].entries()) {
  testOnScreen(`typing: a backtick ${name}`, async () => {
    const { typed } = await openReady(`backtick-${index}.ts`, marked, squiggles);
    await keys(before, { pause: 300 });
    await sleep(1500);
    await keys(after);
    await sleep(500);
    await eventually(() => assert.equal(typed(), expected), 3000);
  });
}

testOnScreen("typing: a backtick is closed above a query that was just typed", async () => {
  const { editor, typed } = await openReady("backtick-above.ts", "let a = 1;\n▮");
  await keys("linq`from b in books select b");
  moveTo(editor, "1;", 1);
  await sleep(1500);
  await keys(" + `a");
  await settles(() => assert.equal(typed(), "let a = 1 + `a`;\nlinq`from b in books select b`"));
});

testOnScreen("typing: Enter does not swap a new name for a snippet, which Tab still takes", async () => {
  const { typed } = await openReady("new-name.ts", "linq`from b in books ▮ select b`.first();");
  const offer = async (text) => {
    await keys(text);
    await sleep(500);
    await press("Control+Space");
    await shows("zoom");
  };
  await offer("let zo");
  await press("Enter");
  await offer("= 1 let zoo");
  await press("Tab");
  await eventually(() => assert.equal(typed(), "linq`from b in books let zo\n= 1 let zoomed select b`.first();"), 3000);
});

testOnScreen("typing: Ctrl+/ turns off a clause that has a hole", async () => {
  const query = (mark) =>
    `${HEAD}export const q = linq\`\n  from b in \${books}\n  ${mark}where \${isNew}(b)\n  select b\n\`;\n[customers, orders, shop].nope;`;
  const editor = await open("comment.ts", query(""));
  await expectProblems(editor, ["ts 2339 nope"]);
  moveTo(editor, "where");
  await execute("workbench.action.focusActiveEditorGroup");
  await press("Control+/");
  await eventually(() => assert.equal(editor.document.getText(), query("// ")));
  await sleep(500);
  await expectProblems(editor, ["ts 2339 nope"]);
  await screenshot("comment");
});

testOnScreen("first minute: one step imports the tag, and the members follow", async () => {
  const code = 'import { books } from "./data";\nexport const q = linq`from b in ${books} select b';
  const editor = await open("no-import.ts", `${code}▮\`;\n`);
  await expectSquiggles(editor, ["linq"]);
  await execute("workbench.action.focusActiveEditorGroup");
  await keys(".");
  await shows(`Import 'linq' from "linqua"`);
  await screenshot("import-tag");
  await press("Enter");
  await shows("tags");
  assert.equal(editor.document.getText(), `import { linq } from "linqua";\n${code}.\`;\n`);
});

testOnScreen("first minute: sequences, key pairs and a group's key come first", async () => {
  await openReady("first.ts", "linq`from c in customers select c▮`.first();");
  await keys(" into c join o in ");
  await press("Control+Space");
  await eventually(async () =>
    assert.deepEqual((await suggestions()).slice(0, 4), ["books", "customers", "orders", "ready"]),
  );
  await screenshot("sources");
  await keys("orders on ");
  await press("Control+Space");
  await shows("c.id equals o.customerId");
  await screenshot("keys");
  await press("Enter");
  await keys(" group o by c.city into g select g.");
  await shows("key");
});
