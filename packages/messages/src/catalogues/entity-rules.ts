import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  shapeUnplaced: ["has a shape, so it needs an ObjectPlacement", "有形状，因此应有 ObjectPlacement"],
  unplaced: ["needs an ObjectPlacement", "应有 ObjectPlacement"],
  spatialWhole: [
    "the project or of a site, building, storey or other spatial structure element",
    "项目、场地、建筑、楼层或其他空间结构元素",
  ],
  noWhole: ["is part of nothing, and must be part of {Whole}", "不属于任何整体，应属于{Whole}"],
  manyWholes: ["is a part in {n} relationships, and must be in exactly one", "在 {n} 个关系中作为部分，应恰好为一个"],
  notAggregated: [
    "is a part in {label}, which must be an IfcRelAggregates",
    "是 {label} 中的部分，该关系应为 IfcRelAggregates",
  ],
  wrongWhole: ["its whole is {Found}, and it must be part of {Whole}", "其整体为 {Found}，应属于{Whole}"],
  projectAsPart: [
    "is a part in {relationship}, and a project can be part of nothing",
    "是 {relationship} 中的部分，而项目不能属于任何整体",
  ],
  partsSplit: [
    "has its parts in {count} relationships, which must be merged into one",
    "其部分分散在 {count} 个关系中，应合并为一个",
  ],
  partsAndShape: [
    "has parts, so it can have no Representation of its own",
    "已有组成部分，因此不能有自己的 Representation",
  ],
  noParts: ["has no parts, and this class needs at least one", "没有组成部分，而此类至少应有一个"],
  featureContained: [
    "is placed in the spatial structure by {relationship}, and a feature belongs to its element only",
    "被 {relationship} 放入了空间结构，而特征只应属于其构件",
  ],
  voidFills: [
    "fills an opening through {relationship}, which a void cannot do",
    "通过 {relationship} 填充了洞口，而空洞不能用于填充",
  ],
  voidVoided: [
    "has an opening through {relationship}, which a void cannot have",
    "通过 {relationship} 开有洞口，而空洞不能再开洞",
  ],
  bothOrNeither: [
    "has only one of {one} and {other}, and needs both or neither",
    "只有 {one} 和 {other} 中的一项，两者应同时给出或同时省略",
  ],
  wrongOwner: [
    "belongs to {Owner}, and must be among the HasPropertySets of {Classes}",
    "属于 {Owner}，应列在 {Classes} 的 HasPropertySets 中",
  ],
  noType: ["no type", "无类型"],
  standardCase: ["is a standard case, so it needs an {usage} as its material", "是标准构件，因此其材料应为 {usage}"],
  twoUsages: [
    "has an {usage} from {label} as well as {other}, and can have only one",
    "同时从 {label} 和 {other} 获得 {usage}，但只能有一个",
  ],
  twoMaterials: [
    "has a material from {label} as well as {other}, and can have only one",
    "同时从 {label} 和 {other} 获得材料，但只能有一个",
  ],
  relatedClass: [
    "has {label} in RelatedObjects, where each must be {Classes}",
    "其 RelatedObjects 中有 {label}，而每一项都应为 {Classes}",
  ],
  barredMember: ["has {label} in {each}, but {Reason}", "其 {each} 中有 {label}，但{Reason}"],
  assignedClass: ["has {label} assigned to it, and can take only {Classes}", "被分配了 {label}，但只能接受 {Classes}"],
  voidMaterial: ["a void or a virtual element can have no material", "空洞或虚拟构件不能有材料"],
  typeSets: ["a type keeps its sets in HasPropertySets", "类型的属性集应放在 HasPropertySets 中"],
  spatialAggregates: [
    "a spatial structure element joins its whole through IfcRelAggregates",
    "空间结构元素应通过 IfcRelAggregates 加入其整体",
  ],
  onlySpaces: ["of the spatial structure only a space can be referenced", "空间结构中只有空间可以被引用"],
  onlyParentContext: ["only its parent context belongs there", "只有其父级表达环境可以列在其中"],
  relatedType: [
    "has RelatedObjectsType {kind}, so {label} must be an {expected}",
    "RelatedObjectsType 为 {kind}，因此 {label} 应为 {expected}",
  ],
  nestsOtherClass: [
    "nests {label} in {Whole}, and IFC2X3 nests only objects of the same class",
    "将 {label} 嵌套在 {Whole} 中，而 IFC2X3 只允许嵌套同类对象",
  ],
  nothing: ["nothing", "无"],
  processAggregated: [
    "takes part in {label}, and a process needs IfcRelNests instead",
    "参与了 {label}，而过程应使用 IfcRelNests",
  ],
  noOperand: [
    "operates on nothing, so it needs an IfcRelAssignsToProcess",
    "没有作用对象，因此需要 IfcRelAssignsToProcess",
  ],
  operandClass: ["must operate on {Movable}", "应作用于 {Movable}"],
  resourceTwice: [
    "is the resource of {label} as well as {other}, so merge the two",
    "同时是 {label} 和 {other} 的资源，请合并两者",
  ],
  resourceKind: [
    "is the resource of {label}, whose RelatedObjectsType is {kind} and must be PRODUCT",
    "是 {label} 的资源，后者的 RelatedObjectsType 为 {kind}，应为 PRODUCT",
  ],
  relatesItself: [
    "has {label} as {relating}, so it cannot be in {each} too",
    "以 {label} 作为 {relating}，因此它不能同时列在 {each} 中",
  ],
  bothEnds: [
    "has {label} as both Relating{noun} and Related{noun}, which must differ",
    "以 {label} 同时作为 Relating{noun} 和 Related{noun}，两者应不同",
  ],
  priority: [
    "has {priority} in {attribute}, where each must be from 0 to 100",
    "其 {attribute} 中有 {priority}，而每一项都应在 0 到 100 之间",
  ],
  physicalBoundary: [
    "is PHYSICAL, so it needs a physical RelatedBuildingElement, and has {Element}",
    "为 PHYSICAL，因此 RelatedBuildingElement 应为实体构件，现为 {Element}",
  ],
  none: ["none", "无"],
  virtualBoundary: [
    "is VIRTUAL, so its RelatedBuildingElement must be an {Classes}, and is {Element}",
    "为 VIRTUAL，因此其 RelatedBuildingElement 应为 {Classes}，现为 {Element}",
  ],
  missing: ["missing", "缺失"],
  ownTemplate: ["cannot be among its own HasPropertyTemplates", "不能列在自己的 HasPropertyTemplates 中"],
  oneRelated: ["has {count} RelatedObjects, and must have exactly one", "有 {count} 个 RelatedObjects，应恰好有一个"],
  needsToo: ["has {given}, so it needs {needed} too", "有 {given}，因此也应有 {needed}"],
  predefinedType: [
    "has PredefinedType {kind}, and this class needs {Expected}",
    "PredefinedType 为 {kind}，而此类要求 {Expected}",
  ],
  barredType: [
    "has PredefinedType {kind}, which this class does not allow",
    "PredefinedType 为 {kind}，此类不允许该值",
  ],
  thicknessLocation: ["locates a thickness with {label}, which {Fix}", "用 {label} 定位厚度，后者{Fix}"],
  projectedLoad: [
    "has ProjectedOrTrue PROJECTED_LENGTH, so its GlobalOrLocal must be GLOBAL_COORDS",
    "ProjectedOrTrue 为 PROJECTED_LENGTH，因此其 GlobalOrLocal 应为 GLOBAL_COORDS",
  ],
  oneItem: ["must have exactly one item", "应恰好有一个表达项"],
  holdsPoint: ["must hold an IfcCartesianPoint or IfcPointOnSurface", "应包含 IfcCartesianPoint 或 IfcPointOnSurface"],
  typeWanted: ["and needs an {expected} or no type", "而类型应为 {expected}，或不指定类型"],
  typeImpossible: [
    "and can have none, because {name} asks for an {expected}, a class that it lacks",
    "但不能有类型，因为 {name} 要求 {expected}，却没有这个类",
  ],
  wrongType: ["has {Type} as its type, {Fix}", "其类型为 {Type}，{Fix}"],
  nothingValid: ["nothing valid", "无效对象"],
  typedAs: ["has {label} as its type", "其类型为 {label}"],
  transformerTypo: ["it asks for an IfcTranformerType", "数据模式要求的是 IfcTranformerType"],
  twoTypes: [
    "is typed by {label} as well as {other}, and can have only one type",
    "同时由 {label} 和 {other} 指定类型，但只能有一个类型",
  ],
  propertySet: ["property set", "属性集"],
  propertyTemplate: ["property template", "属性模板"],
  userDefinedImpossible: [
    "has PredefinedType USERDEFINED, for which the schema asks an ObjectType that this class lacks, so choose another",
    "PredefinedType 为 USERDEFINED，数据模式为此要求 ObjectType，而此类没有该属性，请另选一个值",
  ],
  manyProjects: [
    "there is more than one project ({Names}): keep one, and move what the others hold into it",
    "项目不止一个（{Names}）：请保留一个，并将其余项目的内容移入其中",
  ],
  contextsDiffer: [
    "the WorldCoordinateSystem or Precision of {Names} differs from the first context's: give all contexts the same",
    "{Names} 的 WorldCoordinateSystem 或 Precision 与第一个表达环境不同：请使所有表达环境一致",
  ],
  repeatedName: [
    "has more than one {Noun} named {name} (#{id} and #{other}), so rename or remove one",
    "有多个名为 {name} 的{Noun}（#{id} 和 #{other}），请重命名或移除其中一个",
  ],
  middleNames: [
    "has MiddleNames, so it needs a FamilyName or GivenName",
    "有 MiddleNames，因此应有 FamilyName 或 GivenName",
  ],
  changeAction: [
    "has ChangeAction {action}, so it needs a LastModifiedDate",
    "ChangeAction 为 {action}，因此应有 LastModifiedDate",
  ],
  either: ["{names} or {last}", "{names} 或 {last}"],
  needsOneOf: ["has no {Attributes}, and needs at least one", "没有 {Attributes}，至少应有一项"],
  unnamedKind: ["has {attribute} USERDEFINED, so it needs a {name}", "{attribute} 为 USERDEFINED，因此应填写 {name}"],
  outOfRange: ["its {attribute} is {value}, and must be {Allowed}", "其 {attribute} 为 {value}，应为 {Allowed}"],
  atLeast: ["at least {min}", "至少 {min}"],
  range: ["from {min} to {max}", "{min} 到 {max}"],
  memberClass: [
    "has {label} in {attribute}, where each must be an {Classes}",
    "其 {attribute} 中有 {label}，而每一项都应为 {Classes}",
  ],
  ownMember: ["is among its own {attribute}, and must be taken out", "列在自己的 {attribute} 中，应将其移出"],
  countsDiffer: [
    "has {count} {one} and {otherCount} {other}, and needs as many of one as of the other",
    "有 {count} 个 {one} 和 {otherCount} 个 {other}，两者数量应相同",
  ],
  day: [
    "its DayComponent is {day}, and must be from 1 to {days} in that month",
    "其 DayComponent 为 {day}，在该月应为 1 到 {days}",
  ],
  seconds: ["has a SecondComponent, so it needs a MinuteComponent", "有 SecondComponent，因此应有 MinuteComponent"],
  directedCallout: [
    "its RelatedDraughtingCallout is {label}, and must not be an IfcDimensionCurveDirectedCallout",
    "其 RelatedDraughtingCallout 为 {label}，不应为 IfcDimensionCurveDirectedCallout",
  ],
  negativeArea: [
    "its {attribute} holds {negative}, and an area must be at least 0",
    "其 {attribute} 含有 {negative}，而面积不应小于 0",
  ],
  crossSectionArea: [
    "its CrossSectionArea is {area}, and must be more than 0",
    "其 CrossSectionArea 为 {area}，应大于 0",
  ],
  wellKnownText: [
    "has no Name, so it needs exactly one IfcWellKnownText",
    "没有 Name，因此应恰好有一个 IfcWellKnownText",
  ],
  coordinateKinds: [
    "its coordinates are {Both}, and must be two lengths or two plane angles",
    "其坐标为 {Both}，应为两个长度或两个平面角",
  ],
  typesDiffer: [
    "its {first} is {a} and its {second} is {b}, and they must have the same type",
    "其 {first} 为 {a}，{second} 为 {b}，两者类型应相同",
  ],
  mixedValues: [
    "its {attribute} hold {values} and {odd}, and must all have the same type",
    "其 {attribute} 含有 {values} 和 {odd}，而所有值的类型应相同",
  ],
  selfDependency: [
    "makes {label} depend on itself, and needs two different properties",
    "使 {label} 依赖于自身，应使用两个不同的属性",
  ],
  notOffered: [
    "has the value {value}, and its EnumerationReference allows only {Offered}",
    "值为 {value}，而其 EnumerationReference 只允许 {Offered}",
  ],
  constrainsItself: [
    "relates {label} to itself, so that must leave RelatedConstraints",
    "将 {label} 与其自身关联，应将它从 RelatedConstraints 中移出",
  ],
  nameOrDocument: ["has {Which} a {document}, and needs exactly one of them", "{Which} {document}，两者应恰好有一项"],
  nameAnd: ["both a Name and", "既有 Name 又有"],
  neitherName: ["neither a Name nor", "既没有 Name 也没有"],
  stylesExclusive: [
    "has both {label} and {other}, which cannot be combined, so one must go",
    "同时有 {label} 和 {other}，两者不能并用，应移除其一",
  ],
  curveWidth: [
    "its CurveWidth is {width}, and must be an IfcPositiveLengthMeasure or the IfcDescriptiveMeasure 'by layer''",
    "其 CurveWidth 为 {width}，应为 IfcPositiveLengthMeasure 或 IfcDescriptiveMeasure 'by layer'",
  ],
  fontSize: [
    "its FontSize is {value}, and must be a length of more than 0",
    "其 FontSize 为 {value}，应为大于 0 的长度",
  ],
  rowCells: [
    "its row {label} has {count} cells, and needs {cells} like the first",
    "其行 {label} 有 {count} 个单元格，应与第一行同为 {cells} 个",
  ],
  twoHeadings: [
    "has both {label} and {other} as headings, and may have only one",
    "同时以 {label} 和 {other} 作为表头，但只允许一个",
  ],
  rasterBits: ["its RasterCode has {bits} bits, and must be whole bytes", "其 RasterCode 有 {bits} 位，应为整数个字节"],
  pixelCount: [
    "has {count} pixels, and needs {needed} for its size of {width} by {height}",
    "有 {count} 个像素，而 {width} × {height} 的尺寸需要 {needed} 个",
  ],
  pixelBits: [
    "its pixel {at} has {sizes} bits, and all need the same number of whole bytes",
    "其第 {at} 个像素有 {sizes} 位，而所有像素都应有相同的整数个字节",
  ],
  textureTarget: ["is mapped onto {Item}, and needs an {Faceted}", "映射到 {Item}，应映射到 {Faceted}"],
  unitType: [
    "its {attribute} has UnitType {unitType}, and must have {wanted}",
    "其 {attribute} 的 UnitType 为 {unitType}，应为 {wanted}",
  ],
  unitDimensions: [
    "{Name}has the dimensions ({found}), and UnitType {unitType} needs ({wanted})",
    "{Name}量纲为（{found}），而 UnitType {unitType} 要求（{wanted}）",
  ],
  unitName: ["its Name {siName} ", "其 Name {siName} 的"],
  trivialUnit: [
    "needs several Elements, or one whose Exponent is not 1; otherwise use a named unit",
    "应有多个 Elements，或一个 Exponent 不为 1 的元素；否则请使用命名单位",
  ],
  schemaTypo: [
    "{What}. That is sound, and breaks this rule only because of a known typo in the schema: {Typo}",
    "{What}。这本身没有问题，违反此规则只是因为数据模式中一处已知的笔误：{Typo}",
  ],
  anyOf: ["an {Classes}", "{Classes}"],
  targetClass: ["its {attribute} is {Target}, and must be {Classes}", "其 {attribute} 为 {Target}，应为 {Classes}"],
  barredTarget: [
    "its {attribute} is {label}, and must not be an {className}",
    "其 {attribute} 为 {label}，不应为 {className}",
  ],
  mustBe: ["be {Demand}", "为 {Demand}"],
  mustBeOneOf: ["be one of {words}", "为下列之一：{words}"],
  mustHave: ["have {Demand}", "满足：{Demand}"],
  positive: ["greater than 0", "大于 0 的值"],
  notNegative: ["0 or more", "不小于 0 的值"],
  belowSixty: ["0 or more, and less than 60", "不小于 0 且小于 60 的值"],
  degrees: ["degrees from -360 to 359", "度在 -360 到 359 之间"],
  minutesFrom60: ["minutes from -60 to 59", "分在 -60 到 59 之间"],
  secondsFrom60: ["seconds from -60 to 59", "秒在 -60 到 59 之间"],
  oneSign: ["one sign for degrees, minutes and seconds", "度、分、秒符号相同"],
  minutesFrom59: ["minutes from -59 to 59", "分在 -59 到 59 之间"],
  secondsFrom59: ["seconds from -59 to 59", "秒在 -59 到 59 之间"],
  microseconds: ["microseconds from -999999 to 999999", "百万分之一秒在 -999999 到 999999 之间"],
  oneSignForAll: ["one sign for all its parts", "各部分符号相同"],
  moreLikeIt: ["; {n} more like it", "；另有 {n} 处类似"],
  outsideDomain: [
    "{attribute} has {value}, which must {Demand}{Others}",
    "{attribute} 的值为 {value}，应{Demand}{Others}",
  ],
  textNotAllowed: ["its {attribute} is {value}, and must be {Allowed}", "其 {attribute} 为 {value}，应为 {Allowed}"],
  property: ["property", "属性"],
  quantity: ["quantity", "数量"],
  userDefined: [
    "has {enumeration} USERDEFINED, so it needs {article, select, an {an} other {a}} {name}",
    "{enumeration} 为 USERDEFINED，因此应填写 {name}{article, select, other {}}",
  ],
  needs: ["needs a {attribute}", "应填写 {attribute}"],
  money: ["money", "货币"],
  twoUnits: [
    "assigns both {label} and {other} for {Kind}, and may keep only one",
    "为 {Kind} 同时指定了 {label} 和 {other}，只能保留一个",
  ],
  colour: ["colour", "颜色"],
  styleTwice: [
    "has both {label} and {other}, and may have only one {Kind}",
    "同时有 {label} 和 {other}，但只允许一个 {Kind}",
  ],
});
