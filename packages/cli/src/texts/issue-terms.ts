import { ISSUE_VALUES } from "#issue-values";
import { defineTexts, wordsOf } from "./language.ts";

export const values = defineTexts(ISSUE_VALUES);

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
