// A function's tree: the one that a build step left on it, or else the one of its own text.
import { ATTACHED, toLambdaSite, type LambdaNode, type LambdaSite } from "../../compiler/tree/lambda.js";
import { callback } from "../arguments.js";
import { allNodes } from "../providers/walk.js";
import { BUILD_STEP, framed, GLOBALS } from "../tag/analyze.js";
import { givenTree, type LambdaTree } from "./given.js";

export type { LambdaNode, LambdaTree };
export { isQuoted, quote } from "./quote.js";

/** What a build step writes. Programs that were compiled with it have to keep working. */
type Attachment = readonly [site: string, ...readers: (() => unknown)[]];

const ATTACHMENT = Symbol.for(ATTACHED);
const NO_VALUES = Object.freeze([]);
/** A program may make functions from text without end. */
const MOST_TEXTS = 10_000;

/** The keys are string literals of the program. */
const sites = new Map<string, LambdaSite>();
const treesOfTexts = new Map<string, LambdaTree>();

/**
 * The tree of a function of one expression, for a provider of your own. Without a build step, it throws if the
 * function uses any name but its parameters and the standard globals.
 * @example
 * treeOf(quote((n: number) => n > 1)).lambda.body.kind // "binary"
 */
export function treeOf(fn: (...parameters: any[]) => unknown): LambdaTree {
  const attachment = (callback(fn, "treeOf") as { [ATTACHMENT]?: Attachment })[ATTACHMENT];
  return attachment ? attachedTree(attachment) : (givenTree(fn) ?? treeOfText(Function.prototype.toString.call(fn)));
}

function attachedTree(attachment: Attachment): LambdaTree {
  const [json] = attachment;
  let site = sites.get(json);
  if (!site) sites.set(json, (site = frozen(JSON.parse(json))));
  return withReaders(site, (_, index) => attachment[index + 1] as () => unknown);
}

function treeOfText(text: string): LambdaTree {
  let tree = treesOfTexts.get(text);
  if (tree) return tree;
  const site = toLambdaSite(text);
  if (typeof site === "string") {
    const hint = "Write an arrow function of one expression, such as '(row) => row.id > 1'.";
    throw new TypeError(framed(`This is ${site}, so it has no tree to translate.`, text, firstLineOf(text), hint));
  }
  checkNames(site);
  tree = withReaders(frozen(site), (name) => () => Reflect.get(globalThis, name));
  Object.freeze(Object.freeze(tree).outside);
  if (treesOfTexts.size >= MOST_TEXTS) treesOfTexts.clear();
  treesOfTexts.set(text, tree);
  return tree;
}

function firstLineOf(text: string): { start: number; end: number } {
  return { start: 0, end: text.split("\n", 1)[0]!.length };
}

function checkNames({ lambda, text }: LambdaSite): void {
  const [use] = allNodes(lambda)
    .filter((node) => node.kind === "outside")
    .filter(({ name }) => !GLOBALS.has(name))
    .sort((a, b) => a.start - b.start);
  if (!use) return;
  const message = `'${use.name}' is not a parameter, and without a build step a function's tree cannot see the code around it.`;
  const hint =
    `Compile the file with ${BUILD_STEP}, and write the function in the call or in 'quote(…)'. ` +
    `Or write a query, and pass it through a hole, as \${${use.name}}.`;
  throw new ReferenceError(framed(message, text, use, hint));
}

function withReaders(site: LambdaSite, readerOf: (name: string, index: number) => () => unknown): LambdaTree {
  const outside = Object.fromEntries(site.names.map((name, index) => [name, readerOf(name, index)]));
  return { lambda: site.lambda, values: NO_VALUES, outside, text: site.text };
}

function frozen(site: LambdaSite): LambdaSite {
  for (const node of allNodes(site.lambda)) for (const part of [node, ...Object.values(node)]) Object.freeze(part);
  return site;
}
