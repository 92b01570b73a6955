import type { Attribute, IfcClass, Inverse, UniqueRule } from "./types.ts";

/** A class while its schema is built. Classes refer to each other, so the lists are filled once all exist. */
export class LinkedClass implements IfcClass {
  readonly kind = "class";
  readonly keyword: string;
  readonly rooted: boolean;
  readonly children: LinkedClass[] = [];
  attributes: readonly Attribute[] = [];
  inverses: readonly Inverse[] = [];
  uniques: readonly UniqueRule[] = [];
  derivedNames: readonly string[] = [];
  readonly #lineage: ReadonlySet<string>;

  constructor(
    readonly name: string,
    readonly index: number,
    readonly abstract: boolean,
    readonly parent: LinkedClass | undefined,
    readonly rules: readonly string[],
  ) {
    this.keyword = name.toUpperCase();
    this.#lineage = new Set(parent ? parent.#lineage : []).add(name);
    this.rooted = this.#lineage.has("IfcRoot");
    parent?.children.push(this);
  }

  isA(name: string): boolean {
    return this.#lineage.has(name);
  }

  attribute(name: string): Attribute | undefined {
    for (const attribute of this.attributes) if (attribute.name === name) return attribute;
    return undefined;
  }

  inverse(name: string): Inverse | undefined {
    return this.inverses.find((inverse) => inverse.name === name);
  }
}
