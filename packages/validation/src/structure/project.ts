import { say } from "#messages/findings";
import type { Graph } from "#model";
import { type Check, clearingAllBut, type Fault, onBothSides, type Trial } from "../check.ts";
import { Node } from "../engine/node.ts";
import { warning } from "./agreement.ts";
import { wholeOf } from "./relatives.ts";

const MODEL = 0;

function instancesOf(graph: Graph, name: string): Node[] {
  const ifcClass = graph.schema.findClass(name);
  return ifcClass ? [...graph.idsOf(ifcClass)].map((id) => Node.subject(graph, id, ifcClass)) : [];
}

function wasOrIs({ before, after }: Trial, id: number, classes: readonly string[]): boolean {
  return classes.some((name) => before.classOf(id)?.isA(name) || after.classOf(id)?.isA(name));
}

function changesCount(trial: Trial, classes: readonly string[]): boolean {
  for (const [id, { kind }] of trial.touched) if (kind !== "edited" && wasOrIs(trial, id, classes)) return true;
  return false;
}

/** A rule about a few instances, which are all read again when a commit concerns one of them. */
function census(find: (graph: Graph) => Fault[], concerns: (trial: Trial) => boolean): Check {
  return {
    everywhere: find,
    around: (trial) => (concerns(trial) ? onBothSides(trial, find) : { before: [], after: [] }),
    clears: clearingAllBut(),
    at: find,
  };
}

export const oneProject: Check = census(
  (graph) => {
    const projects = instancesOf(graph, "IfcProject");
    if (projects.length === 0) return [warning("PJS101", MODEL, say("noProject"))];
    if (projects.length === 1) return [];
    return projects.map(({ id }) => warning("PJS101", id, say("secondProject")));
  },
  (trial) => changesCount(trial, ["IfcProject"]),
);

const TOP_CLASSES = ["IfcProject", "IfcSite", "IfcBuilding"];

export const siteAndBuildings: Check = census(
  (graph) => {
    if (graph.schema.name !== "IFC2X3") return [];
    const [sites, buildings] = [instancesOf(graph, "IfcSite"), instancesOf(graph, "IfcBuilding")];
    const parent = sites.length > 0 ? "IfcSite" : "IfcProject";
    const rivals = sites.length > 1 ? sites : [];
    const strays = buildings.filter((building) => !wholeOf(building)?.is(parent, "IfcBuilding"));
    return [
      ...(buildings.length === 0 ? [warning("SPS001", MODEL, say("noBuilding"))] : []),
      ...rivals.map(({ id }) => warning("SPS001", id, say("secondSite"), "site")),
      ...strays.map(({ id }) => warning("SPS001", id, say("notInParent", { parent }), parent)),
    ];
  },
  (trial) =>
    trial.after.schema.name === "IFC2X3" &&
    (changesCount(trial, TOP_CLASSES) ||
      trial.edges.some(
        ({ source, target }) => wasOrIs(trial, source, ["IfcRelAggregates"]) && wasOrIs(trial, target, TOP_CLASSES),
      )),
);
