import type { Value } from "#formats";
import { say } from "#messages/edits";
import type { JsonValue } from "#protocol";
import type { Attribute, IfcClass } from "#schema";
import { attributeValue } from "../graphs/keyed-graph.ts";
import { attributeNamed, type Draft } from "./draft.ts";
import { checkedText, fromJson, typeIn } from "./from-json.ts";
import { OpRefusal } from "./refusal.ts";

/** What a property keeps when it changes class. IFC4X3 calls the description its specification. */
const CARRIED = ["Description", "Specification", "Unit"];

/** A property or quantity given as `{type, attributes}`: the way to set one with several values, such as a range. */
export class WholeProperty {
  private constructor(
    private readonly draft: Draft,
    readonly ifcClass: IfcClass,
    private readonly name: string,
    private readonly attributes: Readonly<Record<string, JsonValue>>,
  ) {}

  /** Undefined for any other JSON, which is the value of a property. */
  static of(draft: Draft, name: string, json: JsonValue): WholeProperty | undefined {
    if (typeof json !== "object" || json === null || !("attributes" in json)) return undefined;
    const ifcClass = draft.classNamed(json.type);
    if (!ifcClass.isA("IfcProperty") && !ifcClass.isA("IfcPhysicalQuantity")) return undefined;
    const { Name = name, ...attributes } = json.attributes;
    if (Name === name) return new WholeProperty(draft, ifcClass, name, attributes);
    throw new OpRefusal("PropertyName", say("nameTwice", { name }));
  }

  /** The attributes that were given. A plain value keeps the type that it has in `old`, else takes `valueType`. */
  writes(old: number | undefined, valueType: string | undefined): [Attribute, Value][] {
    return Object.entries(this.attributes).map(([name, json]) => {
      const attribute = attributeNamed(this.ifcClass, name);
      return [attribute, fromJson(this.draft, json, attribute.type, typeIn(this.had(old, name)) ?? valueType)];
    });
  }

  /** `old` is the property whose place it takes, or its namesake on the type. */
  create(old: number | undefined, valueType: string | undefined): number {
    return this.draft.create(this.ifcClass.name, {
      ...Object.fromEntries(CARRIED.map((name) => [name, this.had(old, name)])),
      ...Object.fromEntries(this.writes(old, valueType).map(([{ name }, value]) => [name, value])),
      Name: checkedText(this.name),
    });
  }

  private had(old: number | undefined, name: string): Value {
    return old === undefined ? null : attributeValue(this.draft.graph, old, name);
  }
}
