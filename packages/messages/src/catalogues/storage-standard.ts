import { defineMessages } from "../catalogue.ts";

/** Findings under China's storage standard. They are stored in both languages, and a Chinese reader gets one. */
export const say = defineMessages({
  clause: [
    "{English} (cn-storage clause {clause}). {chinese}",
    "{chinese}{English, select, other {}}{clause, select, other {}}",
  ],
  constituentName: [
    "its material has {part}, so name that constituent {Names}",
    "材料成分 {part} 的名称不在表中，请改为 {Names}",
  ],
  portMissing: [
    "as {kind} it needs a port with FlowDirection {direction} and SystemType {system}, so add one or correct one that it has",
    "{kind} 缺少流向为 {direction}、系统为 {system} 的接口，请添加或修改现有接口",
  ],
  portUnlisted: [
    "{port} is {found}, while the ports listed for {kind} are {listed}, so check its FlowDirection and SystemType",
    "{port} 为 {found}，而 {kind} 的表列接口是 {listed}，请核对其流向和系统",
  ],
  noAttribute: ["has no {name}, so give it one", "未填写 {name}，请补填"],
  noGeometry: ["has no geometry, so give it a Representation", "没有几何形体，请添加 Representation"],
  noType: ["has no type, so assign it an {typeClass}", "未指定类型，请为其指定 {typeClass}"],
  noMaterial: [
    "has no material, so associate one with IfcRelAssociatesMaterial",
    "未关联材料，请用 IfcRelAssociatesMaterial 关联",
  ],
  wrongBearer: [
    "is spread over {bearer}, which has no such extent, so connect it to an {fit}",
    "{bearer} 无法承受这种分布荷载，请改为关联 {fit}",
  ],
  wrongLoad: [
    "applies {load}, which does not suit what it acts on, so use an {fit}",
    "荷载 {load} 与作用对象不匹配，请改用 {fit}",
  ],
  fewLoads: [
    "is {distribution} with {given} of at least {needed} load values, so list them in an IfcStructuralLoadConfiguration",
    "{distribution} 分布至少需要 {needed} 个荷载值，现有 {given} 个，请在 IfcStructuralLoadConfiguration 中补足",
  ],
  wrongShape: ["is drawn as {found}, so redraw it as {wanted}", "几何形式为 {found}，请改用 {wanted}"],
  wrongMember: [
    "puts {member} in {group}, which takes only {takes, select, items {members and connections} models {analysis models as parts} actions {actions, as a LOAD_GROUP} loads {actions and LOAD_GROUP groups, as a load case} cases {load cases, as a LOAD_COMBINATION} other {reactions}}, so take it out",
    "{group} 只接受{takes, select, items {结构构件和结构连接} models {分析模型作为组成部分} actions {结构作用} loads {结构作用和 LOAD_GROUP 荷载组} cases {荷载工况} other {结构响应}}，请移出 {member}",
  ],
  emptyGroup: [
    "groups nothing, so assign it its members and connections with IfcRelAssignsToGroup",
    "没有任何成员，请用 IfcRelAssignsToGroup 加入构件和连接",
  ],
  loadCaseClass: [
    "has PredefinedType LOAD_CASE, so change its class to IfcStructuralLoadCase",
    "预定义类型是 LOAD_CASE，请把实体类改为 IfcStructuralLoadCase",
  ],
  wrongConnection: [
    "joins {member} to {connection}, so use an IfcStructuralPointConnection instead",
    "{member} 连到了 {connection}，请改连 IfcStructuralPointConnection",
  ],
  noThickness: [
    "does not say how its thickness varies, so add {thicknesses}",
    "未说明厚度如何变化，请添加 {thicknesses}",
  ],
  noPlacement: ["has no ObjectPlacement, so place it", "没有位置，请添加 ObjectPlacement"],
  noTopology: [
    "has no {itemClass} to locate it, so add one in an IfcTopologyRepresentation",
    "缺少用于定位的 {itemClass}，请在 IfcTopologyRepresentation 中添加",
  ],
});
