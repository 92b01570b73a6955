import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  handBack: ["Hand back a sheet", "交回表格文件"],
  drop: ["Drop an xlsx or CSV file to preview its changes", "放下 xlsx 或 CSV 文件以预览其变更"],
  oneSheet: ["Drop one xlsx or CSV file on the table.", "请在表格上放下一个 xlsx 或 CSV 文件。"],
  title: ["Hand back {file}", "交回 {file}"],
  reading: ["Reading the sheet…", "正在读取表格文件…"],
  terms: ["How the file is read", "文件的读取方式"],
  base: ["Exported at revision", "导出时的版本"],
  baseHint: [
    "Only the cells that differ from that revision land. A workbook from ifcsync knows its own.",
    "只保存与该版本不同的单元格。由 ifcsync 导出的工作簿自带版本。",
  ],
  decimal: ["Decimal mark", "小数点"],
  detect: ["Detect", "自动识别"],
  point: ["Point, as in 1.5", "点，如 1.5"],
  comma: ["Comma, as in 1,5", "逗号，如 1,5"],
  nothing: ["This sheet changes nothing.", "此表格文件没有任何变更。"],
  edited: ["Cells that will change: {n}", "将修改的单元格：{n}"],
  faults: ["Cells that cannot land: {n}", "无法保存的单元格：{n}"],
  land: ["Land the changes", "保存变更"],
  landRest: ["Land the rest", "保存其余修改"],
  landed: ["Cells changed in revision {revision}: {n}", "版本 {revision} 中修改的单元格：{n}"],
  close: ["Close", "关闭"],
});
