/** The statuses, types and priorities that a project starts with. They are stored, and go into BCF, in English. */
export const ISSUE_VALUES = {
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
} as const;

/** The fields of an issue that hold those. */
export const FIELDS_WITH_VALUES = ["status", "type", "priority"];
