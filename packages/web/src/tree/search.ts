import type { NodeIndex, OutlineNode } from "../workspace/node-index.ts";
import type { Row } from "./rows.ts";

/** A flat list of the entities that have each word in their name or class, or whose key is the word or starts with it. */
export function searchRows(index: NodeIndex, query: string, labelOf: (type: string) => string): Row[] {
  const tests = query
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => {
      const lower = word.toLowerCase();
      const classes = new Map<string, boolean>();
      // Any short word starts some GlobalId.
      const mayBeKey = word.length >= 6 || word.startsWith("~");
      return ({ key, type, name }: OutlineNode): boolean => {
        if (!classes.has(type)) classes.set(type, `${type} ${labelOf(type)}`.toLowerCase().includes(lower));
        return classes.get(type) || name.toLowerCase().includes(lower) || (mayBeKey && key.startsWith(word));
      };
    });
  const found: OutlineNode[] = [];
  for (const node of index.nodes.values()) if (tests.every((test) => test(node))) found.push(node);
  return listOf(found);
}

/** What the tree lacks, such as a property set, is listed by its key. */
export const rowsOfKeys = (index: NodeIndex, keys: readonly string[]): Row[] =>
  listOf(keys.map((key) => index.nodes.get(key) ?? { key, type: "IfcRoot", kind: "other", name: key, groups: [] }));

/** It compares something, or is a list of classes and GlobalIds as they are spelt. */
export const mayBeQuery = (text: string): boolean => /[=<>]|^\s*(!|Ifc[A-Z]\w*\s*($|[,+])|[\w$]{22}\s*[,+])/.test(text);

/** It may yet become a query, so suggestions are no nuisance. */
export const startsLikeQuery = (text: string): boolean => mayBeQuery(text) || /^\s*(Ifc|Pset_|Qto_)\S*$/.test(text);

function listOf(found: readonly OutlineNode[]): Row[] {
  return found.map((node, at) => ({
    item: { is: "link", id: node.key, node },
    depth: 0,
    position: at + 1,
    siblings: found.length,
  }));
}
