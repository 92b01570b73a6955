import { seeded } from "./editor.ts";

const TEXTS = ["plain", "it's", "墙𠀋", "back\\slash", "two\nlines", "é"];

/** For each kind of edit, a maker of a random op that mostly is valid on the model as it stands. */
export function opMakers(state, seed: number) {
  const next = seeded(seed);
  const pick = (items) => items[Math.floor(next() * items.length)];
  const { graph, schema } = state;
  const some = (type) => {
    const id = pick([...graph.idsOf(schema.findClass(type))]);
    return id === undefined ? undefined : state.entity(`#${id}`);
  };
  const element = () => some("IfcElement") ?? some("IfcProduct") ?? some("IfcRoot");
  const place = () => (some("IfcBuildingStorey") ?? some("IfcSpatialStructureElement"))?.key ?? "nowhere";
  const property = (entity) => {
    const set = pick(entity.propertySets);
    const { name = "Note", value = "" } =
      pick(set?.properties.filter(({ type }) => /Single|Quantity/.test(type)) ?? []) ?? {};
    return { id: entity.key, pset: set?.key ?? "Notes", name, value };
  };
  const other = (value) => (typeof value === "number" ? value + 1 : typeof value === "boolean" ? !value : pick(TEXTS));
  const changed = (entity) => {
    const found = property(entity);
    return { op: "setProperty", ...found, value: other(found.value) };
  };
  const members = (op, choose) => {
    const rels = Array.from({ length: 10 }, () => some("IfcRelDefinesByProperties"));
    const rel = rels.find((each) => each?.attributes.RelatedObjects.length > 1) ?? rels[0];
    return { op, id: rel?.key ?? "none", attribute: "RelatedObjects", values: [choose(rel)] };
  };
  /** The element made last, which has no type or sets to disagree with an edit. */
  const newcomer = () => `#${[...graph.idsOf(schema.findClass("IfcElement"))].reduce((a, b) => Math.max(a, b), 0)}`;
  const point = { type: "IfcCartesianPoint", attributes: { Coordinates: [0, 1e-7, 0.1 + 0.2] } };
  const axes = { type: "IfcAxis2Placement3D", attributes: { Location: point } };
  return {
    rename: () => ({ op: "set", id: element().key, attribute: "Name", value: pick(TEXTS) }),
    describe: () => ({ op: "set", id: some("IfcRoot").key, attribute: "Description", value: pick(TEXTS) }),
    path: () => ({
      op: "set",
      id: element().key,
      attribute: ["ObjectPlacement", "RelativePlacement", "Location", "Coordinates", 0],
      value: next() * 10,
    }),
    shape: () => ({
      op: "set",
      id: element().key,
      attribute: ["Representation", "Representations", 0, "Items", 0, "Depth"],
      value: 1 + next(),
    }),
    shared: () => ({
      op: "set",
      id: some("IfcMaterial")?.key ?? "#0",
      attribute: "Name",
      value: `${next()}`,
      shared: true,
    }),
    setProperty: () => changed(element()),
    typeProperty: () => changed(some("IfcTypeObject") ?? element()),
    newProperty: () => ({ op: "setProperty", id: element().key, pset: "Site notes", name: pick(TEXTS), value: next() }),
    removeProperty: () => {
      const { value: _, ...address } = property(element());
      return { op: "removeProperty", ...address };
    },
    create: () => ({
      op: "create",
      type: "IfcBuildingElementProxy",
      attributes: {
        Name: pick(TEXTS),
        ObjectPlacement: { type: "IfcLocalPlacement", attributes: { RelativePlacement: axes } },
      },
      container: place(),
    }),
    delete: () => ({ op: "delete", id: element().key, cascade: next() < 0.5 }),
    deleteHost: () => ({
      op: "delete",
      id: some("IfcRelVoidsElement")?.attributes.RelatingBuildingElement?.ref ?? "none",
    }),
    contain: () => ({ op: "contain", id: element().key, container: place() }),
    move: () => ({ op: "move", id: element().key, by: [next(), -1, 0.25] }),
    material: () => ({ op: "assign", id: newcomer(), material: "Timber" }),
    type: () => ({ op: "assign", id: some("IfcWall")?.key ?? "none", definedBy: some("IfcWallType")?.key ?? null }),
    group: () => {
      const globalId = `1${Math.floor(next() * 1e9)}`.padEnd(22, "g");
      return [
        { op: "create", type: "IfcGroup", globalId, attributes: { Name: "Group" } },
        { op: "assign", id: element().key, group: globalId },
      ];
    },
    reclassify: () => ({ op: "reclassify", id: newcomer(), type: "IfcMember" }),
    add: () => members("add", () => ({ ref: newcomer() })),
    remove: () => members("remove", (rel) => pick(rel?.attributes.RelatedObjects ?? [null])),
  };
}
