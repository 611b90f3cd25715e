import { createInterface } from "node:readline";
import { ExitCode, parseArguments, UsageError, type Command } from "../command.js";
import { addBuildSteps } from "../init/build-steps.js";
import { Plan } from "../init/plan.js";
import { addCheckScript, addEslintConfig, recommendExtension } from "../init/tooling.js";
import { counted } from "../report.js";

export const init: Command = {
  help: `Usage: linqua init [--yes]

Sets Linqua up in the project that holds the current folder: the plugin for its bundler, framework or test runner, a
'check' script, the ESLint config and the recommended VS Code extension. It lists the changes, and asks before it makes
them. A config that it cannot edit safely is left alone, and the lines to add are printed.

Options:
  -y, --yes  Make the changes without asking`,

  async run(args) {
    const { values, positionals } = parseArguments(args, { yes: { type: "boolean", short: "y", default: false } });
    if (positionals.length > 0) throw new UsageError("It takes no file or folder: run it in the project.");
    const plan = new Plan(process.cwd());
    for (const step of [addBuildSteps, addCheckScript, addEslintConfig, recommendExtension]) step(plan);
    if (!plan.dependsOn("linqua")) plan.advise("package.json does not list Linqua. Add it:", "npm install linqua");

    const { changes, advice } = plan;
    for (const paragraph of [...changes, ...advice]) console.log(`${paragraph}\n`);
    if (changes.length === 0) console.log(advice.length > 0 ? "Nothing was changed." : "Linqua is set up already.");
    else if (values.yes || (await confirm(`Change ${counted(changes.length, "file")}? [y/N] `))) {
      plan.write();
      console.log(`Changed ${counted(changes.length, "file")}.`);
    } else console.log("Nothing was changed. To make these changes without being asked, add '--yes'.");
    return ExitCode.Clean;
  },
};

/** The end of the input is a no. */
async function confirm(question: string): Promise<boolean> {
  process.stdout.write(question);
  const lines = createInterface({ input: process.stdin });
  const { value: answer = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (!process.stdin.isTTY) console.log();
  return /^y(?:es)?$/i.test(answer.trim());
}
