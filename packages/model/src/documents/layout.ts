import * as Y from "yjs";
import { ATTRIBUTES, type DocumentLayout, type JsonValue, MEMBERS, PROPERTY_MAP, textRoot } from "#protocol";
import { type Attribute, type IfcClass, type Type, underlying } from "#schema";
import type { KeyedGraph } from "../graphs/keyed-graph.ts";
import { toJson } from "../reading/json.ts";
import type { Author } from "../record.ts";

const GENESIS_CLIENT = 0;
export const SERVER_CLIENT = 1;
/** Writes nothing. Yjs picks a new id for a document that receives an update under its own. */
export const IDLE_CLIENT = 2;

export interface ClassLayout extends DocumentLayout {
  /** All that the map `attributes` holds, texts included. */
  readonly values: readonly Attribute[];
}

const layouts = new WeakMap<IfcClass, ClassLayout>();

export function layoutOf(ifcClass: IfcClass): ClassLayout {
  const known = layouts.get(ifcClass);
  if (known) return known;
  const held = ifcClass.attributes.filter(({ name, derived }) => !derived && name !== "OwnerHistory");
  const layout = {
    values: held.filter(({ type }) => !isReferenceSet(type)),
    texts: held.filter(({ type }) => type.kind === "defined" && type.name === "IfcText").map(({ name }) => name),
    sets: held.filter(({ type }) => isReferenceSet(type)).map(({ name }) => name),
  };
  layouts.set(ifcClass, layout);
  return layout;
}

export function isReferenceSet(type: Type): boolean {
  const base = underlying(type);
  if (base.kind !== "set") return false;
  const member = underlying(base.of);
  return member.kind === "class" || (member.kind === "select" && member.options.every(({ kind }) => kind === "class"));
}

/** An empty document with its roots declared. Without a guid, making one costs twenty times as much. */
export function blankDocument(layout: DocumentLayout): Y.Doc {
  const doc = new Y.Doc({ guid: "entity" });
  doc.clientID = IDLE_CLIENT;
  doc.getMap(ATTRIBUTES);
  doc.getMap(MEMBERS);
  doc.getMap(PROPERTY_MAP);
  for (const name of layout.texts) doc.getText(textRoot(name));
  return doc;
}

/** How a value is split between the map and the text. */
export function spell(layout: DocumentLayout, name: string, value: JsonValue): { json: string; text: string } {
  const isText = typeof value === "string" && layout.texts.includes(name);
  return isText ? { json: '""', text: value } : { json: JSON.stringify(value), text: "" };
}

/** The document at the start of an epoch. Edits point into it by position, so every node must build the same bytes. */
export function genesis(graph: KeyedGraph, id: number, layout: ClassLayout): Y.Doc {
  const doc = blankDocument(layout);
  doc.clientID = GENESIS_CLIENT;
  doc.transact(() => {
    for (const { name, index } of layout.values) {
      const { json, text } = spell(layout, name, toJson(graph, graph.attribute(id, index)));
      doc.getMap(ATTRIBUTES).set(name, json);
      if (text) doc.getText(textRoot(name)).insert(0, text);
    }
  });
  doc.clientID = IDLE_CLIENT;
  return doc;
}

/** A hash of user and session, so that every node assigns the same id, also after a reconnection. */
export function clientIdOf({ user, session }: Author): number {
  const text = JSON.stringify([user, session ?? null]);
  let hash = 0xcbf29ce484222325n;
  for (let at = 0; at < text.length; at++)
    hash = BigInt.asUintN(64, (hash ^ BigInt(text.charCodeAt(at))) * 0x100000001b3n);
  return Number(BigInt.asUintN(48, hash ^ (hash >> 32n))) + IDLE_CLIENT + 1;
}
