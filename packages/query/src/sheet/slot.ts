import { Typed } from "#formats";
import { say } from "#messages/queries";
import {
  attributeValue,
  inheritedSetsOf,
  type KeyedGraph,
  MATERIAL,
  nameOf,
  ownSetsOf,
  propertyIdsOf,
  targetOf,
  textOf,
  tiesOf,
  valueAttributeOf,
  valueTypeOf,
} from "#model";
import type { JsonValue, Op } from "#protocol";
import { type IfcClass, type Type, underlying } from "#schema";
import { BadCell, quote } from "./bad-cell.ts";
import type { Field } from "./editable.ts";

/** What one field of one element takes, and the op that writes it. */
export interface Slot {
  /** Undefined for a property that nothing in the model or the standard knows. */
  readonly type: Type | undefined;
  readonly options?: readonly string[] | undefined;
  readonly isList?: boolean;
  /** The unit that it has in place of the project's. */
  readonly ownUnit?: number | undefined;
  write(value: JsonValue): Op | BadCell;
}

const TEXT: Type = { kind: "string" };
const MATERIALS = ["IfcMaterial", "IfcMaterialLayerSet", "IfcMaterialProfileSet", "IfcMaterialConstituentSet"];
const NAMES_LISTED = 3;

/** The slots of a graph that does not change while this is in use. */
export class Slots {
  private readonly named = new Map<string, Map<string, number[]>>();
  private readonly examples = new Map<string, number | undefined>();

  constructor(private readonly graph: KeyedGraph) {}

  of(element: number, field: Field, hasValue: boolean): Slot | BadCell {
    const id = this.graph.keyOf(element);
    const byName = (write: (name: string | null) => Op | BadCell): Slot => ({
      type: TEXT,
      write: (value) => write(value === null ? null : String(value).trim()),
    });
    switch (field.kind) {
      case "attribute":
        return this.attribute(element, field.name);
      case "property":
        return this.property(element, field.set, field.name, hasValue);
      case "classification":
        return byName((code) => ({ op: "classify", id, system: field.system, code }));
      case "material":
        return byName((name) => {
          const material = name === null ? this.noMaterial(element) : this.material(name);
          return material instanceof BadCell ? material : { op: "assign", id, material };
        });
      case "type":
        return byName((name) => {
          const definedBy = name === null ? null : this.find(["IfcTypeObject"], "type", name);
          return definedBy instanceof BadCell ? definedBy : { op: "assign", id, definedBy };
        });
      case "container":
        return byName((name) => {
          if (name === null) return new BadCell(say("containerNeeded"));
          const container = this.find(["IfcSpatialStructureElement"], say("container"), name);
          return container instanceof BadCell ? container : { op: "contain", id, container };
        });
    }
  }

  private attribute(element: number, name: string): Slot | BadCell {
    const ifcClass = this.graph.classOf(element);
    const attribute = ifcClass?.attribute(name);
    if (!attribute || attribute.derived) {
      return new BadCell(
        say("notSettable", { name: ifcClass?.name, schema: this.graph.schema.name, attribute: name }),
        "read-only",
      );
    }
    const plain = underlying(attribute.type);
    if (plain.kind === "class" || plain.kind === "select" || "of" in plain) {
      return new BadCell(say("notSingle", { name }), "read-only");
    }
    const id = this.graph.keyOf(element);
    const options = plain.kind === "enumeration" ? plain.items : undefined;
    return { type: attribute.type, options, write: (value) => ({ op: "set", id, attribute: name, value }) };
  }

  /** Its type is that of the element's own property, else of its type's, its template's, or another element's. */
  private property(element: number, pset: string, name: string, hasValue: boolean): Slot | BadCell {
    const { graph } = this;
    const sets = [...inheritedSetsOf(graph, element), ...ownSetsOf(graph, element)];
    const held = this.propertiesIn(sets, pset, name);
    if (hasValue && held.length === 0) return new BadCell(say("notASet", { pset }), "read-only");
    const misspelt = held.length === 0 && this.otherSpelling(sets, pset, name);
    if (misspelt) return new BadCell(say("misspeltColumn", { pset, name, misspelt }));

    const standard = graph.schema.findTemplate(pset)?.properties.get(name);
    const known = held.map((each) => valueTypeOf(graph, each)).findLast(Boolean) ?? standard?.valueType;
    const example = known === undefined && !standard ? this.example(pset, name) : undefined;
    const valueType = known ?? (example === undefined ? undefined : valueTypeOf(graph, example));
    const like = held.at(-1) ?? example;
    const ifcClass = like === undefined ? standard && graph.schema.findClass(standard.className) : graph.classOf(like);
    const holder = valueAttributeOf(ifcClass);
    const measure = holder?.type.kind === "defined" ? holder.type : undefined;
    const address = { id: graph.keyOf(element), pset, name };
    const isSimple = !ifcClass || (holder !== undefined && holder.name !== "PropertyReference");
    const enumeration = held.map((each) => targetOf(graph, each, "EnumerationReference")).at(-1);
    return {
      // A quantity has its measure from its class, and its template gives none.
      type: valueType === undefined ? measure : graph.schema.findType(valueType),
      options:
        this.itemsOf(enumeration) ?? (ifcClass?.isA("IfcPropertyEnumeratedValue") ? standard?.enumeration : undefined),
      isList: holder !== undefined && "of" in underlying(holder.type),
      ownUnit: held.map((each) => targetOf(graph, enumeration ?? each, "Unit")).at(-1),
      write(value) {
        if (value === null) return { op: "removeProperty", ...address };
        if (!isSimple) return new BadCell(say("complexProperty", { name, className: ifcClass.name }), "read-only");
        return { op: "setProperty", ...address, value: known ? value : typed(value, valueType, ifcClass) };
      },
    };
  }

  private propertiesIn(sets: readonly number[], pset: string, name: string): number[] {
    const { graph } = this;
    const properties = sets.flatMap((set) => (nameOf(graph, set) === pset ? propertyIdsOf(graph, set) : []));
    return properties.filter((property) => nameOf(graph, property) === name);
  }

  /** A set or a property, of the element or of the standard, whose name differs only in its case. */
  private otherSpelling(sets: readonly number[], pset: string, name: string): string | undefined {
    const { graph } = this;
    const other = (wanted: string, names: readonly string[]): string | undefined =>
      names.includes(wanted) ? undefined : names.find((each) => each.toLowerCase() === wanted.toLowerCase());
    const own = sets.filter((set) => nameOf(graph, set) === pset).flatMap((set) => propertyIdsOf(graph, set));
    const standard = graph.schema.findTemplate(pset)?.properties.keys() ?? [];
    return (
      other(pset, [...sets.map((set) => nameOf(graph, set)), ...graph.schema.templateNames]) ??
      other(name, [...own.map((property) => nameOf(graph, property)), ...standard])
    );
  }

  private example(pset: string, name: string): number | undefined {
    const key = JSON.stringify([pset, name]);
    if (!this.examples.has(key)) {
      const sets = ["IfcPropertySet", "IfcElementQuantity"].flatMap(
        (kind) => this.withName(kind).get(pset.trim()) ?? [],
      );
      const example = this.propertiesIn(sets, pset, name).find((each) => valueTypeOf(this.graph, each));
      this.examples.set(key, example);
    }
    return this.examples.get(key);
  }

  private itemsOf(enumeration: number | undefined): string[] | undefined {
    const items = enumeration === undefined ? null : attributeValue(this.graph, enumeration, "EnumerationValues");
    const texts = Array.isArray(items) ? items.map((item) => (item instanceof Typed ? item.value : item)) : [];
    return texts.length > 0 && texts.every((text) => typeof text === "string") ? texts : undefined;
  }

  /** A name that the model lacks makes a material. */
  private material(name: string): JsonValue | BadCell {
    if (!MATERIALS.some((kind) => this.withName(kind).has(name))) {
      // The op would read a bare name such as #12 as a reference.
      return /^#\d+$/.test(name) ? { type: "IfcMaterial", attributes: { Name: name } } : name;
    }
    return this.find(MATERIALS, say("material"), name);
  }

  private noMaterial(element: number): null | BadCell {
    const isOwn = tiesOf(this.graph, element, MATERIAL).length > 0;
    return isOwn ? null : new BadCell(say("materialFromType"));
  }

  private find(classes: readonly string[], noun: string, name: string): string | BadCell {
    const keys = classes.flatMap((kind) => this.withName(kind).get(name) ?? []).map((id) => this.graph.keyOf(id));
    if (keys.length === 1) return keys[0];
    if (keys.length === 0) return new BadCell(say("noneCalled", { Noun: noun, name: quote(name) }));
    const some = keys.slice(0, NAMES_LISTED).join(", ");
    return new BadCell(say("ambiguousName", { name: quote(name), n: keys.length, some }));
  }

  private withName(className: string): Map<string, number[]> {
    const { graph } = this;
    const known = this.named.get(className);
    if (known) return known;
    const names = new Map<string, number[]>();
    const ifcClass = graph.schema.findClass(className);
    for (const id of ifcClass ? graph.idsOf(ifcClass) : []) {
      const name = (textOf(graph, id, "Name") ?? textOf(graph, id, "LayerSetName"))?.trim() ?? "";
      if (!names.get(name)?.push(id)) names.set(name, [id]);
    }
    this.named.set(className, names);
    return names;
  }
}

/** For a property whose type the op would not know. Without one a number is a real, so that it can take a fraction. */
function typed(value: JsonValue, valueType: string | undefined, ifcClass: IfcClass | undefined): JsonValue {
  const type = valueType ?? (typeof value === "number" ? "IfcReal" : undefined);
  const holder = valueAttributeOf(ifcClass);
  if (ifcClass?.isA("IfcPhysicalQuantity") && holder)
    return { type: ifcClass.name, attributes: { [holder.name]: value } };
  if (type === undefined) return value;
  return Array.isArray(value) ? value.map((item) => ({ type, value: item })) : { type, value };
}
