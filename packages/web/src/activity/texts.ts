import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  server: ["Waiting for the server", "正在等待服务器"],
  export: ["Exporting", "正在导出"],
  import: ["Importing a file", "正在导入文件"],
  push: ["Merging a file", "正在合并文件"],
  findings: ["Checking the model", "正在检查模型"],
  compare: ["Comparing revisions", "正在比较版本"],
  history: ["Reading the history", "正在读取历史记录"],
  outline: ["Reading the model's structure", "正在读取模型结构"],
  geometry: ["Fetching geometry", "正在获取几何数据"],
  attachment: ["Transferring an attachment", "正在传输附件"],
  deletePreview: ["Finding what would be deleted", "正在查找将被删除的内容"],
  delete: ["Deleting", "正在删除"],
  edit: ["Saving changes", "正在保存变更"],
  undo: ["Undoing", "正在撤销"],
  redo: ["Redoing", "正在重做"],
  revert: ["Reverting a commit", "正在回退提交"],
  seconds: ["{n} s", "{n} 秒"],
  partOfWhole: ["{part} of {whole}", "{part} / {whole}"],
});
