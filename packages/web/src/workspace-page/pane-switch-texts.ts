import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  panes: ["Panes", "窗格"],
  tree: ["Tree", "模型树"],
  view: ["3D view", "三维视图"],
  table: ["Table", "表格"],
  details: ["Details", "详情"],
  selected: ["{n} selected", "已选 {n} 项"],
  unsaved: ["{n} not saved", "{n} 项未保存"],
});
