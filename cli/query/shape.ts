import { IDENTIFIER } from "../../files/names.js";

/** Objects with more keys between them are a dictionary, not rows. */
const MOST_KEYS = 1000;
/** Anything deeper is `any`. */
const MOST_LEVELS = 20;

export const keyText = (key: string): string => (IDENTIFIER.test(key) ? key : JSON.stringify(key));

/** The type that fits all the JSON values that it has been shown. */
export class Shape {
  /** How many values there were. */
  count = 0;
  private objects = 0;
  private readonly scalars = new Set<string>();
  private elements: Shape | undefined;
  private properties: Map<string, Shape> | undefined = new Map();

  add(value: unknown, level = 0): this {
    this.count++;
    if (value === null) this.scalars.add("null");
    else if (typeof value !== "object") this.scalars.add(typeof value);
    else if (level >= MOST_LEVELS) this.scalars.add("any");
    else if (Array.isArray(value)) {
      this.elements ??= new Shape();
      for (const element of value) this.elements.add(element, level + 1);
    } else this.addObject(value as Record<string, unknown>, level);
    return this;
  }

  get type(): string {
    const members = [...this.scalars];
    if (this.elements) members.push(`Array<${this.elements.type}>`);
    if (this.objects > 0) members.push(this.objectType);
    // Where there was never a value, nothing is known of one.
    return members.every((member) => member === "null") ? "any" : members.join(" | ");
  }

  private get objectType(): string {
    if (!this.properties) return "Record<string, any>";
    const properties = [...this.properties].map(
      ([key, shape]) => `${keyText(key)}${shape.count < this.objects ? "?" : ""}: ${shape.type}`,
    );
    return `{ ${properties.join("; ")} }`;
  }

  private addObject(object: Record<string, unknown>, level: number): void {
    this.objects++;
    const { properties } = this;
    if (!properties) return;
    for (const key of Object.keys(object)) {
      if (!properties.has(key)) properties.set(key, new Shape());
      properties.get(key)!.add(object[key], level + 1);
    }
    if (properties.size > MOST_KEYS) this.properties = undefined;
  }
}
