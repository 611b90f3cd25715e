export { evaluateNode } from "./evaluate.js";
export type {
  BindingNode,
  ClauseNode,
  ExpressionNode,
  OrderingNode,
  PartNode,
  PropertyNode,
  QueryNode,
  QueryTree,
  SpreadNode,
  TreeNode,
  TreeSpan,
} from "./tree.js";
export type {
  OrderedSqlQuery,
  SqlGroup,
  SqlInclude,
  SqlOptions,
  SqlQuery,
  SqlResult,
  SqlRow,
  SqlSource,
  SqlStatement,
} from "./types.js";
export { childNodes, isEvaluable } from "./walk.js";
