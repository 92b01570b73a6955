import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  navigation: ["Main navigation", "主导航"],
  openProject: ["Open the project {project}", "打开项目 {project}"],
  models: ["Models", "模型"],
  view: ["3D view", "三维视图"],
  reviews: ["Reviews", "评审"],
  clashes: ["Clashes", "碰撞"],
  issues: ["Issues", "议题"],
  schedules: ["Schedules", "明细表"],
  milestones: ["Milestones", "里程碑"],
  members: ["Members", "成员"],
  activity: ["Activity", "动态"],
  rules: ["Rules", "规则"],
});
