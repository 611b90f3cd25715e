import type { Query } from "../runtime/index.js";
import { isNamed, lazily, ROOTS, type XmlElement } from "./element.js";

/** A parsed document. `String(document)` is its markup, with what stood before and after the root. */
export class XmlDocument {
  readonly root: XmlElement;
  private readonly before: string;
  private readonly after: string;

  /** @internal */
  constructor(before: string, root: XmlElement, after: string) {
    this.root = root;
    this.before = before;
    this.after = after;
    ROOTS.add(root);
  }

  /** Every element, the root included, or those with this name. */
  descendants(name?: string): Query<XmlElement> {
    const { root } = this;
    return lazily(function* () {
      if (isNamed(root, name)) yield root;
      yield* root.descendants(name);
    });
  }

  toString(): string {
    return `${this.before}${this.root}${this.after}`;
  }

  toJSON(): string {
    return this.toString();
  }
}
