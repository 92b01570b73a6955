import { defineTexts, language } from "../i18n/language.ts";
import type { FieldName, Rights } from "./rights.ts";

export const t = defineTexts({
  notYours: ["You may not change this.", "您无权修改此项。"],
  whoMay: ["Who may: {users}.", "有权修改的成员：{users}。"],
  nothing: ["You may not change this element.", "您无权修改此构件。"],
  only: ["You may change only {fields}.", "您只能修改 {fields}。"],
  someOnly: ["Your rights differ among these elements.", "您对这些构件的权限不尽相同。"],
  noneOf: ["You may not change these elements.", "您无权修改这些构件。"],
  whoMayAll: ["Who may change everything: {users}.", "有权修改全部内容的成员：{users}。"],
  whoMayPart: ["Who may change a part: {users}.", "有权修改部分内容的成员：{users}。"],
  removed: [
    "You no longer have access to this model. Ask a manager of its project.",
    "您已无权访问此模型，请联系项目的项目经理。",
  ],
});

export const listOf = (words: readonly string[]): string => words.join(language.value === "zh" ? "、" : ", ");

/** Why a member cannot change a field, and who can. Undefined if their rights are not the reason. */
export function whyReadOnly(rights: Rights, keys: readonly string[], field: FieldName): string | undefined {
  if (rights.isRemoved) return t("removed");
  if (!rights.isLimited || rights.mayWrite(keys, field)) return undefined;
  const users = rights.writers(keys, field);
  return users.length > 0 ? `${t("notYours")} ${t("whoMay", { users: listOf(users) })}` : t("notYours");
}
