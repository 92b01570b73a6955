import type { Entity, JsonValue, Op, Path, PropertySet } from "#protocol";

export type PropertyOp = Extract<Op, { op: "setProperty" | "removeProperty" }>;

/** An entity as an op on it is expected to leave it. What needs the rest of the model shows once it has landed. */
export function preview(entity: Entity, op: Op): Entity | undefined {
  switch (op.op) {
    case "set":
      return withAttribute(entity, op.attribute, () => bare(op.value));
    case "add":
      return withAttribute(entity, op.attribute, (members) => withMembers(members, op.values, []));
    case "remove":
      return withAttribute(entity, op.attribute, (members) => withMembers(members, [], op.values));
    case "setProperty":
    case "removeProperty":
      return withProperty(entity, op);
    case "contain":
      return { ...entity, container: keyIn(op.container) };
    case "assign":
      return {
        ...entity,
        definedBy: op.definedBy === undefined ? entity.definedBy : op.definedBy && keyIn(op.definedBy),
        groups: op.group ? [...new Set([...entity.groups, keyIn(op.group)])] : entity.groups,
      };
    case "classify":
      return withCode(entity, op);
    case "reclassify":
      return { ...entity, type: op.type, attributes: { ...entity.attributes, ...op.attributes } };
    case "delete":
      return undefined;
    default:
      return entity;
  }
}

/** The ops that show an entity as it is now again, after `op`. There are none for what `preview` cannot put back. */
export function inverseOf(entity: Entity, op: Op): Op[] {
  const id = entity.key;
  if ("attribute" in op) {
    const attribute = attributeName(op.attribute);
    if (attribute === undefined || !Object.hasOwn(entity.attributes, attribute)) return [];
    return [{ op: "set", id, attribute, value: entity.attributes[attribute] }];
  }
  if ("pset" in op) {
    const { pset, name } = op;
    const value = new Map(Object.entries(entity.properties[setNameOf(entity, op)] ?? {})).get(name);
    return [
      value === undefined ? { op: "removeProperty", id, pset, name } : { op: "setProperty", id, pset, name, value },
    ];
  }
  if (op.op === "classify") {
    const [was, ...more] = entity.classifications.filter(({ system }) => system === op.system);
    return more.length > 0 ? [] : [{ ...op, code: was?.code ?? null, name: was?.name ?? undefined }];
  }
  return op.op === "contain" && entity.container ? [{ op: "contain", id, container: entity.container }] : [];
}

export function withMembers(members: JsonValue, added: JsonValue[], removed: JsonValue[]): JsonValue {
  if (members === null && added.length === 0) return null;
  const all = [...(Array.isArray(members) ? members : []), ...added];
  const byText = new Map(all.map((member) => [JSON.stringify(member), member]));
  for (const member of removed) byText.delete(JSON.stringify(member));
  return [...byText.values()];
}

/** The attribute that an op names, unless it has a path into resources. */
export function attributeName(attribute: string | Path): string | undefined {
  if (typeof attribute === "string") return attribute;
  return attribute.length === 1 ? String(attribute[0]) : undefined;
}

const keyIn = (target: string | { ref: string }): string => (typeof target === "string" ? target : target.ref);

const bare = (value: JsonValue): JsonValue =>
  typeof value === "object" && value !== null && "value" in value ? value.value : value;

function withAttribute(entity: Entity, attribute: string | Path, change: (value: JsonValue) => JsonValue): Entity {
  const name = attributeName(attribute);
  if (name === undefined || !Object.hasOwn(entity.attributes, name)) return entity;
  return { ...entity, attributes: { ...entity.attributes, [name]: change(entity.attributes[name]) } };
}

function withCode(entity: Entity, { system, code, name }: Extract<Op, { op: "classify" }>): Entity {
  const all = entity.classifications;
  const kept = all.find((each) => each.system === system && each.code === code);
  const others = all.filter((each) => each.system !== system);
  const given = code === null ? [] : [{ system, code, name: name ?? kept?.name ?? null }];
  return { ...entity, classifications: [...others, ...given] };
}

const setNameOf = ({ propertySets }: Entity, { pset }: PropertyOp): string =>
  propertySets.find(({ key }) => key === pset)?.name ?? pset;

function withProperty(entity: Entity, op: PropertyOp): Entity {
  const setName = setNameOf(entity, op);
  const named = (set: PropertySet): boolean => set.origin === "occurrence" && [set.key, set.name].includes(op.pset);
  const propertySets = entity.propertySets.map((set) => {
    if (!named(set)) return set;
    const properties = set.properties.flatMap((property) => {
      if (property.name !== op.name) return property;
      return op.op === "setProperty" ? { ...property, value: bare(op.value) } : [];
    });
    return { ...set, properties };
  });

  // A map, since users' names may be those of Object.prototype.
  const values = new Map(Object.hasOwn(entity.properties, setName) ? Object.entries(entity.properties[setName]) : []);
  const inherited = propertySets
    .flatMap((set) => (set.name === setName ? set.properties : []))
    .find((property) => property.name === op.name);
  if (op.op === "setProperty") values.set(op.name, bare(op.value));
  else if (inherited) values.set(op.name, inherited.value);
  else if (!values.delete(op.name)) return entity;
  return { ...entity, propertySets, properties: { ...entity.properties, [setName]: Object.fromEntries(values) } };
}
