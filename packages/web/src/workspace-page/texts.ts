import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  opening: ["Opening {model}…", "正在打开 {model}…"],
  revision: ["Revision {n}", "版本 {n}"],
  allBranches: ["See the model's branches", "查看该模型的分支"],
  readOnly: ["Read-only", "只读"],
  undo: ["Undo", "撤销"],
  redo: ["Redo", "重做"],
  undoFailed: ["Not undone. {reason}", "未能撤销。{reason}"],
  redoFailed: ["Not redone. {reason}", "未能重做。{reason}"],
  structure: ["Model structure", "模型结构"],
  details: ["Details", "详情"],
  inspector: ["Inspector", "属性"],
  findings: ["Findings", "检查"],
  history: ["History", "历史"],
  attachments: ["Attachments", "附件"],
  table: ["Table", "表格"],
  tableHeight: ["Height of the table", "表格的高度"],
  resize: ["Width of {pane}", "{pane}的宽度"],
  unsaved: ["{n} not saved", "{n} 项未保存"],
});
