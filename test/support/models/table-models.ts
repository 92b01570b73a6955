import { stepFile } from "./building.ts";
import { guid } from "./small-model.ts";

const UNITS = {
  millimetres: ["#2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);", "#3=IFCMONETARYUNIT('EUR');"],
  feet: [
    "#2=IFCCONVERSIONBASEDUNIT(#5,.LENGTHUNIT.,'FOOT',#6);",
    "#3=IFCMONETARYUNIT('USD');",
    "#5=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);",
    "#6=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),#7);",
    "#7=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
  ],
};

export interface Door {
  readonly name: string;
  readonly width?: number;
  /** 1 or 2. */
  readonly level?: number;
  /** The set `Supply`: each value and unit as STEP, such as `IFCLABEL('x'),$`. #8 is the centimetre. */
  readonly supply?: Record<string, string>;
}

/** Two storeys of doors, whose keys are `guid(name)`. All are of the type `Plain`, which has the rating EI30. */
export function doorsModel(units: keyof typeof UNITS, doors: readonly Door[]): Buffer {
  const root = (name: string | number): string => `'${guid(String(name))}',$`;
  const idOf = (at: number): number => 100 + at * 20;
  const doorsOn = (level?: number) =>
    doors.flatMap((door, at) => (level === undefined || (door.level ?? 1) === level ? [`#${idOf(at)}`] : []));
  const storey = (level: number): string[] => [
    `#2${level}=IFCBUILDINGSTOREY(${root(`L${level}`)},'Level ${level}',$,$,$,$,$,$,$);`,
    ...(doorsOn(level).length > 0
      ? [`#3${level}=IFCRELCONTAINEDINSPATIALSTRUCTURE(${root(`in${level}`)},$,$,(${doorsOn(level)}),#2${level});`]
      : []),
  ];
  const door = ({ name, width, supply = {} }: Door, at: number): string[] => {
    const id = idOf(at);
    const properties = Object.entries(supply).map(
      ([name, value], place) => `#${id + 3 + place}=IFCPROPERTYSINGLEVALUE('${name}',$,${value});`,
    );
    const set = [
      `#${id + 1}=IFCPROPERTYSET(${root(`set${id}`)},'Supply',$,(${properties.map((line) => line.split("=")[0])}));`,
      `#${id + 2}=IFCRELDEFINESBYPROPERTIES(${root(`has${id}`)},$,$,(#${id}),#${id + 1});`,
    ];
    const line = `#${id}=IFCDOOR(${root(name)},'${name}',$,$,$,$,$,$,${width?.toFixed(1) ?? "$"},$,$,$);`;
    return [line, ...properties, ...(properties.length > 0 ? set : [])];
  };
  return stepFile("IFC4", [
    `#1=IFCPROJECT(${root("project")},'Project',$,$,$,$,$,#4);`,
    ...UNITS[units],
    "#4=IFCUNITASSIGNMENT((#2,#3));",
    "#8=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);",
    `#10=IFCBUILDING(${root("building")},'Building',$,$,$,$,$,$,$,$,$);`,
    `#11=IFCRELAGGREGATES(${root("site")},$,$,#1,(#10));`,
    `#12=IFCRELAGGREGATES(${root("storeys")},$,$,#10,(#21,#22));`,
    ...storey(1),
    ...storey(2),
    "#40=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI30'),$);",
    `#41=IFCPROPERTYSET(${root("common")},'Pset_DoorCommon',$,(#40));`,
    `#42=IFCDOORTYPE(${root("Plain")},'Plain',$,$,(#41),$,$,$,.DOOR.,.NOTDEFINED.,$,$);`,
    `#43=IFCRELDEFINESBYTYPE(${root("typed")},$,$,(${doorsOn()}),#42);`,
    ...doors.flatMap(door),
  ]);
}
