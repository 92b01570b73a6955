import { stepFile } from "./building.ts";

/** One storey with so many walls, named "Wall 1" and so on, and no geometry. */
export function crowdedModel(walls: number): Buffer {
  const root = (id: number): string => `'${String(id).padStart(22, "0")}',$`;
  const ids = Array.from({ length: walls }, (_, at) => at + 10);
  return stepFile("IFC4", [
    `#1=IFCPROJECT(${root(1)},'Project',$,$,$,$,$,$);`,
    `#2=IFCBUILDING(${root(2)},'Building',$,$,$,$,$,$,$,$,$);`,
    `#3=IFCBUILDINGSTOREY(${root(3)},'Storey',$,$,$,$,$,$,0.);`,
    `#4=IFCRELAGGREGATES(${root(4)},$,$,#1,(#2));`,
    `#5=IFCRELAGGREGATES(${root(5)},$,$,#2,(#3));`,
    `#6=IFCRELCONTAINEDINSPATIALSTRUCTURE(${root(6)},$,$,(${ids.map((id) => `#${id}`)}),#3);`,
    ...ids.map((id, at) => `#${id}=IFCWALL(${root(id)},'Wall ${at + 1}',$,$,$,$,$,$);`),
  ]);
}
