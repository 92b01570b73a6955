import { DERIVED, Enum, Int, Ref, refsIn, Typed, writeValue } from "#formats";

const JUNK = [
  null,
  DERIVED,
  "",
  "Pset_WallCommon",
  0,
  -1,
  1e308,
  new Int(-3),
  new Enum("USERDEFINED"),
  new Enum("T"),
  [],
  [null],
  [[]],
  [0, 0],
  [1, 0, 0],
  [new Ref(9_999_999)],
  new Typed("IFCLABEL", "x"),
  new Typed("IFCLENGTHMEASURE", []),
];

/** Makes values and writes that no op would let through, beside some that are merely unusual. */
export function corrupter(graph, next: () => number) {
  const pick = (items) => items[Math.floor(next() * items.length)];
  const anyId = () => pick([...graph.ids()]);
  const kinOf = (id) => {
    const ifcClass = graph.classOf(id);
    return ifcClass ? pick([...graph.idsOf(pick([ifcClass, ifcClass.parent ?? ifcClass]))]) : anyId();
  };

  const valueFor = (id, index) => {
    const old = graph.attribute(id, index);
    const roll = next();
    if (roll < 0.3) return pick([...JUNK, new Ref(id), [new Ref(id)], new Ref(anyId())]);
    if (roll < 0.6 && old instanceof Ref) return new Ref(kinOf(old.id));
    // A point gains or loses a dimension.
    if (roll < 0.7 && Array.isArray(old) && old.length > 0) return pick([old.slice(1), [...old, old[0]]]);
    return graph.attribute(kinOf(id), index);
  };

  const write = (id) => {
    const [args, ifcClass, roll] = [graph.args(id), graph.classOf(id), next()];
    const indexes = [...args.keys()];
    const used = indexes.filter((index) => args[index] !== null);
    const index = pick(used.length > 0 && next() < 0.7 ? used : indexes);
    if (roll < 0.08 || index === undefined || !ifcClass) return { id, delete: true };
    if (roll < 0.2) {
      const { keyword } = pick([...(ifcClass.parent?.children ?? [ifcClass]), ...ifcClass.children]);
      return { id, keyword, args: writeValue([...args]) };
    }
    if (roll < 0.28) return { id: graph.nextId, keyword: ifcClass.keyword, args: writeValue([...args]) };
    const held = args[index];
    if (roll < 0.65 && Array.isArray(held) && held.length > 0 && held.every((member) => member instanceof Ref)) {
      const [member, other] = [pick(held).id, kinOf(pick(held).id)];
      return next() < 0.5 || refsIn(held).includes(other)
        ? { id, remove: { [index]: [member] } }
        : { id, add: { [index]: [other] } };
    }
    return { id, set: { [index]: writeValue(valueFor(id, index)) } };
  };

  return { pick, anyId, valueFor, write, junk: () => pick(JUNK) };
}
