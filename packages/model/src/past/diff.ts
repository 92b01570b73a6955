import { eachInSteps, type Steps } from "#formats";
import { say, sayField } from "#messages/differences";
import type { Difference, Field, JsonValue } from "#protocol";
import { isA, isEntity, type KeyedGraph, resolveKey, textOf } from "../graphs/keyed-graph.ts";
import { lengthUnit } from "../reading/length-unit.ts";
import { isPropertySet, listingOf, ownersOfSet } from "../reading/properties.ts";
import { AGGREGATION, CONTAINMENT, GROUPING, MATERIAL, PROPERTIES, TYPING } from "../reading/relations.ts";
import { ASSOCIATIONS, CLASSIFICATIONS } from "../reading/ties.ts";
import { type NetChange, netChanges } from "./differences.ts";
import type { Compared } from "./net-draft.ts";

/** What these say is reported on their members. */
const SHOWN_ON_MEMBERS = [CONTAINMENT, AGGREGATION, TYPING, PROPERTIES, MATERIAL, GROUPING, ...ASSOCIATIONS];
const KEY_FIELDS = new Map<string, string>(
  (["container", "partOf", "definedBy", "groups", "host", "opening", "assignedTo", "referencedIn"] as const).map(
    (field) => [field, sayField(field)],
  ),
);
const METRES = new Map([
  ["metre", "m"],
  ["decimetre", "dm"],
  ["centimetre", "cm"],
  ["millimetre", "mm"],
]);

/** What a coordinator would list between two revisions: each change once, on the element that it concerns. */
export function* diffStates(from: Compared, to: Compared): Steps<Difference[]> {
  const wording = new Wording(from.graph, to.graph);
  const differences: Difference[] = [];
  yield* eachInSteps(yield* netChanges(from, to), (change) => {
    const shown = withoutRepeats((change.changeAction === "DELETED" ? from : to).graph, change);
    if (!shown) return;
    const { id: _id, ...difference } = shown;
    differences.push({ ...difference, summary: wording.of(shown) });
  });
  return differences;
}

function withoutRepeats(graph: KeyedGraph, change: NetChange): NetChange | undefined {
  const { id, changeAction, moved, rotated, geometry } = change;
  const link = SHOWN_ON_MEMBERS.find(({ type }) => isA(graph, id, type));
  const owned = isPropertySet(graph, id) && ownersOfSet(graph, id).length > 0;
  if (changeAction !== "MODIFIED") return link || owned ? undefined : change;
  const repeated: unknown[] = ["HasPropertySets", link?.members, link?.target];
  if (owned) repeated.push(listingOf(graph.classOf(id))?.name);
  const fields = change.fields.filter(
    (field) => !repeated.includes(field.path[0]) && (isEntity(graph, id) || "before" in field),
  );
  return fields.length > 0 || moved || rotated || geometry ? { ...change, fields } : undefined;
}

class Wording {
  private readonly unit: string;

  constructor(
    private readonly before: KeyedGraph,
    private readonly after: KeyedGraph,
  ) {
    this.unit = unitSuffix(after);
  }

  of({ changeAction, moved, rotated, geometry, fields }: NetChange): string[] {
    if (changeAction !== "MODIFIED") return [say(changeAction === "ADDED" ? "added" : "deleted")];
    const words: string[] = [];
    if (moved)
      words.push(
        say("moved", { distance: Number(Math.hypot(...moved).toFixed(6)), unit: this.unit, moved: moved.join(", ") }),
      );
    if (rotated) words.push(say("rotated", { rotated }));
    if (geometry) words.push(say("reshaped"));
    return words.concat(fields.map((field) => this.field(field)));
  }

  private field(field: Field): string {
    const [first, ...rest] = field.path;
    const path =
      first === CLASSIFICATIONS
        ? [sayField("classification"), ...rest].filter((step) => step !== "").join(" ")
        : field.path.join(".");
    const keyed = KEY_FIELDS.get(path);
    const name = keyed ?? (path === "type" ? sayField("class") : path);
    const show = (graph: KeyedGraph, value: JsonValue): string =>
      shown([graph, this.after], keyed && typeof value === "string" ? { ref: value } : value);
    if ("added" in field) {
      const gained = field.added.map((value) => show(this.after, value)).join(", ");
      const lost = field.removed.map((value) => show(this.before, value)).join(", ");
      if (gained && lost) return say("gainedAndLost", { name, gained, lost });
      return gained ? say("gained", { name, gained }) : say("lost", { name, lost });
    }
    const [was, is] = [show(this.before, field.before), show(this.after, field.after)];
    if (field.before === null) return say("fieldSet", { name, is });
    if (field.after === null) return say("fieldRemoved", { name, was });
    return was === is ? say("fieldChangedWithin", { name, is }) : say("fieldChanged", { name, was, is });
  }
}

/** An instance goes by its name where it has one, in the first of the graphs that knows its key. */
function shown(graphs: readonly KeyedGraph[], value: JsonValue): string {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `(${value.map((item) => shown(graphs, item)).join(", ")})`;
  if ("value" in value) return shown(graphs, value.value);
  if ("attributes" in value) {
    const { Name } = value.attributes;
    return typeof Name === "string" ? JSON.stringify(Name) : value.type;
  }
  const [name] = graphs.flatMap((graph) => {
    const id = resolveKey(graph, value.ref);
    return id === undefined ? [] : [textOf(graph, id, "Name")];
  });
  return name ? JSON.stringify(name) : value.ref;
}

/** With a space before it, or empty if the project names none. */
function unitSuffix(graph: KeyedGraph): string {
  const unit = lengthUnit(graph);
  return unit ? ` ${METRES.get(unit.name) ?? unit.name}` : "";
}
