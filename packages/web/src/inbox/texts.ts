import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  nothing: ["Nothing waits for you", "没有待您处理的事项"],
  nothingHint: [
    "Your issues, the comments that mention you and the changes that you can review appear here.",
    "指派给您的议题、提到您的评论和待您评审的变更会显示在这里。",
  ],
  assigned: ["Assigned to me", "指派给我"],
  mentions: ["Mentions", "提到我"],
  reviews: ["Reviews that wait", "待评审"],
  due: ["Due {date}", "{date} 到期"],
  reviewOf: ["{model}, by {user}", "{model}，由 {user} 提交"],
  issues: ["Issues", "议题"],
  moreIssues: ["All issues", "全部议题"],
  bcf: ["BCF files", "BCF 文件"],
  bcfFile: ["BCF file to import", "要导入的 BCF 文件"],
  importBcf: ["Import a BCF file", "导入 BCF 文件"],
  exportBcf: ["Export as BCF {version}", "导出为 BCF {version}"],
  imported: [
    "{added} added, {updated} updated, {unchanged} unchanged.",
    "新增 {added} 个，更新 {updated} 个，未变 {unchanged} 个。",
  ],
  notImported: ["{file} was not imported", "未能导入 {file}"],
  importedFile: ["Imported {file}", "已导入 {file}"],
});
