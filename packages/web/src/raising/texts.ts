import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  issues: ["Issues", "议题"],
  raise: ["Raise an issue", "提出议题"],
  raiseMany: ["Raise issues", "批量提出议题"],
  fromView: ["Raise an issue about this view", "就此视图提出议题"],
  fromRows: ["Raise an issue about the chosen rows", "就所选行提出议题"],
});
