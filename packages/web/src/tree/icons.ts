import {
  AppWindow,
  Box,
  BrickWall,
  Building2,
  CalendarCheck,
  Circle,
  Component,
  DoorOpen,
  Folder,
  Group,
  Landmark,
  Layers,
  type LucideIcon,
  Network,
  Map as Site,
  SquareDashed,
  TriangleAlert,
  Weight,
} from "lucide-preact";
import type { OutlineKind } from "#protocol";
import type { Item } from "./rows.ts";

const BY_KIND: Record<OutlineKind | "undrawable", LucideIcon> = {
  project: Landmark,
  place: Building2,
  product: Box,
  type: Component,
  system: Network,
  load: Weight,
  group: Group,
  task: CalendarCheck,
  other: Circle,
  undrawable: TriangleAlert,
};

const BY_CLASS = new Map<string, LucideIcon>([
  ["IfcSite", Site],
  ["IfcBuildingStorey", Layers],
  ["IfcSpace", SquareDashed],
  ["IfcWall", BrickWall],
  ["IfcWallStandardCase", BrickWall],
  ["IfcDoor", DoorOpen],
  ["IfcWindow", AppWindow],
]);

export function iconOf(item: Item): LucideIcon {
  if (item.is === "class") return Folder;
  return item.is === "section" ? BY_KIND[item.section] : (BY_CLASS.get(item.node.type) ?? BY_KIND[item.node.kind]);
}
