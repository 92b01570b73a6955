import { say } from "#messages/edits";
import { type Op, problemError } from "#protocol";
import { layoutOf } from "../documents/layout.ts";
import { flatProperties, propertyOp } from "../documents/properties.ts";
import type { KeyedGraph } from "../graphs/keyed-graph.ts";
import { toJson } from "../reading/json.ts";
import type { ModelState } from "../state.ts";
import type { EntityView, MapWrite } from "./roots.ts";

/** Undefined for an instance that is deleted, or is a resource. */
export function viewOf(graph: KeyedGraph, id: number): EntityView | undefined {
  const ifcClass = graph.classOf(id);
  if (!ifcClass?.rooted) return undefined;
  const layout = layoutOf(ifcClass);
  const attributes = new Map(layout.values.map(({ name, index }) => [name, toJson(graph, graph.attribute(id, index))]));
  const texts = new Map(layout.texts.map((name) => [name, committedText(graph, id, name)]));
  return { attributes, properties: flatProperties(graph, id), texts };
}

export function committedText(graph: KeyedGraph, id: number, attribute: string): string {
  const index = graph.classOf(id)?.attribute(attribute)?.index;
  const value = index === undefined ? null : toJson(graph, graph.attribute(id, index));
  return typeof value === "string" ? value : "";
}

/** A text without characters is no value, where the attribute may lack one. */
export function textOp(graph: KeyedGraph, id: number, attribute: string, text: string): Op {
  const optional = classOf(graph, id).attribute(attribute)?.optional;
  return { op: "set", id: graph.keyOf(id), attribute, value: text === "" && optional ? null : text };
}

/** Throws the problem with a key that the map cannot have. */
export function writeOp(graph: KeyedGraph, id: number, { root, key, value }: MapWrite): Op {
  const ifcClass = classOf(graph, id);
  if (root === "properties") return propertyOp(graph, id, key, value);
  const names = layoutOf(ifcClass).values.map(({ name }) => name);
  if (names.includes(key)) return { op: "set", id: graph.keyOf(id), attribute: key, value: value ?? null };
  const detail = say("notInDocument", { key: JSON.stringify(key), name: ifcClass.name });
  throw problemError("bad-request", `${detail}: ${names.join(", ")}.`);
}

/** Why a write is refused whose writer did not know the key's present value. `blind`: they saw no value at all. */
export function conflictReason(state: ModelState, id: number, write: MapWrite & { blind: boolean }): string {
  const everyone = { user: "", application: "" };
  const [last] = state.fields
    .changesSince(state.graph.keyOf(id), [], 0, everyone)
    .filter(({ path }) => (write.root === "attributes" ? path[0] : path.slice(0, 2).join(".")) === write.key)
    .sort((a, b) => b.mark.revision - a.mark.revision);
  if (last) {
    const { user, revision } = last.mark;
    return say("unseenChange", { user, key: write.key, revision });
  }
  const advice = write.blind ? say("waitForSync") : "";
  return say("unseenValue", { key: write.key, Advice: advice });
}

function classOf(graph: KeyedGraph, id: number): NonNullable<ReturnType<KeyedGraph["classOf"]>> {
  const ifcClass = graph.classOf(id);
  if (!ifcClass) throw problemError("not-found", say("entityDeleted"));
  return ifcClass;
}
