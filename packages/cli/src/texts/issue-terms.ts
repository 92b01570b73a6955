import { defineTexts, wordsOf } from "./language.ts";

/** The statuses, types and priorities that every project starts with. A project's own stay as they are. */
export const values = defineTexts({
  Open: ["Open", "待处理"],
  Resolved: ["Resolved", "已解决"],
  Closed: ["Closed", "已关闭"],
  Issue: ["Issue", "一般议题"],
  Clash: ["Clash", "碰撞"],
  Request: ["Request", "请求"],
  Remark: ["Remark", "备注"],
  Low: ["Low", "低"],
  Normal: ["Normal", "普通"],
  High: ["High", "高"],
  Critical: ["Critical", "紧急"],
});

export const fields = defineTexts({
  title: ["title", "标题"],
  description: ["description", "描述"],
  status: ["status", "状态"],
  type: ["type", "类型"],
  priority: ["priority", "优先级"],
  stage: ["stage", "阶段"],
  labels: ["labels", "标签"],
  assignee: ["assignee", "负责人"],
  due: ["due", "截止日期"],
  elements: ["elements", "构件"],
  findings: ["findings", "检查结果"],
  clashes: ["clashes", "碰撞"],
  comment: ["comment", "评论"],
  viewpoint: ["viewpoint", "视点"],
  statuses: ["statuses", "状态"],
  types: ["types", "类型"],
  priorities: ["priorities", "优先级"],
  stages: ["stages", "阶段"],
});

export const issueValue = wordsOf(values);
export const issueField = wordsOf(fields);
