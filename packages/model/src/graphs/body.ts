import { parseValue, type Value, writeList } from "#formats";
import type { IfcClass } from "#schema";

/** An instance that an overlay holds whole. One from the log stays text until it is read, which takes far less memory. */
export class Body {
  constructor(
    readonly keyword: string,
    readonly ifcClass: IfcClass | undefined,
    private held: readonly Value[] | string,
    readonly key: string | undefined,
    readonly formerKeys: readonly string[],
  ) {}

  get args(): readonly Value[] {
    if (typeof this.held === "string") this.held = parseValue(this.held) as Value[];
    return this.held;
  }

  /** The arguments as STEP text. */
  written(): string {
    return typeof this.held === "string" ? this.held : writeList(this.held);
  }
}
