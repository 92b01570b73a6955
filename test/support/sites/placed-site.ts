import { guid, smallModel } from "../models/small-model.ts";

export const [HOST, HOLE, LEAF, STAIR, FLIGHT, RAIL, PIPE, BEND, TILES, LAYERED, LAYER, COLUMN] = [
  ...["host", "hole", "leaf", "stair", "flight", "rail", "pipe", "bend", "tiles", "layered", "layer", "column"],
].map(guid);

/**
 * The small model, with bodies that are tied in every way: a wall with a door and a covering, a stair of two parts, two
 * connected pipes, a wall whose opening cuts its layer, and a column 0.5 to the left of where two grid axes meet.
 */
export function placedSite(extra: string[] = []) {
  const product = (id, type, key, parent, point, { body = true, rest = ",$" } = {}) => [
    `#${id}=${type}('${key}',#5,'${key.slice(1).replaceAll("_", "")}',$,$,#${id + 1},${body ? `#${id + 4}` : "$"}${rest},$);`,
    `#${id + 1}=IFCLOCALPLACEMENT(#${parent},#${id + 2});`,
    `#${id + 2}=IFCAXIS2PLACEMENT3D(#${id + 3},$,$);`,
    `#${id + 3}=IFCCARTESIANPOINT((${point}));`,
    ...(body ? shape(id + 4) : []),
  ];
  const shape = (id) => [
    `#${id}=IFCPRODUCTDEFINITIONSHAPE($,$,(#${id + 1}));`,
    `#${id + 1}=IFCSHAPEREPRESENTATION(#11,'Body','SweptSolid',(#${id + 2}));`,
    `#${id + 2}=IFCEXTRUDEDAREASOLID(#36,#7,#8,2.);`,
  ];
  const rel = (id, type, rest) => `#${id}=${type}('${guid(`rel${id}`)}',#5,$,$,${rest});`;
  const axis = (id, from, to) => [
    `#${id}=IFCGRIDAXIS($,#${id + 1},.T.);`,
    `#${id + 1}=IFCPOLYLINE((#${id + 2},#${id + 3}));`,
    `#${id + 2}=IFCCARTESIANPOINT((${from}));`,
    `#${id + 3}=IFCCARTESIANPOINT((${to}));`,
  ];
  return smallModel("IFC4", [
    ...product(200, "IFCWALL", HOST, 28, "10.,0.,0."),
    ...product(210, "IFCOPENINGELEMENT", HOLE, 201, "3.,0.,0."),
    ...product(220, "IFCDOOR", LEAF, 211, "0.,0.,0.", { rest: ",$,2.,1.,$,$" }),
    ...product(230, "IFCSTAIR", STAIR, 24, "20.,0.,0.", { body: false }),
    ...product(240, "IFCMEMBER", FLIGHT, 231, "0.,1.,0."),
    ...product(250, "IFCRAILING", RAIL, 231, "0.,2.,0."),
    ...product(260, "IFCPIPESEGMENT", PIPE, 24, "30.,0.,0."),
    ...product(270, "IFCPIPEFITTING", BEND, 24, "34.,0.,0."),
    ...product(280, "IFCCOVERING", TILES, 28, "10.,0.1,0."),
    ...product(290, "IFCWALL", LAYERED, 24, "40.,0.,0.", { body: false }),
    ...product(300, "IFCBUILDINGELEMENTPART", LAYER, 291, "0.,0.,0."),
    ...product(310, "IFCOPENINGELEMENT", guid("cut"), 24, "43.,0.,1."),
    ...product(320, "IFCGRID", guid("grid"), 24, "50.,0.,0.", { body: false, rest: ",(#330),(#334),$" }),
    ...axis(330, "0.,2.", "9.,2."),
    ...axis(334, "3.,0.", "3.,9."),
    "#338=IFCVIRTUALGRIDINTERSECTION((#330,#334),(0.5,0.,1.));",
    "#339=IFCGRIDPLACEMENT(#338,#9);",
    `#340=IFCCOLUMN('${COLUMN}',#5,'column',$,$,#339,#341,$,$);`,
    ...shape(341),
    `#350=IFCDISTRIBUTIONPORT('${guid("out")}',#5,$,$,$,$,$,.SOURCE.,$,$);`,
    `#351=IFCDISTRIBUTIONPORT('${guid("in")}',#5,$,$,$,$,$,.SINK.,$,$);`,
    rel(360, "IFCRELVOIDSELEMENT", "#200,#210"),
    rel(361, "IFCRELFILLSELEMENT", "#210,#220"),
    rel(362, "IFCRELAGGREGATES", "#230,(#240,#250)"),
    rel(363, "IFCRELNESTS", "#260,(#350)"),
    rel(364, "IFCRELCONNECTSPORTTOELEMENT", "#351,#270"),
    rel(365, "IFCRELCONNECTSPORTS", "#350,#351,$"),
    rel(366, "IFCRELCOVERSBLDGELEMENTS", "#200,(#280)"),
    rel(367, "IFCRELAGGREGATES", "#290,(#300)"),
    rel(368, "IFCRELVOIDSELEMENT", "#290,#310"),
    rel(369, "IFCRELCONNECTSPATHELEMENTS", "$,#45,#55,(),(),.ATSTART.,.ATEND."),
    rel(370, "IFCRELCONTAINEDINSPATIALSTRUCTURE", "(#200,#220,#280),#31"),
    rel(371, "IFCRELCONTAINEDINSPATIALSTRUCTURE", "(#230,#260,#270,#290,#320,#340),#27"),
    "#380=IFCSTYLEDITEM($,(#132),$);",
    "#381=IFCSTYLEDREPRESENTATION(#11,$,$,(#380));",
    "#382=IFCMATERIAL('Steel',$,$);",
    "#383=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#381),#382);",
    rel(384, "IFCRELASSOCIATESMATERIAL", "(#118,#260),#382"),
    ...extra,
  ]);
}
