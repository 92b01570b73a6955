import { expect, test } from "vitest";
import { NodeIndex } from "../workspace/node-index.ts";
import { holdersOf } from "./marks.ts";
import { Layout } from "./rows.ts";

const node = (key, kind, parent?, more = {}) => ({
  key,
  kind,
  parent,
  name: key,
  type: kind === "product" ? "IfcWall" : kind,
  groups: [],
  ...more,
});

function indexOf(...nodes) {
  const index = new NodeIndex();
  for (const each of nodes) index.put(each);
  return index;
}

const shown = (layout, isOpen = (_item) => true) =>
  layout.rows(isOpen).map(({ item, depth }) => `${" ".repeat(depth)}${item.id}`);

const house = () =>
  indexOf(
    node("w10", "product", "low"),
    node("attic", "place", "project", { elevation: 3 }),
    node("low", "place", "project", { elevation: -1 }),
    node("project", "project"),
    node("w9", "product", "low", { groups: ["pipes"] }),
    node("opening", "product", "w9"),
    node("pipes", "system"),
    node("stray", "product"),
  );

test("storeys go by elevation, elements by class and name, and the rest in sections", () => {
  expect(shown(new Layout(house(), new Set(["w10", "gone"])))).toEqual([
    ...["project", " low", "  low/IfcWall", "   w9", "    opening", "   w10", " attic"],
    ...[":product", " /IfcWall", "  stray", ":system", " pipes", "  pipes>w9", ":undrawable", " :undrawable>w10"],
  ]);
});

test("opening the items that hold an entity shows it", () => {
  const index = house();
  const layout = new Layout(index, new Set());
  for (const key of index.nodes.keys()) {
    const holders = holdersOf(layout, [key]);
    expect(shown(layout, ({ id }) => holders.has(id)).map((line) => line.trim())).toContain(key);
  }
});

test("a loop of parts is cut, and a swap of part and whole is no loop", () => {
  const index = indexOf(node("a", "task", "b"), node("b", "task", "a"));
  expect(shown(new Layout(index, new Set()))).toEqual([":task", " b", "  a"]);
  index.patch(["b", "a"], [node("b", "task", "a"), node("a", "task")]);
  expect(shown(new Layout(index, new Set()))).toEqual([":task", " a", "  b"]);
  expect([...index.nodes.keys()]).toEqual(["a", "b"]);
});
