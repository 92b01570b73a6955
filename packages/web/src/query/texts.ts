import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  suggestions: ["Suggestions", "建议"],
  didYouMean: ["Use instead:", "改用："],
  class: ["class", "类"],
  attribute: ["attribute", "实体属性"],
  relation: ["relation", "关系"],
  set: ["set", "属性集"],
  property: ["property", "属性"],
  value: ["value", "值"],
});
