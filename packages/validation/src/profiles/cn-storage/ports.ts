import type { Node } from "../../engine/node.ts";
import { type Demand, inBoth } from "./clause.ts";
import type { Equipment, Port } from "./equipment-table.ts";
import { predefinedTypeOf, TYPE } from "./typing.ts";

const READS = [
  `${TYPE}/PredefinedType`,
  ...["IsNestedBy/RelatedObjects", "HasPorts/RelatingPort"].flatMap((port) =>
    ["FlowDirection", "SystemType", "HasAssignments/RelatingGroup/PredefinedType"].map((step) => `${port}/${step}`),
  ),
];

function portsOf(element: Node): Node[] {
  const nested = element.all("IsNestedBy").flatMap((link) => link.all("RelatedObjects"));
  const connected = element.all("HasPorts").flatMap((link) => link.all("RelatingPort"));
  const ports = [...nested, ...connected].filter((port) => port.is("IfcDistributionPort"));
  return [...new Map(ports.map((port) => [port.id, port])).values()];
}

const stated = (item: string | undefined): item is string => item !== undefined && item !== "NOTDEFINED";

/** Its own SystemType, or else the kinds of the systems that it is assigned to. */
function systemsOf(port: Node): string[] {
  const own = port.item("SystemType");
  if (stated(own)) return [own];
  return port
    .all("HasAssignments")
    .flatMap((link) => link.all("RelatingGroup"))
    .filter((group) => group.is("IfcDistributionSystem"))
    .map((system) => system.item("PredefinedType"))
    .filter(stated);
}

function rowsFor({ ports }: Equipment, element: Node): { kind: string; rows: readonly Port[] } | undefined {
  if (ports["*"]) return { kind: element.type, rows: ports["*"] };
  const kind = predefinedTypeOf(element);
  return kind && Object.hasOwn(ports, kind) ? { kind, rows: ports[kind] } : undefined;
}

/** Each row needs a port. Further ports are free. */
export const requiredPorts = (equipment: Equipment): Demand => ({
  reads: READS,
  check(self) {
    const table = rowsFor(equipment, self);
    if (!table) return undefined;
    const ports = portsOf(self);
    const met = ([direction, system]: Port): boolean =>
      ports.some((port) => port.item("FlowDirection") === direction && systemsOf(port).includes(system));
    return table.rows
      .filter((row) => !met(row))
      .map(([direction, system]) => ({
        flaw: `${direction} ${system}`,
        ...inBoth("portMissing", { kind: table.kind, direction, system }),
      }));
  },
});

/** No port is needed, and what a port leaves open contradicts nothing. */
export const listedPorts = (equipment: Equipment): Demand => ({
  reads: READS,
  check(self) {
    const table = rowsFor(equipment, self);
    if (!table) return undefined;
    return portsOf(self).flatMap((port) => {
      const flow = port.item("FlowDirection");
      const directions = flow === "SINK" || flow === "SOURCE" ? [flow] : [];
      const systems = systemsOf(port);
      const allows = (given: string[], item: string): boolean => given.length === 0 || given.includes(item);
      if (table.rows.some(([direction, system]) => allows(directions, direction) && allows(systems, system))) return [];
      const found = [...directions, ...systems].join(" ");
      const listed = table.rows.map((row) => row.join(" ")).join(", ");
      return {
        flaw: `port ${port.id}`,
        ...inBoth("portUnlisted", { port: port.label, found, kind: table.kind, listed }),
      };
    });
  },
});
