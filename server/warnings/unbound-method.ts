import { SyntaxKind, type Node as EngineNode } from "typescript/ast";
import { SymbolFlags, type Symbol as TypeSymbol } from "typescript/async";
import { parseExpression, unwrap, type Expression, type MemberAccess, type Node } from "../../grammar/index.js";
import type { TypedFile } from "../typed/typed-file.js";
import { bare, definitionOf, isMethodCall, isPath, PREDICATE_METHODS } from "../../compiler/places.js";
import { isPlatformFile } from "./sorts.js";
import { IN_MEMORY, inQueries, insert, replace, type Scene, type Verdict } from "./suspects.js";
import type { Warning } from "./warning.js";

export const unboundMethod: Warning = {
  code: "LQ5014",
  name: "unbound-method",
  severity: "warning",
  find: inQueries(IN_MEMORY, (scene) =>
    scene.places.nodes.flatMap((node) => calledAlone(node, scene).map((value) => suspect(value, node, scene))),
  ),
};

const CALLING_METHOD =
  /^(?:flatMap|forEach|map|(?:max|min|order|then|group|distinct)By\w*|select\w*|sum|average|max|min|sort|toSorted)$/;

/** The parts of a node that it calls with no `this`. */
function calledAlone(node: Node, scene: Scene): Expression[] {
  if (node.kind === "Ordering") return node.comparer ? [bare(node.comparer)] : [];
  if (node.kind !== "Call") return [];
  const written = unwrap(node.callee);
  const callee = definitionOf(written, scene.template.query);
  if (callee.kind === "Hole" || (callee !== written && callee.kind === "Member")) return [callee];
  // An array's method takes a `this` after the function.
  const [only, ...more] = node.arguments;
  const name = isMethodCall(node) ? node.callee.name.name : "";
  const callsIt = PREDICATE_METHODS.has(name) || CALLING_METHOD.test(name);
  return callsIt && only && only.kind !== "Spread" && more.length === 0 ? [bare(only)] : [];
}

function suspect(value: Expression, user: Node, scene: Scene): Promise<Verdict | undefined> | undefined {
  if (value.kind === "Member") return judge(value, value, 0, user, scene);
  if (value.kind !== "Hole" || !/\.\s*[#\p{ID_Continue}$]+[\s!)]*\}$/u.test(scene.text(value))) return undefined;
  const inside = { start: value.start + "${".length, end: value.end - "}".length };
  const { tree, errors } = parseExpression({ text: scene.text(inside), holes: [] });
  const member = unwrap(tree);
  return errors.length === 0 && member.kind === "Member" ? judge(value, member, inside.start, user, scene) : undefined;
}

/** The offsets of `member` count from `base`. */
async function judge(
  value: Expression,
  member: MemberAccess,
  base: number,
  user: Node,
  scene: Scene,
): Promise<Verdict | undefined> {
  const isLost = await scene.typed(async (typed) => {
    const position = typed.checked.toGenerated(scene.template.body.start + base + member.name.start);
    const symbol =
      position === undefined ? undefined : await typed.checker.getSymbolAtPosition(typed.checked.path, position);
    return symbol !== undefined && needsThis(symbol, typed);
  });
  if (!isLost) return undefined;
  const { name } = member.name;
  const [objectEnd, end] = [base + member.object.end, base + member.end];
  const object = scene.text({ start: base + member.object.start, end: objectEnd });
  const canMove =
    user.kind === "Call" &&
    user.callee === value &&
    object !== "super" &&
    !name.startsWith("#") &&
    end === value.end - 1;
  const fix = canMove
    ? { title: "Call it on its object", edits: [insert(objectEnd, "}"), replace({ start: end, end: value.end }, "")] }
    : isPath(member.object) && {
        title: "Bind it to its object",
        edits: [insert(end, `.bind(${object === "super" ? "this" : object})`)],
      };
  return {
    at: value,
    message: `The method '${name}' is called without its object here, so it has lost its 'this'.`,
    hint: canMove
      ? `Put only the object in the hole: '\${${object}}.${name}(…)'.`
      : "Bind it, or call it in an arrow function.",
    fix: !member.optional && fix,
  };
}

/** The platform's objects that are only namespaces, or whose methods come bound. */
const NAMESPACES =
  /^(?:(?!Promise)\w+Constructor|Math|JSON|Atomics|Console|Collator|NumberFormat|DateTimeFormat|PlatformPath|Process|Window\w*)$/;

async function needsThis(symbol: TypeSymbol, typed: TypedFile): Promise<boolean> {
  const handle = symbol.flags & SymbolFlags.Method ? symbol.declarations.at(-1) : undefined;
  if (!handle) return false;
  if (isPlatformFile(handle.path)) {
    const owner = (await symbol.getParent())?.name ?? "__";
    const isBound = /Format$|^Collator$/.test(owner)
      ? /^(?:format|compare)$/.test(symbol.name)
      : NAMESPACES.test(owner);
    return !isBound && !owner.startsWith("__") && !/^(?:canParse|parse)$/.test(symbol.name);
  }
  // What implements an interface may not need its object.
  const declaration = handle.kind === SyntaxKind.MethodDeclaration ? await handle.resolve(typed.project) : undefined;
  if (!declaration) return false;
  const { text } = declaration.getSourceFile();
  const { body } = declaration as { body?: EngineNode };
  const head = text.slice(declaration.pos, declaration.end).replace(/\/\*[^]*?\*\/|\/\/.*/g, "");
  if (/\(\s*this\s*:\s*(?:void|undefined)\b|^\s*@/.test(head)) return false;
  if (!body) return !/^\s*(?:\w+\s+)*static\s/.test(head);
  const isBound = text.includes(`this.${symbol.name}.bind(this)`) && text.includes(`this.${symbol.name} =`);
  return !isBound && !/\b(?:autoBind|bindAll)\(this/.test(text) && usesThis(body);
}

const OWN_THIS = new Set([
  SyntaxKind.FunctionExpression,
  SyntaxKind.FunctionDeclaration,
  SyntaxKind.MethodDeclaration,
  SyntaxKind.GetAccessor,
  SyntaxKind.SetAccessor,
  SyntaxKind.ClassExpression,
  SyntaxKind.ClassDeclaration,
]);

function usesThis(node: EngineNode): boolean {
  if (node.kind === SyntaxKind.ThisKeyword || node.kind === SyntaxKind.SuperKeyword) return true;
  return !OWN_THIS.has(node.kind) && node.forEachChild(usesThis) === true;
}
