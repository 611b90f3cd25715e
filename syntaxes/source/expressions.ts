// TypeScript's expressions as they stand in a template, under the scope names of TypeScript's own grammar.
import { BACKTICK, beforeOperand, groups, include, NAME, re, REGEX, region, type Rule, run, word } from "./rules.js";

const ROUND = "meta.brace.round.ts";
const SQUARE = "meta.brace.square.ts";
const CURLY = "punctuation.definition.block.ts";
const COMMA = "punctuation.separator.comma.ts";
const PRIMITIVES = "string|number|bigint|boolean|symbol|object|any|unknown|never|void|null|undefined";
const TYPE_ARGUMENTS_AND_CALL = re`<[\w\s,.:;\[\]{}<>|"']*>\(`;

/** Keeps an escaped backtick or `\${` from counting, in text that is not otherwise coloured. */
const escapePair: Rule = { match: re`\\.` };
const regexAtStart: Rule = { match: re`(?:\G|^)\s*(?!/[\s=])(${REGEX})`, captures: groups("string.regexp.ts") };

function quoted(quote: string, name: string): Rule {
  const end = re`${quote}|(?<!\\\n)$`;
  return { name, ...region(quote, end, "punctuation.definition.string.ts", include("hole", "escape")) };
}

const literals: Record<string, Rule> = {
  comment: {
    patterns: [
      {
        name: "comment.line.double-slash.ts",
        ...region("//", "$", "punctuation.definition.comment.ts", [...include("hole"), escapePair]),
      },
      {
        name: "comment.block.ts",
        ...region(re`/\*`, re`\*/`, "punctuation.definition.comment.ts", [...include("hole"), { match: re`\\[^*]` }]),
      },
    ],
  },
  escape: { name: "constant.character.escape.ts", match: re`\\(?:x\h{2}|u\h{4}|u\{\h+\}|.|\n)` },
  string: {
    patterns: [
      quoted('"', "string.quoted.double.ts"),
      quoted("'", "string.quoted.single.ts"),
      {
        name: "string.template.ts",
        ...region(re`\\${BACKTICK}`, re`\\${BACKTICK}`, "punctuation.definition.string.template.ts", [
          {
            name: "meta.template.expression.ts meta.embedded.line.linq",
            ...region(re`\\\$\{`, re`\}`, "punctuation.definition.template-expression.ts", include("bracketed")),
          },
          ...include("hole", "escape"),
        ]),
      },
    ],
  },
  number: {
    name: "constant.numeric.ts",
    match: re`(?<![\w$])(?:0[xXbBoO][\h_]+|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d+)?)n?`,
  },
};

const types: Record<string, Rule> = {
  "type-name": {
    patterns: [
      { name: "support.type.primitive.ts", match: word(PRIMITIVES) },
      { name: "storage.modifier.ts", match: word("const|readonly|keyof|typeof|extends|infer") },
      { name: "entity.name.type.ts", match: NAME },
    ],
  },
  "type-arguments": region("<", re`>|(?=[)\]}])`, "punctuation.definition.typeparameters.ts", include("type-list")),
  "type-list": {
    patterns: [
      ...include("comment", "hole", "string", "number", "type-arguments"),
      { name: "variable.object.property.ts", match: re`${NAME}(?=\??:)` },
      ...include("type-name"),
      region(re`\(`, re`\)`, ROUND, include("type-list")),
      region(re`\[`, re`\]`, SQUARE, include("type-list")),
      region(re`\{`, re`\}`, CURLY, include("type-list")),
      { name: "storage.type.function.arrow.ts", match: "=>" },
      escapePair,
    ],
  },
  // A name continues the type only where one is due: any other word is the next clause.
  type: {
    patterns: [
      {
        begin: re`(?:\G|(?<=keyof|typeof|readonly)|(\.|\|(?!\|)|&(?!&)))\s*(?=${NAME})`,
        beginCaptures: groups("keyword.operator.type.ts"),
        end: `(${word(PRIMITIVES)})|(${word("const|readonly|keyof|typeof")})|(${NAME})`,
        endCaptures: groups("support.type.primitive.ts", "storage.modifier.ts", "entity.name.type.ts"),
      },
      region(re`\G\s*\{`, re`\}`, CURLY, include("type-list")),
      region(re`(?:\G\s*|(?<=\S))\[`, re`\]`, SQUARE, include("type-list")),
      { begin: re`(?<=\w)(?=<[^=<])`, end: re`(?!\G)`, patterns: include("type-arguments") },
    ],
  },
};

const brackets: Record<string, Rule> = {
  brackets: {
    patterns: [
      region(re`\((?=[^()${BACKTICK}]*\)\s*(?::[\w\s.<>\[\]|]+)?=>)`, re`\)`, ROUND, include("parameters")),
      region(re`\(`, re`\)`, ROUND, [regexAtStart, ...include("bracketed")]),
      region(re`\[`, re`\]`, SQUARE, [regexAtStart, ...include("bracketed")]),
      region(re`\{`, re`\}`, CURLY, include("members", "statements", "bracketed")),
    ],
  },
  parameters: {
    patterns: [
      run(":", "keyword.operator.type.annotation.ts", include("type")),
      { name: "variable.parameter.ts", match: NAME },
      ...include("expression"),
    ],
  },
  members: {
    patterns: [
      { match: re`(?:\G|^|(,))\s*(${NAME})(?=\s*:)`, captures: groups(COMMA, "meta.object-literal.key.ts") },
      { name: COMMA, match: "," },
    ],
  },
  statements: {
    patterns: [
      { name: "storage.type.ts", match: word("const|let|var") + re`(?=\s+[\w$\[{])` },
      beforeOperand(word("return|throw|case|else|yield"), "keyword.control.flow.ts"),
      {
        name: "keyword.control.ts",
        match: word("if|for|while|do|switch|default|break|continue|try|catch|finally"),
      },
      { name: "keyword.operator.expression.of.ts", match: word("of") + re`(?=\s+[\w$\[(])` },
      beforeOperand(";", "punctuation.terminator.statement.ts"),
    ],
  },
  bracketed: { patterns: include("nested-query", "expression") },
};

const operators: Rule[] = [
  beforeOperand("=>", "storage.type.function.arrow.ts"),
  beforeOperand(re`\.\.\.`, "keyword.operator.spread.ts"),
  { name: "keyword.operator.increment.ts", match: re`\+\+|--` },
  { name: "keyword.operator.definiteassignment.ts", match: re`(?<=[\w$)\]}])!(?!=)` },
  beforeOperand("[=!]==?", "keyword.operator.comparison.ts"),
  beforeOperand(re`(?:&&|\|\||\?\?)=?|!`, "keyword.operator.logical.ts"),
  beforeOperand("(?:<<|>>>?)=?", "keyword.operator.bitwise.shift.ts"),
  beforeOperand("[<>]=?", "keyword.operator.relational.ts"),
  beforeOperand("[&|^~]=?", "keyword.operator.bitwise.ts"),
  beforeOperand(re`(?:\*\*|[-+*/%])=?`, "keyword.operator.arithmetic.ts"),
  beforeOperand("=", "keyword.operator.assignment.ts"),
  beforeOperand("[?:]", "keyword.operator.ternary.ts"),
  beforeOperand(",", COMMA),
  beforeOperand(word("new"), "keyword.operator.new.ts"),
  beforeOperand(word("typeof|void|delete|in|instanceof"), "keyword.operator.expression.ts"),
  beforeOperand(word("await"), "keyword.control.flow.ts"),
  run(word("as|satisfies"), "keyword.control.as.ts", include("type")),
];

const called = re`(?=\s*\(|${TYPE_ARGUMENTS_AND_CALL})`;
const names: Rule[] = [
  {
    match: re`(\?\.(?!\d)|\.(?!\.\.))(?:(#?${NAME})${called}|(#?${NAME}))?`,
    captures: groups("punctuation.accessor.ts", "entity.name.function.ts", "variable.other.property.ts"),
  },
  { name: "constant.language.ts", match: word("true|false|null|undefined|NaN|Infinity") },
  { name: "variable.language.this.ts", match: word("this") },
  { name: "storage.type.function.ts", match: word("function|class") },
  { name: "storage.modifier.async.ts", match: word("async") + re`(?=\s*\(|\s+${NAME}\s*=>|\s+function)` },
  { begin: re`(?<=\w)(?=${TYPE_ARGUMENTS_AND_CALL})`, end: re`(?!\G)`, patterns: include("type-arguments") },
];

export const expressionRules: Record<string, Rule> = {
  ...literals,
  ...types,
  ...brackets,
  expression: {
    patterns: [
      ...include("comment", "hole", "string", "number", "brackets"),
      ...names,
      ...operators,
      { name: "variable.parameter.ts", match: re`${NAME}(?=\s*=>)` },
      { name: "entity.name.function.ts", match: NAME + re`(?=\(|${TYPE_ARGUMENTS_AND_CALL})` },
      { name: "variable.other.readwrite.ts", match: NAME },
      escapePair,
    ],
  },
};
