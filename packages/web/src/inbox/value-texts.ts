import { defineTexts } from "../i18n/language.ts";

/** The statuses, types and priorities that a project starts with. They are stored, and go into BCF, in English. */
export const t = defineTexts({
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

const FIELDS = ["status", "type", "priority"];
const isStandard = (value: string): value is keyof typeof t.catalogue => Object.hasOwn(t.catalogue, value);

/** A value of an issue's field as it is shown. One that the project added stays as it was typed. */
export const valueText = (field: string, value: string): string =>
  FIELDS.includes(field) && isStandard(value) ? t(value) : value;
