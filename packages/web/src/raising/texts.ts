import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  raise: ["Raise an issue", "提出问题"],
  raiseMany: ["Raise issues", "批量提出问题"],
  fromView: ["Raise an issue about this view", "就此视图提出问题"],
  fromRows: ["Raise an issue about the chosen rows", "就所选行提出问题"],
});
