import { defineTexts } from "./language.ts";

/** Words of the API, such as states, roles and severities. */
export const t = defineTexts({
  error: ["error", "错误"],
  warning: ["warning", "警告"],
  note: ["note", "提示"],
  ADDED: ["ADDED", "新增"],
  MODIFIED: ["MODIFIED", "修改"],
  DELETED: ["DELETED", "删除"],
  added: ["added", "新增"],
  fixed: ["fixed", "已修复"],
  replaced: ["replaced", "已替换"],
  open: ["open", "未结束"],
  merged: ["merged", "已合并"],
  closed: ["closed", "已关闭"],
  accepted: ["accepted", "已接受"],
  ended: ["ended", "已消除"],
  found: ["found", "发现"],
  caused: ["caused", "引起"],
  reopened: ["reopened", "重新打开"],
  overlap: ["overlap", "重叠"],
  containment: ["containment", "包含"],
  duplicate: ["duplicate", "重复"],
  viewer: ["viewer", "查看者"],
  editor: ["editor", "编辑者"],
  manager: ["manager", "项目经理"],
  admin: ["admin", "管理员"],
  member: ["member", "成员"],
  active: ["active", "使用中"],
  archived: ["archived", "已归档"],
  paused: ["paused", "已暂停"],
  shared: ["shared", "已共享"],
  published: ["published", "已发布"],
  never: ["never", "永不"],
  everything: ["everything", "全部"],
  nothing: ["nothing", "无"],
  on: ["on", "启用"],
  off: ["off", "关闭"],
  warn: ["warn", "警告"],
  refuse: ["refuse", "拒绝"],
  set: ["set", "规则集"],
  rule: ["rule", "规则"],
  refused: ["refused", "已拒绝"],
  done: ["done", "已完成"],
});

/** A word that a newer server has added stays as it is. */
export function term(word: string): string {
  return Object.hasOwn(t.catalogue, word) ? t(word as keyof typeof t.catalogue) : word;
}
