// Whether evaluating an expression could change anything, judged without types. Reading a property is taken to change
// nothing. A call is taken to change something, unless it is one of the few that only built-in values have.
import { unwrap, walk, type Call, type Expression, type New, type Node, type Scopes } from "../../grammar/index.js";

const CONVERSIONS = /^(Number|String|Boolean|BigInt|Date)$/;
const TEXT_METHODS = /^(to(Lower|Upper)Case|(start|end)sWith|trim|substring|slice|includes|charAt|toFixed)$/;
const DATE_METHODS = /^(get(UTC)?(FullYear|Month|Date|Day|Hours|Minutes|Seconds)|getTime|toISOString)$/;

/** `isHarmless` vouches for further calls. Their arguments are still looked at. */
export function mayHaveEffect(root: Node, scopes: Scopes, isHarmless: (call: Call) => boolean): boolean {
  let found = false;
  walk(root, (node) => {
    switch (node.kind) {
      case "Call":
        found ||= !isBuiltIn(node, scopes) && !isHarmless(node);
        break;
      case "New":
        found ||= !isBuiltIn(node, scopes);
        break;
      case "Unary":
        found ||= node.operator === "delete" || node.operator === "await";
        break;
      case "Template":
        found ||= node.tag !== undefined;
        break;
      case "Ordering":
        found ||= node.comparer !== undefined;
        break;
      default:
        found ||= node.kind === "Assignment" || node.kind === "Update" || node.kind === "Class";
    }
    return !found;
  });
  return found;
}

function isBuiltIn(call: Call | New, { outsideNames }: Scopes): boolean {
  const globalName = (expression: Expression): string =>
    expression.kind === "Identifier" && outsideNames.includes(expression) ? expression.name : "";
  const callee = unwrap(call.callee);
  if (callee.kind !== "Member") return CONVERSIONS.test(globalName(callee));
  const { name } = callee.name;
  return globalName(callee.object) === "Math" ? name !== "random" : TEXT_METHODS.test(name) || DATE_METHODS.test(name);
}
