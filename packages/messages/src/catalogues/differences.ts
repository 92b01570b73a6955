import { defineMessages } from "../catalogue.ts";

/** The lines of a difference's summary. They open with users' names, so they are read apart from other messages. */
export const say = defineMessages({
  added: ["added", "新增"],
  deleted: ["deleted", "删除"],
  moved: ["moved by {distance}{unit} ({moved})", "移动了 {distance}{unit}（{moved}）"],
  rotated: ["rotated by {rotated}°", "旋转了 {rotated}°"],
  reshaped: ["geometry changed", "几何形状已修改"],
  fieldSet: ["{name} set to {is}", "{name} 设为 {is}"],
  fieldRemoved: ["{name} removed (was {was})", "{name} 已移除（原为 {was}）"],
  fieldChangedWithin: ["{name} changed within {is}", "{name} 在 {is} 内部有变更"],
  fieldChanged: ["{name} changed from {was} to {is}", "{name} 从 {was} 改为 {is}"],
  gained: ["{name} gained {gained}", "{name} 增加了 {gained}"],
  lost: ["{name} lost {lost}", "{name} 去掉了 {lost}"],
  gainedAndLost: ["{name} gained {gained} and lost {lost}", "{name} 增加了 {gained}，去掉了 {lost}"],
});

/** What a summary calls the fields that IFC has no name for. */
export const sayField = defineMessages({
  class: ["class", "类"],
  classification: ["classification", "分类"],
  material: ["material", "材料"],
  documents: ["documents", "文档"],
  container: ["container", "所在位置"],
  partOf: ["part of", "所属整体"],
  definedBy: ["type", "类型"],
  groups: ["groups", "所属组"],
  host: ["host", "宿主"],
  opening: ["opening", "洞口"],
  assignedTo: ["assignments", "分配关系"],
  referencedIn: ["referencing places", "参考空间结构"],
});
