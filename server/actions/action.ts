import type { Template } from "../../compiler/templates.js";
import type { Edit, Span } from "../../grammar/index.js";
import type { Problem } from "../checks/problem.js";
import type { DocumentView } from "../document-view.js";

export interface ActionContext {
  readonly view: DocumentView;
  readonly selection: Span;
  /** The innermost template at the selection, its tag and holes included. */
  readonly template: Template | undefined;
  /** The problems that the selection touches. */
  readonly problems: () => Promise<readonly Problem[]>;
}

export interface Offer {
  readonly title: string;
  /** At offsets of the file. Offers are listed whenever the cursor moves, so costly edits are put off in a function. */
  readonly edits: readonly Edit[] | (() => Promise<readonly Edit[]>);
  readonly fixes?: Problem;
  readonly isPreferred?: boolean;
  /** Why it cannot be done here. */
  readonly disabled?: string;
}

export interface Action {
  /** Users name it in key bindings and in `editor.codeActionsOnSave`, so it never changes. */
  readonly kind: string;
  /** Whether it is also offered in a document that neither has nor imports a query. */
  readonly anyDocument?: boolean;
  offer(context: ActionContext): readonly Offer[] | Promise<readonly Offer[]>;
}
