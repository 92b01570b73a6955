import {
  alongX,
  direction,
  frame,
  onCurve,
  origin,
  point,
  polyline,
  varying,
} from "../support/models/geometry-sketches.ts";
import { a } from "../support/models/sketch.ts";

const OPERATOR = "IfcCartesianTransformationOperator";
const axisOf = (name) => (dim) => ({ [name]: alongX(dim) });
const located = (dim) => ({ Location: origin(dim) });
const local = (dim) => a("IfcLocalPlacement", { RelativePlacement: frame(dim) });

export const cases = [
  varying("IfcCartesianPoint WR1 CP2Dor3D", (Coordinates) => ({ Coordinates }), [0], [0, 0]),
  varying("IfcDirection MagnitudeGreaterZero", (y) => ({ DirectionRatios: [0, y] }), 0, -1),
  varying("IfcVector WR1 MagGreaterOrEqualZero", (Magnitude) => ({ Magnitude }), -1, 0),
  varying(
    "IfcAxis1Placement LocationIsCP, IfcAxis2Placement2D LocationIsCP, IfcAxis2Placement3D LocationIsCP",
    (Location) => ({ Location }),
    onCurve(),
    origin(3),
  ),
  varying("IfcAxis2PlacementLinear WR1", (Location) => ({ Location }), origin(3), onCurve()),
  varying("IfcAxis2Placement2D WR2 LocationIs2D", located, 3, 2),
  varying("IfcAxis2Placement2D WR1 RefDirIs2D", axisOf("RefDirection"), 3, 2),
  varying("IfcAxis1Placement WR2 LocationIs3D, IfcAxis2Placement3D WR1 LocationIs3D", located, 2, 3),
  varying("IfcAxis1Placement WR1 AxisIs3D, IfcAxis2Placement3D WR2 AxisIs3D", axisOf("Axis"), 2, 3),
  varying("IfcAxis2Placement3D WR3 RefDirIs3D", axisOf("RefDirection"), 2, 3),
  varying(
    "IfcAxis2Placement3D WR4 AxisToRefDirPosition, IfcAxis2PlacementLinear WR2",
    (y) => ({ Axis: alongX(3), RefDirection: direction(-2, y, 0) }),
    0,
    1e-9,
  ),
  varying("IfcAxis2Placement3D WR5 AxisAndRefDirProvision", (Axis) => ({ Axis }), alongX(3), null),
  varying("IfcLocalPlacement WR21", (dim) => ({ RelativePlacement: frame(3), PlacementRelTo: local(dim) }), 2, 3),
  varying(`${OPERATOR} WR1 ScaleGreaterZero`, (Scale) => ({ Scale }), 0, null),
  varying(
    `${OPERATOR}2DnonUniform WR1 Scale2GreaterZero, ${OPERATOR}3DnonUniform WR1 Scale2GreaterZero`,
    (Scale2) => ({ Scale: -1, Scale2 }),
    null,
    1,
  ),
  varying(`${OPERATOR}3DnonUniform WR2 Scale3GreaterZero`, (Scale3) => ({ Scale3 }), 0, null),
  varying(`${OPERATOR}2D WR1 DimEqual2`, (LocalOrigin) => ({ LocalOrigin }), point(0, 0, 0), point(0, 0)),
  varying(`${OPERATOR}2D WR2 Axis1Is2D`, axisOf("Axis1"), 3, 2),
  varying(`${OPERATOR}2D WR3 Axis2Is2D`, axisOf("Axis2"), 3, 2),
  varying(`${OPERATOR}3D WR1 DimIs3D`, (LocalOrigin) => ({ LocalOrigin }), point(0, 0), point(0, 0, 0)),
  varying(`${OPERATOR}3D WR2 Axis1Is3D`, axisOf("Axis1"), 2, 3),
  varying(`${OPERATOR}3D WR3 Axis2Is3D`, axisOf("Axis2"), 2, 3),
  varying(`${OPERATOR}3D WR4 Axis3Is3D`, axisOf("Axis3"), 2, 3),
  varying("IfcGridAxis WR1", (dim) => ({ AxisCurve: polyline(dim) }), 3, 2),
  varying("IfcGridAxis WR2", (PartOfV) => ({ PartOfU: a("IfcGrid"), PartOfV }), [a("IfcGrid")], []),
];
