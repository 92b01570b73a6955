import type { OutlineKind, OutlinePage } from "#protocol";

export interface OutlineNode {
  readonly key: string;
  readonly type: string;
  readonly kind: OutlineKind;
  /** Empty where it has none. */
  readonly name: string;
  readonly parent?: string;
  readonly groups: readonly string[];
  readonly elevation?: number;
}

export const nodesOf = ({ classes, holders, rows }: OutlinePage): OutlineNode[] =>
  rows.map(([key, ifcClass, name, parent, groups, elevation]) => ({
    key,
    type: classes[ifcClass].type,
    kind: classes[ifcClass].kind,
    name,
    parent: parent === null ? undefined : holders[parent],
    groups: groups.map((group) => holders[group]),
    elevation: elevation ?? undefined,
  }));

const { compare } = new Intl.Collator(undefined, { numeric: true });

/** Lists of nodes by name. A list is sorted when it is read, which after a small change takes one pass. */
class Lists {
  private readonly lists = new Map<string, { nodes: OutlineNode[]; sorted: boolean; stale: Set<OutlineNode> }>();

  add(name: string, node: OutlineNode): void {
    const list = this.lists.get(name) ?? { nodes: [], sorted: false, stale: new Set() };
    list.nodes.push(node);
    list.sorted = false;
    this.lists.set(name, list);
  }

  remove(name: string, node: OutlineNode): void {
    this.lists.get(name)?.stale.add(node);
  }

  unsorted(name: string): OutlineNode[] {
    const list = this.lists.get(name);
    if (list && list.stale.size > 0) {
      list.nodes = list.nodes.filter((node) => !list.stale.has(node));
      list.stale.clear();
    }
    return list?.nodes ?? [];
  }

  sorted(name: string): OutlineNode[] {
    const nodes = this.unsorted(name);
    const list = this.lists.get(name);
    if (!list || list.sorted) return nodes;
    list.sorted = true;
    return nodes.sort((a, b) => (a.name === b.name ? 0 : compare(a.name, b.name)) || (a.key < b.key ? -1 : 1));
  }
}

const NO_PARENT = "";

/** The nodes by key, by parent and by group. Parents form no loop, whatever the file says. */
export class NodeIndex {
  readonly nodes = new Map<string, OutlineNode>();
  private readonly byParent = new Lists();
  private readonly byClass = new Lists();
  private readonly byGroup = new Lists();

  put(given: OutlineNode): void {
    const old = this.nodes.get(given.key);
    if (old) this.file(old, "remove");
    const loops = this.ancestry(given.parent).some(({ parent }) => parent === given.key);
    const node = loops ? { ...given, parent: undefined } : given;
    this.nodes.set(node.key, node);
    this.file(node, "add");
  }

  /** Takes what there now is of these keys. A node that stays keeps its place in `nodes`. */
  patch(keys: readonly string[], found: readonly OutlineNode[]): void {
    const staying = new Set(found.map(({ key }) => key));
    for (const key of keys) {
      const node = this.nodes.get(key);
      if (!node || staying.has(key)) continue;
      this.nodes.delete(key);
      this.file(node, "remove");
    }
    // Old parents go first, or a child that became its parent's parent would look like a loop.
    for (const node of found) this.put({ ...node, parent: undefined });
    for (const node of found) this.put(node);
  }

  /** In no order. Without a key, the nodes that have no parent. */
  children(key = NO_PARENT): readonly OutlineNode[] {
    return this.byParent.unsorted(key);
  }

  /** By name. */
  childrenOfClass(key: string | undefined, type: string): readonly OutlineNode[] {
    return this.byClass.sorted(`${key ?? NO_PARENT}/${type}`);
  }

  /** By name. */
  members(group: string): readonly OutlineNode[] {
    return this.byGroup.sorted(group);
  }

  /** These keys, with the members of those that are groups or systems. */
  withMembers(given: Iterable<string>): Set<string> {
    const keys = new Set(given);
    for (const key of keys) for (const member of this.byGroup.unsorted(key)) keys.add(member.key);
    return keys;
  }

  /** These keys, with all that they hold or group. */
  withContents(given: Iterable<string>): Set<string> {
    const keys = new Set(given);
    for (const key of keys) {
      for (const child of this.children(key)) keys.add(child.key);
      for (const member of this.byGroup.unsorted(key)) keys.add(member.key);
    }
    return keys;
  }

  /** The node, its parent and so on. */
  ancestry(key: string | undefined): OutlineNode[] {
    const line: OutlineNode[] = [];
    for (let node = this.nodes.get(key ?? NO_PARENT); node; node = this.nodes.get(node.parent ?? NO_PARENT)) {
      line.push(node);
    }
    return line;
  }

  private file(node: OutlineNode, act: "add" | "remove"): void {
    const parent = node.parent ?? NO_PARENT;
    this.byParent[act](parent, node);
    this.byClass[act](`${parent}/${node.type}`, node);
    for (const group of node.groups) this.byGroup[act](group, node);
  }
}
