import { FIELDS_WITH_VALUES, ISSUE_VALUES } from "#issue-values";
import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts(ISSUE_VALUES);

const isStandard = (value: string): value is keyof typeof t.catalogue => Object.hasOwn(t.catalogue, value);

/** A value of an issue's field as it is shown. One that the project added stays as it was typed. */
export const valueText = (field: string, value: string): string =>
  FIELDS_WITH_VALUES.includes(field) && isStandard(value) ? t(value) : value;
