// The source of syntaxes/*.tmLanguage.json. `npm run grammars` writes them.
import { expressionRules } from "./expressions.js";
import { BACKTICK, beforeOperand, include, INFIX_WORDS, NAME, re, type Rule, run, word } from "./rules.js";

const KEYWORD = "keyword.control.linq";
const QUERY = "meta.embedded.block.linq";
const CLOSER = re`[)\]};${BACKTICK}]`;

const TAG = re`(?:^|[^\w$])linq(?:\.async|\.sql|\.tree)?(?:<[^${BACKTICK}]*>)?\s*${BACKTICK}`;
const END_OF_LONG_TYPE_ARGUMENT = re`^\s*[}\]]*>${BACKTICK}`;
const FROM_AND_BINDING =
  word("from") + re`(?=\s+${NAME}\s+in\b|\s+(?!${word(INFIX_WORDS)})${NAME}|\s*\{|\s*\[.*?\]\s*in\b)`;

const binding: Rule[] = [
  { match: re`\G\s*(${NAME})`, captures: { 1: { name: "variable.other.constant.ts" } } },
  { begin: re`\G\s*(?=[\[{])`, end: re`(?!\G)`, patterns: include("brackets") },
];

const queryRules: Record<string, Rule> = {
  clauses: {
    patterns: [
      run(word("from|join"), KEYWORD, [...binding, beforeOperand(word("in"), KEYWORD)]),
      run(word("let|into"), KEYWORD, binding),
      // A region of its own, because its commas do not end a nested query.
      {
        begin: `(?=${word("orderby")})`,
        end: `(?=${CLOSER})|(?=${word("from|let|where|join|left|select|group|skip|take|distinct")})`,
        patterns: [
          beforeOperand(word("orderby|using"), KEYWORD),
          { name: KEYWORD, match: word("ascending|descending") },
          ...include("expression"),
        ],
      },
      { name: KEYWORD, match: word("skip|take") + re`(?=\s+${word("while")})` },
      beforeOperand(word("where|on|equals|select|group|by|skip|take|while"), KEYWORD),
      { name: KEYWORD, match: word("left|distinct") },
    ],
  },
  "nested-query": {
    begin: `(?=${FROM_AND_BINDING})`,
    end: `(?=${CLOSER}|,)`,
    patterns: include("clauses", "expression"),
  },
};

// Something must match at the first character, or the injection would be tried again there, inside itself.
const queryBody = [...include("clauses", "expression"), { match: re`\G[^${BACKTICK}]` }];

// The host's grammar decides where a template starts, and these look back at its tag. So no query can start
// in a string, a comment, a regular expression or JSX text.
const entries: Rule[] = [
  { name: QUERY, begin: re`\G(?<=${TAG})(?!${BACKTICK})`, end: `(?=${BACKTICK})`, patterns: queryBody },
  // The tag is lines above and out of sight, so the first words decide.
  {
    begin: re`\G(?<=${END_OF_LONG_TYPE_ARGUMENT})(?=\s)\s+`,
    end: re`(?=\S)`,
    applyEndPatternLast: true,
    patterns: [{ name: QUERY, begin: `(?=${FROM_AND_BINDING})`, end: `(?=${BACKTICK})`, patterns: queryBody }],
  },
  {
    name: QUERY,
    begin: re`\G(?<=${END_OF_LONG_TYPE_ARGUMENT})(?=${FROM_AND_BINDING})`,
    end: `(?=${BACKTICK})`,
    patterns: queryBody,
  },
];

/** Holes are ordinary code, so they use the host's rules: `<T>x` is a cast in one dialect and JSX in the other. */
function grammar(dialect: "ts" | "tsx", hosts: string[]): object {
  const hole: Rule = {
    name: "meta.template.expression.ts meta.embedded.line.ts",
    begin: re`\$\{`,
    beginCaptures: { 0: { name: "punctuation.definition.template-expression.begin.ts" } },
    end: re`\}`,
    endCaptures: { 0: { name: "punctuation.definition.template-expression.end.ts" } },
    patterns: [{ include: `source.${dialect}#expression` }],
  };
  return {
    comment: "Generated from syntaxes/source by `npm run grammars`.",
    scopeName: `inline.linq.${dialect}`,
    injectionSelector: hosts.map((host) => `${host} string.template`).join(", "),
    patterns: entries,
    repository: { ...queryRules, hole, ...expressionRules },
  };
}

export const grammars: Record<string, object> = {
  "linq-ts.tmLanguage.json": grammar("ts", ["source.ts"]),
  "linq-tsx.tmLanguage.json": grammar("tsx", ["source.tsx", "source.js"]),
};
