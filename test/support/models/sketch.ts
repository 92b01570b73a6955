import { Binary, DERIVED, Enum, Int, Ref, Typed, writeInstance } from "#formats";
import { findSchema, underlying } from "#schema";
import { stepFile } from "./building.ts";

class Sketch {
  constructor(
    readonly type: string,
    readonly values: Record<string, unknown>,
  ) {}
}

/**
 * An instance by the names of its attributes, for any schema. Those left out are `$`, and those that a schema's class
 * lacks are passed over. A value is plain JSON, another sketch, or `typed(...)`. Under an inverse's name go the
 * sketches that refer to this one. A sketch used twice is one instance.
 */
export const a = (type: string, values: Record<string, unknown> = {}) => new Sketch(type, values);

export const typed = (type: string, value: unknown) => ({ type, value });

/** Numbers the sketches, each with all that it leads to, and gives a file and the number of each. */
export function draw(schemaName: string, sketches: Sketch[]) {
  const schema = findSchema(schemaName);
  const instances = new Map();

  const convert = (value, type) => {
    const base = type && underlying(type);
    if (value === null || value === undefined) return null;
    if (value instanceof Sketch) return new Ref(place(value).id);
    if (Array.isArray(value)) return value.map((item) => convert(item, base?.of));
    if (typeof value === "object")
      return new Typed(value.type.toUpperCase(), convert(value.value, schema.findType(value.type)));
    if (typeof value === "boolean") return new Enum(value ? "T" : "F");
    if (typeof value === "number") return base?.kind === "integer" ? new Int(value) : value;
    if (base?.kind === "binary") return new Binary(value);
    return base?.kind === "enumeration" || base?.kind === "logical" ? new Enum(value) : value;
  };

  const place = (sketch) => {
    if (instances.has(sketch)) return instances.get(sketch);
    const ifcClass = schema.findClass(sketch.type);
    if (!ifcClass) throw new Error(`${schema.name} has no ${sketch.type}`);
    const instance = {
      id: instances.size + 1,
      ifcClass,
      args: ifcClass.attributes.map(({ derived }) => (derived ? DERIVED : null)),
    };
    instances.set(sketch, instance);
    if (ifcClass.rooted) instance.args[0] = `${instance.id}`.padStart(22, "0");
    for (const [name, value] of Object.entries(sketch.values)) {
      const attribute = ifcClass.attribute(name);
      if (attribute && !attribute.derived) instance.args[attribute.index] = convert(value, attribute.type);
      const inverse = ifcClass.inverse(name);
      for (const referrer of inverse ? [value].flat().map(place) : []) {
        const aggregate = "of" in underlying(referrer.ifcClass.attributes[inverse.attribute].type);
        const self = new Ref(instance.id);
        referrer.args[inverse.attribute] = aggregate ? [self, ...(referrer.args[inverse.attribute] ?? [])] : self;
      }
    }
    return instance;
  };

  const ids = sketches.map((sketch) => place(sketch).id);
  const lines = [...instances.values()].map(({ id, ifcClass, args }) =>
    Buffer.from(writeInstance(id, ifcClass.keyword, args)).toString(),
  );
  return { bytes: stepFile(schemaName, lines), ids };
}
