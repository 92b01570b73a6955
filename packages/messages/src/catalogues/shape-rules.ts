import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  onlyPointsAndCurves: [
    "its Elements have {label}, and may be only points and curves",
    "其 Elements 含有 {label}，但只允许点和曲线",
  ],
  oneDimensionCurve: [
    "needs one IfcDimensionCurve in its Contents, and has {count}",
    "其 Contents 中应有一个 IfcDimensionCurve，现有 {count} 个",
  ],
  projectionCurves: [
    "has {count} of IfcProjectionCurve in its Contents, and may have 2",
    "其 Contents 中有 {count} 个 IfcProjectionCurve，最多允许 2 个",
  ],
  operandOpen: ["its {attribute} {label} must have Closed set to true", "其 {attribute} {label} 的 Closed 应为 true"],
  clips: ["it clips {label}", "它裁剪了 {label}"],
  sweptDiscTypo: ["it allows an IfcSweptDiscSolid, which is no class", "数据模式允许的 IfcSweptDiscSolid 并不是一个类"],
  operator: ["its Operator is {operator}, and must be DIFFERENCE", "其 Operator 为 {operator}，应为 DIFFERENCE"],
  trimsAlike: [
    "its {attribute} has two values of one kind, and may have one point and one parameter",
    "其 {attribute} 有两个同类的值，只允许一个点和一个参数",
  ],
  segmentGap: [
    "its segment {at} starts at point {start}, and must start at {end}, where the one before ends",
    "其第 {at} 段起于点 {start}，应起于前一段的终点 {end}",
  ],
  discontinuous: [
    "its segment {label} is DISCONTINUOUS, which only the last may be",
    "其线段 {label} 为 DISCONTINUOUS，但只有最后一段可以如此",
  ],
  notClosed: [
    "must be closed, so its last segment {label} must not be DISCONTINUOUS",
    "应闭合，因此最后一段 {label} 不应为 DISCONTINUOUS",
  ],
  polynomialPosition: [
    "its Position is {dim}D, and must be 3D, or 2D without CoefficientsZ",
    "其 Position 为 {dim} 维，应为 3 维，没有 CoefficientsZ 时可为 2 维",
  ],
  coefficients: [
    "needs at least two of CoefficientsX, CoefficientsY and CoefficientsZ",
    "CoefficientsX、CoefficientsY 和 CoefficientsZ 中至少应有两项",
  ],
  dimension: ["its {attribute} is {dim}D, and must be {wanted}D", "其 {attribute} 为 {dim} 维，应为 {wanted} 维"],
  dimensionsDiffer: [
    "its {one} is {dim}D and its {other} is {otherDim}D, and they must be the same",
    "其 {one} 为 {dim} 维，{other} 为 {otherDim} 维，两者应相同",
  ],
  memberDimension: [
    "in its {attribute}, {label} is {dim}D, and must be {wanted}D like the first",
    "其 {attribute} 中的 {label} 为 {dim} 维，应与第一项同为 {wanted} 维",
  ],
  fewCoordinates: ["has fewer than 2 Coordinates, and needs 2 or 3", "Coordinates 少于 2 个，应有 2 个或 3 个"],
  zeroDirection: [
    "its DirectionRatios are all 0, and one must differ from 0 to give a direction",
    "其 DirectionRatios 全为 0，至少一项不为 0 才能表示方向",
  ],
  magnitude: ["its Magnitude is {magnitude}, and must be 0 or more", "其 Magnitude 为 {magnitude}，不应小于 0"],
  parallelAxes: [
    "its Axis ({axis}) and RefDirection ({reference}) must not be parallel",
    "其 Axis（{axis}）与 RefDirection（{reference}）不应平行",
  ],
  oneAxis: [
    "has only one of Axis and RefDirection, and needs both or neither",
    "只有 Axis 和 RefDirection 中的一项，两者应同时给出或同时省略",
  ],
  parentPlacement: [
    "is 3D, so {label}, which it is relative to, must be 3D too",
    "是 3 维的，因此它所参照的 {label} 也应为 3 维",
  ],
  gridAxis: [
    "must be in exactly one of the UAxes, VAxes and WAxes of one grid",
    "应恰好属于一个轴网的 UAxes、VAxes 和 WAxes 之一",
  ],
  notPositive: ["its {attribute} is {value}, and must be more than 0", "其 {attribute} 为 {value}，应大于 0"],
  notSmaller: [
    "its {small} is {value}, and must be less than its {large} of {limit}",
    "其 {small} 为 {value}，应小于其 {large}（{limit}）",
  ],
  countsDiffer: [
    "has {count} {one} and {otherCount} {other}, and needs as many of one as of the other",
    "有 {count} 个 {one} 和 {otherCount} 个 {other}，两者数量应相同",
  ],
  degree: ["its {degreeName} is {degree}, and must be 1 or more", "其 {degreeName} 为 {degree}，不应小于 1"],
  fewKnots: ["needs at least 2 {knotsName}", "至少应有 2 个 {knotsName}"],
  fewControlPoints: [
    "has {points} control points, and its {degreeName} of {degree} needs more",
    "有 {points} 个控制点，而 {degreeName} 为 {degree} 时需要更多",
  ],
  knotOrder: ["each of its {knotsName} must be greater than the one before", "其 {knotsName} 的每一项都应大于前一项"],
  multiplicitySum: [
    "its {multiplicitiesName} add up to {sum}, and must add up to {wanted}",
    "其 {multiplicitiesName} 之和为 {sum}，应为 {wanted}",
  ],
  multiplicity: [
    "member {at} of its {multiplicitiesName} is {multiplicity}, and must be from 1 to {limit}",
    "其 {multiplicitiesName} 的第 {at} 项为 {multiplicity}，应在 1 到 {limit} 之间",
  ],
  weight: [
    "its WeightsData has {weight}, and each weight must be more than 0",
    "其 WeightsData 含有 {weight}，而每个权重都应大于 0",
  ],
  twoCurves: [
    "needs 2 curves as its AssociatedGeometry, and has {count}",
    "其 AssociatedGeometry 应有 2 条曲线，现有 {count} 条",
  ],
  differentSurfaces: [
    "the two curves of its AssociatedGeometry must lie on different surfaces",
    "其 AssociatedGeometry 的两条曲线应位于不同的曲面上",
  ],
  oneSurface: [
    "the two curves of its AssociatedGeometry must lie on one surface",
    "其 AssociatedGeometry 的两条曲线应位于同一曲面上",
  ],
  segmentsOnSurface: ["its Segments must all be curves on one surface", "其 Segments 应都是同一曲面上的曲线"],
  emptyTrim: [
    "its {direction}1 and {direction}2 are both {start}, and must differ",
    "其 {direction}1 和 {direction}2 都是 {start}，两者应不同",
  ],
  sense: [
    "runs from {direction}1 {start} to {direction}2 {end}, so its {direction}sense must be {rises}",
    "从 {direction}1 {start} 到 {direction}2 {end}，因此其 {direction}sense 应为 {rises}",
  ],
  terrain: ["is a terrain, so Closed must be false", "是地形，因此 Closed 应为 false"],
  sweptProfileType: [
    "its {attribute} has ProfileType {type}, and needs {wanted}",
    "其 {attribute} 的 ProfileType 为 {type}，应为 {wanted}",
  ],
  positionOffset: [
    "the Location of its position {label} must have no {offset}",
    "其位置 {label} 的 Location 不应有 {offset}",
  ],
  flatExtrusion: [
    "its ExtrudedDirection ({ratios}) lies in the plane of the profile, and needs a Z other than 0",
    "其 ExtrudedDirection（{ratios}）位于截面所在平面内，Z 分量不应为 0",
  ],
  axisStart: ["its Axis starts at {label}, not an IfcCartesianPoint", "其 Axis 起于 {label}，而不是 IfcCartesianPoint"],
  axisHeight: ["its Axis starts at a Z of {z}, and must start at a Z of 0", "其 Axis 起点的 Z 为 {z}，应为 0"],
  axisDirection: [
    "its Axis points along ({ratios}), and needs a direction with a Z of 0",
    "其 Axis 的方向为（{ratios}），Z 分量应为 0",
  ],
  endProfile: [
    "its EndSweptArea must be derived from its SweptArea, or both be parameterized profiles of one class",
    "其 EndSweptArea 应由 SweptArea 派生，或两者是同一类的参数化截面",
  ],
  unboundedDirectrix: [
    "its Directrix is neither bounded nor a conic, so it needs a StartParam and an EndParam",
    "其 Directrix 既非有界曲线也非圆锥曲线，因此应有 StartParam 和 EndParam",
  ],
  polygonalDirectrix: [
    "its Directrix must be an IfcPolyline, or an IfcIndexedPolyCurve without Segments",
    "其 Directrix 应为 IfcPolyline，或没有 Segments 的 IfcIndexedPolyCurve",
  ],
  fillet: [
    "its FilletRadius is {fillet}, and must be at least its Radius of {radius}",
    "其 FilletRadius 为 {fillet}，不应小于其 Radius（{radius}）",
  ],
  sectionType: [
    "its cross section {label} must have ProfileType {type} like the first",
    "其横截面 {label} 的 ProfileType 应与第一个同为 {type}",
  ],
  sectionClass: [
    "its cross section {label} must be an {type} like the first",
    "其横截面 {label} 应与第一个同为 {type}",
  ],
  curveSection: ["needs a cross section with ProfileType CURVE", "应有 ProfileType 为 CURVE 的横截面"],
  outerBounds: [
    "has {outer} of IfcFaceOuterBound among its Bounds, and may have one",
    "其 Bounds 中有 {outer} 个 IfcFaceOuterBound，只允许一个",
  ],
  openLoop: [
    "ends at vertex #{end}, and must end at #{start}, where it starts",
    "止于顶点 #{end}，应止于起点 #{start}",
  ],
  edgeGap: [
    "its edge {label} must start at vertex #{reached}, where the one before ends",
    "其边 {label} 应起于前一条边的终点 #{reached}",
  ],
  edgeElement: [
    "its edge {label} must have an IfcEdgeCurve as its EdgeElement",
    "其边 {label} 的 EdgeElement 应为 IfcEdgeCurve",
  ],
  edgeCurve: ["its edge {label} must run along an {Curves}", "其边 {label} 应沿 {Curves}"],
  advancedFace: ["its face {label} must be an IfcAdvancedFace", "其面 {label} 应为 IfcAdvancedFace"],
  advancedVoid: ["its void {label} has only advanced faces", "其空腔 {label} 只含高级面"],
  oppositeTypo: ["its text says the opposite of its name", "规则的内容与其名称相反"],
  barred: ["its {attribute} is {label}, which is not allowed: {Fix}", "其 {attribute} 为 {label}，这是不允许的：{Fix}"],
  barredMember: [
    "has {label} among its {attribute}, which is not allowed: {Fix}",
    "其 {attribute} 中有 {label}，这是不允许的：{Fix}",
  ],
  trueNorth: [
    "{Whose} TrueNorth has {dim} DirectionRatios, and must have 2",
    "{Whose} TrueNorth 有 {dim} 个 DirectionRatios，应有 2 个",
  ],
  parents: ["its parent's", "其父级的"],
  own: ["its", "其"],
  useMainContext: ["use the main context above it", "请使用其上级的主表达环境"],
  subcontextSource: [
    "is the SourceCRS of {label}, which must start from the parent context instead",
    "是 {label} 的 SourceCRS，但后者应以父级表达环境为起点",
  ],
  size: ["its {name}", "其 {name}"],
  halfSize: ["half its {name}", "其 {name} 的一半"],
  halfInside: ["half its {name} less the WallThickness", "其 {name} 的一半减去 WallThickness"],
  halfBesideWeb: ["half of what the WebThickness leaves of its {name}", "其 {name} 扣除 WebThickness 后的一半"],
  halfBetweenFlanges: ["half of what the flanges leave of its OverallDepth", "其 OverallDepth 扣除翼缘后的一半"],
  sizeLimit: [
    "has {attribute} {value}, which must be {relation, select, below {less than} other {at most}} {Limit} ({limit})",
    "{attribute} 为 {value}，应{relation, select, below {小于} other {不大于}}{Limit}（{limit}）",
  ],
  flanges: [
    "its flanges are {bottom} and {top} thick, and together must be less than its OverallDepth ({depth})",
    "其翼缘厚度为 {bottom} 和 {top}，两者之和应小于其 OverallDepth（{depth}）",
  ],
  profileDimension: [
    "{label} in its {attribute} is {dim}D, and a profile needs 2D curves",
    "其 {attribute} 中的 {label} 为 {dim} 维，而截面应使用 2 维曲线",
  ],
  profileType: ["has ProfileType {type}, which must be {wanted}{Why}", "ProfileType 为 {type}，应为 {wanted}{Why}"],
  useClosedCurve: ["use a closed curve", "请使用闭合曲线"],
  drawOutline: ["draw the outline itself", "请直接绘制轮廓"],
  mixedProfiles: [
    "the first of its Profiles has ProfileType {first}, so {label} must have that too",
    "其 Profiles 中第一项的 ProfileType 为 {first}，因此 {label} 也应如此",
  ],
  listParts: ["list the parts of that one instead", "请改为列出它的各个部分"],
  asParent: [", as in its ParentProfile", "，与其 ParentProfile 一致"],
  slopesAndWidths: [
    "has {slopes} Slopes and {widths} Widths: give as many of each",
    "有 {slopes} 个 Slopes 和 {widths} 个 Widths：请使两者数量相同",
  ],
  tags: [
    "has {tags} Tags, and with {slopes} Slopes needs {points}, one for each point",
    "有 {tags} 个 Tags，而 {slopes} 个 Slopes 需要 {points} 个，每个点一个",
  ],
  inDimension: ["in {dim}D", "（{dim} 维）"],
  withoutSurfaces: ["without surfaces", "（不含曲面）"],
  notTapered: ["that is not tapered", "（非变截面）"],
  oneBoundingBox: [
    "has RepresentationType 'BoundingBox' and {n} Items: keep one IfcBoundingBox",
    "RepresentationType 为 'BoundingBox'，却有 {n} 个 Items：请只保留一个 IfcBoundingBox",
  ],
  itemMisfit: [
    "has RepresentationType ''{type}'', which takes an {Wanted}, and an {flaw} among its Items does not fit: change the type or the item",
    "RepresentationType 为 ''{type}''，只接受 {Wanted}，其 Items 中的 {flaw} 不符合：请修改类型或该表达项",
  ],
  unlabelled: ["has no {attribute}: give one, such as ''{example}''", "没有 {attribute}：请填写，例如 ''{example}''"],
  unusedShape: [
    "nothing uses it: add it to a product's shape, a representation map or a shape aspect, or delete it",
    "未被使用：请将其加入产品形状、表达映射或形状特征，或将其删除",
  ],
  sharedShape: [
    "is used by {shapes} product shapes, {maps} representation maps and {aspects} shape aspects, and must have one user: give the others a copy",
    "被 {shapes} 个产品形状、{maps} 个表达映射和 {aspects} 个形状特征使用，而使用者只应有一个：请为其余使用者各复制一份",
  ],
  topologyItem: [
    "has {label} among its Items, which is only topology: put it in an IfcTopologyRepresentation",
    "其 Items 中的 {label} 只是拓扑：请将其放入 IfcTopologyRepresentation",
  ],
  styledItem: ["its Item is {label}, and must be an {Items}", "其 Item 为 {label}，应为 {Items}"],
  manyStyles: [
    "has {count} Styles: put them in one IfcPresentationStyleAssignment",
    "有 {count} 个 Styles：请将它们放入一个 IfcPresentationStyleAssignment",
  ],
  styleGeometry: ["style the geometry itself", "请直接为几何设置样式"],
  noCallout: [
    "is in no IfcDraughtingCallout: add it to one's Contents",
    "不属于任何 IfcDraughtingCallout：请将其加入某个标注的 Contents",
  ],
  terminators: [
    "has more than one terminator with Role {repeated}: keep one for each end",
    "有多个 Role 为 {repeated} 的终止符：请在每端只保留一个",
  ],
  terminatorClass: [
    "is annotated by {label}, which must be an IfcDimensionCurveTerminator",
    "由 {label} 标注，后者应为 IfcDimensionCurveTerminator",
  ],
  weightGrid: [
    "its WeightsData is {rows} by {columns}, and must be {pointRows} by {pointColumns} like its ControlPointsList",
    "其 WeightsData 为 {rows} × {columns}，应与 ControlPointsList 同为 {pointRows} × {pointColumns}",
  ],
  calloutName: [
    "its text {label} must have one of these names: dimension value, tolerance value, unit text, prefix text, suffix text",
    "其文字 {label} 的名称应为下列之一：dimension value, tolerance value, unit text, prefix text, suffix text",
  ],
});
