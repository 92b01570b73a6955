import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  findings: ["Findings", "检查结果"],
  bySeverity: ["Filter by severity", "按严重程度筛选"],
  errors: ["Errors", "错误"],
  warnings: ["Warnings", "警告"],
  notes: ["Notes", "提示"],
  error: ["Error", "错误"],
  warning: ["Warning", "警告"],
  note: ["Note", "提示"],
  none: ["No findings. The model passes every rule that is on.", "没有发现问题。模型通过了所有已启用的规则。"],
  noneShown: ["No findings of this severity.", "没有此严重程度的检查结果。"],
  line: ["Line {line}", "第 {line} 行"],
  wholeModel: ["The model", "整个模型"],
  saveBcf: ["Save as BCF", "另存为 BCF"],
  onlyFirst: [
    "The first {n} elements that use it are selected. There may be more.",
    "已选择使用它的前 {n} 个构件，可能还有更多。",
  ],
  more: ["Show more ({n} left)", "显示更多（还有 {n} 项）"],
});
