import type { Program } from "@babel/types";
import { walk, type AnalyzedQuery } from "../../grammar/index.js";
import { variableNames } from "../source/lexical-scope.js";
import type { Template } from "../templates.js";

export const RESERVED = new Set(
  `await break case catch class const continue debugger default delete do else enum export extends false finally for
  function if import in instanceof new null return super switch this throw true try typeof var void while with yield
  let static implements interface package private protected public arguments eval undefined`.split(/\s+/),
);

/** Gives out names that no variable of the file or of its queries has. */
export class FreshNames {
  private readonly taken: Set<string>;

  constructor(program: Program, templates: readonly Template[]) {
    this.taken = new Set([...RESERVED, ...variableNames(program).map(({ name }) => name)]);
    for (const { query } of templates) {
      walk(query.tree, (node) => void (node.kind === "Identifier" && this.taken.add(node.name)));
    }
  }

  /** The first of `wishes` that is free, or else the last with a number. */
  take(...wishes: string[]): string {
    let name = wishes.find((wish) => !this.taken.has(wish));
    for (let number = 2; name === undefined || this.taken.has(name); number++) name = `${wishes.at(-1)}${number}`;
    this.taken.add(name);
    return name;
  }
}

/** The names that a query declares: its range variables and the locals of its functions. */
export function namesDeclaredIn({ tree, scopes }: AnalyzedQuery): Set<string> {
  const outside = new Set(scopes.outsideNames);
  const names = new Set<string>();
  walk(tree, (node) => {
    if (node.kind === "Identifier" && !outside.has(node)) names.add(node.name);
    return node.kind !== "Type";
  });
  return names;
}

export const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
export const uncapitalized = (word: string): string => word.charAt(0).toLowerCase() + word.slice(1);
