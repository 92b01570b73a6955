import { stepFile } from "./building.ts";

/** A well-formed GlobalId that a reader can recognise. */
export const guid = (name: string) => `0${name}`.padEnd(22, "_");

export const [PROJECT, BUILDING, GROUND, UPPER, A, B, C, LONE, OPENING, DOOR, TYPE, SHARED_SET, OWN_SET, PROXY] = [
  ...["project", "building", "ground", "upper", "wallA", "wallB", "wallC", "lone", "opening", "door", "type"],
  ...["sharedSet", "ownSet", "proxy"],
].map(guid);

/**
 * Walls A, B and C are on the ground floor, and share their owner history. A and B share a placement point, a
 * property set, a type and a styled solid; C's own set shares a property with theirs. The upper floor is 3 up and
 * turned a quarter to the left. Its only wall has an opening, whose door is on the ground floor's list.
 */
export function smallModel(schema: "IFC2X3" | "IFC4" | "IFC4X3_ADD2", extra: string[] = []) {
  const old = schema === "IFC2X3";
  const tail = old ? "" : ",$";
  const element = (id, type, key, name, placement, shape, rest = tail) =>
    `#${id}=${type}('${key}',#5,'${name}',$,$,#${placement},${shape},$${rest});`;
  const rel = (id, type, rest) => `#${id}=${type}('${guid(`rel${id}`)}',#5,$,$,${rest});`;
  const placed = (id, parent, point, axes = "$,$") => [
    `#${id}=IFCLOCALPLACEMENT(${parent},#${id + 1});`,
    `#${id + 1}=IFCAXIS2PLACEMENT3D(${typeof point === "number" ? `#${point}` : `#${id + 2}`},${axes});`,
    ...(typeof point === "number" ? [] : [`#${id + 2}=IFCCARTESIANPOINT((${point}));`]),
  ];
  const shape = (id, solid) => [
    `#${id}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${id + 1}));`,
    `#${id + 1}=IFCSHAPEREPRESENTATION(#11,'Body','SweptSolid',(#${solid}));`,
  ];
  return stepFile(schema, [
    "#1=IFCPERSON('author','Author',$,$,$,$,$,$);",
    "#2=IFCORGANIZATION($,'Office',$,$,$);",
    "#3=IFCPERSONANDORGANIZATION(#1,#2,$);",
    "#4=IFCAPPLICATION(#2,'1','Modeller','modeller');",
    "#5=IFCOWNERHISTORY(#3,#4,$,.NOCHANGE.,$,$,$,1700000000);",
    "#6=IFCCARTESIANPOINT((0.,0.,0.));",
    "#7=IFCAXIS2PLACEMENT3D(#6,$,$);",
    "#8=IFCDIRECTION((0.,0.,1.));",
    "#9=IFCDIRECTION((0.,1.,0.));",
    "#11=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#7,$);",
    "#12=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
    "#13=IFCUNITASSIGNMENT((#12));",
    `#14=IFCPROJECT('${PROJECT}',#5,'Project',$,$,$,$,(#11),#13);`,
    ...placed(20, "$", 6),
    `#23=IFCBUILDING('${BUILDING}',#5,'Building',$,$,#20,$,$,.ELEMENT.,$,$,$);`,
    ...placed(24, "#20", 6),
    `#27=IFCBUILDINGSTOREY('${GROUND}',#5,'Ground',$,$,#24,$,$,.ELEMENT.,0.);`,
    ...placed(28, "#20", "0.,0.,3.", "#8,#9"),
    `#31=IFCBUILDINGSTOREY('${UPPER}',#5,'Upper',$,$,#28,$,$,.ELEMENT.,3.);`,
    rel(32, "IFCRELAGGREGATES", "#14,(#23)"),
    rel(33, "IFCRELAGGREGATES", "#23,(#27,#31)"),
    "#34=IFCCARTESIANPOINT((0.,0.));",
    "#35=IFCAXIS2PLACEMENT2D(#34,$);",
    "#36=IFCRECTANGLEPROFILEDEF(.AREA.,$,#35,4.,0.2);",
    "#37=IFCEXTRUDEDAREASOLID(#36,#7,#8,3.);",
    "#38=IFCEXTRUDEDAREASOLID(#36,#7,#8,2.5);",
    ...placed(40, "#24", "1.,2.,0."),
    ...shape(43, 37),
    element(45, "IFCWALL", A, "A", 40, "#43"),
    ...placed(50, "#24", 42),
    ...shape(53, 37),
    element(55, "IFCWALL", B, "B", 50, "#53"),
    ...placed(60, "#24", "5.,0.,0."),
    element(65, "IFCWALL", C, "C", 60, "$"),
    ...placed(70, "#28", "1.,0.,0."),
    ...shape(73, 38),
    element(75, "IFCWALL", LONE, "Lone", 70, "#73"),
    ...placed(80, "#70", "2.,0.,0."),
    element(85, "IFCOPENINGELEMENT", OPENING, "Opening", 80, "$"),
    ...placed(90, "#80", "0.5,0.,0."),
    element(95, "IFCDOOR", DOOR, "Door", 90, "$", old ? ",2.,1." : ",2.,1.,$,$,$"),
    ...placed(96, "#24", 6),
    element(99, "IFCBUILDINGELEMENTPROXY", PROXY, "Proxy", 96, "$", old ? ",.ELEMENT." : ",.PROVISIONFORVOID."),
    rel(100, "IFCRELCONTAINEDINSPATIALSTRUCTURE", "(#45,#55,#65,#95,#99),#27"),
    rel(101, "IFCRELCONTAINEDINSPATIALSTRUCTURE", "(#75),#31"),
    rel(102, "IFCRELVOIDSELEMENT", "#75,#85"),
    rel(103, "IFCRELFILLSELEMENT", "#85,#95"),
    "#110=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI30'),$);",
    "#111=IFCPROPERTYSINGLEVALUE('ThermalTransmittance',$,IFCTHERMALTRANSMITTANCEMEASURE(0.30),$);",
    `#112=IFCPROPERTYSET('${SHARED_SET}',#5,'Pset_WallCommon',$,(#110,#111));`,
    rel(113, "IFCRELDEFINESBYPROPERTIES", "(#45,#55),#112"),
    `#114=IFCPROPERTYSET('${OWN_SET}',#5,'Pset_WallCommon',$,(#110));`,
    rel(115, "IFCRELDEFINESBYPROPERTIES", "(#65),#114"),
    "#116=IFCPROPERTYSINGLEVALUE('Cost',$,IFCMONETARYMEASURE(10.),$);",
    `#117=IFCPROPERTYSET('${guid("typeSet")}',#5,'Supply',$,(#116));`,
    `#118=IFCWALLTYPE('${TYPE}',#5,'Type',$,$,(#117),$,$,$,.STANDARD.);`,
    rel(119, "IFCRELDEFINESBYTYPE", "(#45,#55),#118"),
    `#120=IFCMATERIAL('Brick'${old ? "" : ",$,$"});`,
    rel(121, "IFCRELASSOCIATESMATERIAL", "(#45,#55),#120"),
    "#130=IFCCOLOURRGB($,1.,0.,0.);",
    `#131=IFCSURFACESTYLESHADING(#130${tail});`,
    "#132=IFCSURFACESTYLE('Red',.BOTH.,(#131));",
    ...(old ? ["#133=IFCPRESENTATIONSTYLEASSIGNMENT((#132));"] : []),
    `#134=IFCSTYLEDITEM(#37,(#${old ? 133 : 132}),$);`,
    `#135=IFCSTYLEDITEM(#38,(#${old ? 133 : 132}),$);`,
    "#136=IFCPRESENTATIONLAYERASSIGNMENT('Walls',$,(#44,#54,#74),$);",
    ...extra,
  ]);
}

export const SCHEMAS = ["IFC2X3", "IFC4", "IFC4X3_ADD2"] as const;
