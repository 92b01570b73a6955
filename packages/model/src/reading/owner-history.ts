import { Enum, Int } from "#formats";
import type { OwnerHistory } from "#protocol";
import type { Graph } from "../graph.ts";
import { attributeValue, isA, targetOf, textOf } from "../graphs/keyed-graph.ts";

export function historyIdOf(graph: Graph, entity: number): number | undefined {
  const history = targetOf(graph, entity, "OwnerHistory");
  return history !== undefined && isA(graph, history, "IfcOwnerHistory") ? history : undefined;
}

export function readHistory(graph: Graph, history: number): OwnerHistory {
  const item = (name: string): string | null => {
    const value = attributeValue(graph, history, name);
    return value instanceof Enum ? value.name : null;
  };
  const date = (name: string): string | null => {
    const value = attributeValue(graph, history, name);
    return value instanceof Int ? isoDate(value.value) : null;
  };
  const named = (name: string, read: (graph: Graph, id: number) => string | undefined): string | null => {
    const id = targetOf(graph, history, name);
    return (id !== undefined && read(graph, id)) || null;
  };
  return {
    changeAction: item("ChangeAction"),
    state: item("State"),
    owningUser: named("OwningUser", userName),
    owningApplication: named("OwningApplication", applicationName),
    creationDate: date("CreationDate"),
    lastModifyingUser: named("LastModifyingUser", userName),
    lastModifyingApplication: named("LastModifyingApplication", applicationName),
    lastModifiedDate: date("LastModifiedDate"),
  };
}

const isoDates = new Map<number, string>();
const MAX_ISO_DATES = 64;

/** Formatting is slow, and the commits of one second mostly show the same few dates. */
function isoDate(seconds: number): string {
  if (isoDates.size > MAX_ISO_DATES) isoDates.clear();
  const text = isoDates.get(seconds) ?? new Date(seconds * 1000).toJSON();
  isoDates.set(seconds, text);
  return text;
}

export function identificationOf(graph: Graph, person: number): string | undefined {
  return textOf(graph, person, "Identification") ?? textOf(graph, person, "Id");
}

function userName(graph: Graph, user: number): string | undefined {
  const person = targetOf(graph, user, "ThePerson");
  if (person === undefined) return undefined;
  const names = [textOf(graph, person, "GivenName"), textOf(graph, person, "FamilyName")];
  return identificationOf(graph, person) || names.filter(Boolean).join(" ");
}

export const applicationName = (graph: Graph, id: number): string | undefined =>
  textOf(graph, id, "ApplicationFullName");
