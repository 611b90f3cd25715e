// The words and building blocks of the highlighting grammar.

type Captures = Record<number, { name: string }>;

export interface Rule {
  name?: string;
  include?: string;
  match?: string;
  captures?: Captures;
  begin?: string;
  beginCaptures?: Captures;
  end?: string;
  endCaptures?: Captures;
  applyEndPatternLast?: boolean;
  patterns?: Rule[];
}

export const re = String.raw;
export const BACKTICK = "`";

// A `$` before `{` belongs to a hole, even at the end of a name.
export const NAME = re`(?:[[:alpha:]_]|\$(?!\{))(?:[[:alnum:]_]|\$(?!\{))*+`;
export const CLAUSE_WORDS =
  "from|let|where|join|left|on|equals|into|orderby|ascending|descending|using|select|group|by|skip|take|distinct";
export const INFIX_WORDS = "as|satisfies|in|instanceof|of";

/** One of the `|`-separated words, whole. */
export function word(choices: string): string {
  return re`(?<![\w$])(?:${choices})(?!\w|\$(?!\{))`;
}

export function include(...names: string[]): Rule[] {
  return names.map((name) => ({ include: `#${name}` }));
}

/** Scopes for groups 1, 2, and so on. */
export function groups(...scopes: string[]): Captures {
  return Object.fromEntries(scopes.map((name, index) => [index + 1, { name }]));
}

/**
 * A delimited region that also gives way to the template's closing backtick. TextMate tries only the innermost
 * region's end, so one region without this would swallow the rest of the file. That is why the grammar has its
 * own rules for expressions instead of including TypeScript's.
 */
export function region(begin: string, end: string, delimiterScope: string, patterns: Rule[]): Rule {
  return {
    begin,
    beginCaptures: { 0: { name: delimiterScope } },
    end: `${end}|(?=${BACKTICK})`,
    endCaptures: { 0: { name: delimiterScope } },
    patterns,
  };
}

/** A region that lasts for as long as its patterns match what comes next. */
export function run(begin: string, scope: string, patterns: Rule[]): Rule {
  return {
    begin,
    beginCaptures: { 0: { name: scope } },
    end: re`(?=\S)`,
    applyEndPatternLast: true,
    patterns: [...include("comment"), ...patterns],
  };
}

/**
 * A token that an operand must follow, so that `/` starts a regular expression and `group` is a name. The
 * exception is a clause word with an operand of its own after it: there the expression is just unfinished.
 */
export function beforeOperand(token: string, scope: string): Rule {
  const operandNext = re`\s+(?!${word(`${CLAUSE_WORDS}|${INFIX_WORDS}`)})[\w$"'{]`;
  const clauseWordAsName = `${word(CLAUSE_WORDS)}(?!${operandNext})`;
  return {
    ...run(token, scope, []),
    end: re`(${clauseWordAsName}(?=\())|(${clauseWordAsName})|(${REGEX})|(?=\S)`,
    endCaptures: groups("entity.name.function.ts", "variable.other.readwrite.ts", "string.regexp.ts"),
  };
}

const regexCharacter = (except: string): string => re`\\.|\$(?!\{)|[^\\$${BACKTICK}${except}]`;
export const REGEX = re`/(?![/*])(?:\[(?:${regexCharacter(re`\]`)})*+\]|${regexCharacter(re`/\[`)})++/[a-z]*`;
