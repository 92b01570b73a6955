import type { OutlineKind } from "#protocol";
import type { NodeIndex, OutlineNode } from "../workspace/node-index.ts";

export type Section = Exclude<OutlineKind, "project" | "place"> | "undrawable";

const SECTIONS: readonly Section[] = ["product", "type", "system", "group", "task", "load", "other", "undrawable"];
/** These are long and of many classes. */
const BY_CLASS: ReadonlySet<Section> = new Set(["product", "type", "other"]);

export type Item =
  /** A link lists an entity away from its own place, as a group's member is. */
  | { readonly is: "entity" | "link"; readonly id: string; readonly node: OutlineNode }
  | {
      readonly is: "class";
      readonly id: string;
      readonly parent?: string;
      readonly type: string;
      readonly kind: OutlineKind;
      readonly count: number;
    }
  | { readonly is: "section"; readonly id: string; readonly section: Section; readonly nodes: readonly OutlineNode[] };

export interface Row {
  readonly item: Item;
  readonly depth: number;
  /** Undefined where it holds nothing. */
  readonly open?: boolean;
  readonly position: number;
  readonly siblings: number;
}

const isPlace = ({ kind }: OutlineNode): boolean => kind === "project" || kind === "place";
const entity = (node: OutlineNode): Item => ({ is: "entity", id: node.key, node });
const linksIn = (id: string, nodes: readonly OutlineNode[]): Item[] =>
  nodes.map((node) => ({ is: "link", id: `${id}>${node.key}`, node }));
const classId = (parent: string | undefined, type: string): string => `${parent ?? ""}/${type}`;

/** How the outline is laid out as a tree: places, their elements by class, and sections for what has no place. */
export class Layout {
  constructor(
    private readonly index: NodeIndex,
    private readonly undrawable: ReadonlySet<string>,
  ) {}

  /** The rows that show, given which items are open. */
  rows(isOpen: (item: Item) => boolean): Row[] {
    const rows: Row[] = [];
    const levels = [{ items: this.top(), at: 0 }];
    for (let level = levels.at(-1); level; level = levels.at(-1)) {
      const item = level.items[level.at++];
      if (!item) {
        levels.pop();
        continue;
      }
      const open = this.holdsAny(item) ? isOpen(item) : undefined;
      rows.push({ item, depth: levels.length - 1, open, position: level.at, siblings: level.items.length });
      if (open) levels.push({ items: this.within(item), at: 0 });
    }
    return rows;
  }

  /** The ids of the items that lead to an entity, from the entity up. */
  pathTo(key: string): string[] {
    const line = this.index.ancestry(key);
    return line.flatMap((node, at) => {
      if (isPlace(node)) return node.key;
      const parent = line.at(at + 1);
      const folder = (parent ? isPlace(parent) : BY_CLASS.has(node.kind as Section)) && classId(node.parent, node.type);
      return [node.key, ...(folder ? [folder] : []), ...(parent ? [] : [`:${node.kind}`])];
    });
  }

  /** The entities that an item stands for. */
  nodesOf(item: Item): readonly OutlineNode[] {
    if (item.is === "class") return this.index.childrenOfClass(item.parent, item.type);
    return item.is === "section" ? item.nodes : [item.node];
  }

  private top(): Item[] {
    const roots = this.index.children();
    const sections = SECTIONS.flatMap((section): Item[] => {
      const nodes =
        section === "undrawable"
          ? [...this.undrawable].flatMap((key) => this.index.nodes.get(key) ?? [])
          : roots.filter(({ kind }) => kind === section);
      return nodes.length > 0 ? [{ is: "section", id: `:${section}`, section, nodes }] : [];
    });
    return [...places(roots), ...sections];
  }

  private holdsAny(item: Item): boolean {
    if (item.is !== "entity") return item.is !== "link";
    const { key, kind } = item.node;
    return this.index.children(key).length > 0 || (kind !== "product" && this.index.members(key).length > 0);
  }

  private within(item: Item): Item[] {
    if (item.is === "class") return this.nodesOf(item).map(entity);
    if (item.is === "section") {
      if (item.section === "undrawable") return linksIn(item.id, item.nodes);
      return BY_CLASS.has(item.section) ? classes(item.nodes) : this.inOrder(item.nodes);
    }
    const children = this.index.children(item.node.key);
    const held = isPlace(item.node)
      ? [...places(children), ...classes(children.filter((child) => !isPlace(child)))]
      : this.inOrder(children);
    return held.concat(linksIn(item.id, this.index.members(item.node.key)));
  }

  private inOrder(siblings: readonly OutlineNode[]): Item[] {
    return classes(siblings).flatMap((folder) => this.nodesOf(folder).map(entity));
  }
}

function places(nodes: readonly OutlineNode[]): Item[] {
  const rank = ({ kind }: OutlineNode): number => Number(kind !== "project");
  const order = (a: OutlineNode, b: OutlineNode): number =>
    rank(a) - rank(b) || (a.elevation ?? 0) - (b.elevation ?? 0) || a.name.localeCompare(b.name);
  return nodes.filter(isPlace).sort(order).map(entity);
}

function classes(siblings: readonly OutlineNode[]): Item[] {
  const counts = new Map<string, { kind: OutlineKind; count: number }>();
  for (const { type, kind } of siblings) counts.set(type, { kind, count: (counts.get(type)?.count ?? 0) + 1 });
  const parent = siblings.at(0)?.parent;
  return [...counts]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([type, counted]) => ({ is: "class", id: classId(parent, type), parent, type, ...counted }));
}
