import { defineTexts } from "../../i18n/language.ts";

export const t = defineTexts({
  present: ["In the selection", "所选对象已有"],
  standard: ["From the standard", "来自标准"],
  now: ["Now", "当前值"],
  times: ["{n} × {value}", "{n} × {value}"],
  lacking: ["{n} without it", "{n} 项没有该属性"],
  others: ["{n} with other values", "{n} 项为其他值"],
  reading: ["Reading…", "正在读取…"],
  unread: ["The values cannot be read now.", "目前无法读取这些值。"],
  kindUnknown: [
    "The kind of value that this property has cannot be read now. Try again when the connection is back.",
    "目前无法读取该属性的值类型，请在连接恢复后重试。",
  ],
  mixedUnits: [
    "These have the property in different units ({units}). Select those of one unit at a time.",
    "所选对象的该属性单位不同（{units}）。请每次只选择单位相同的对象。",
  ],
  notSimple: [
    "This property is a range, a table or a reference, and cannot be set here.",
    "该属性是范围、表格或引用，无法在此设置。",
  ],
});
