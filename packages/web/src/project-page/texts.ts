import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  reviewsHint: [
    "Changes that wait to be merged into a model. To propose a file, choose Push on its model.",
    "等待合并到模型中的变更。要以文件提出变更，请在其模型上选择“推送”。",
  ],
  schedulesHint: [
    "A schedule is a saved table of elements. Fill it in here, or in Excel and drop the file on the table.",
    "明细表是保存下来的构件表格。可以在此填写，也可以在 Excel 中填写后将文件拖放到表格上。",
  ],
  noSchedules: [
    "No schedules yet. Set up a model's table, and save it under Schedules there.",
    "还没有明细表。请先设置某个模型的表格，再通过其中的“明细表”保存。",
  ],
  savedBy: ["Saved by", "保存者"],
  openTable: ["Open the table of {model}", "打开 {model} 的表格"],
});
