// What this process was started with. Threads and child processes inherit it, so each gets the same answers.
const options = [...process.execArgv, ...(process.env.NODE_OPTIONS?.split(" ") ?? [])];

/** VS Code's debugger passes no flag, only its variable. */
export const isDebugging =
  Boolean(process.env.VSCODE_INSPECTOR_OPTIONS) || options.some((option) => /^--inspect(?!-p)/.test(option));

/** Whether tsx's own loader is there, as under the `tsx` command or `--import tsx`. */
export const hasTsx = options.some((option) => /(?:^|=)"?tsx"?$|[\\/]tsx[\\/]dist[\\/]loader\.mjs"?$/.test(option));
