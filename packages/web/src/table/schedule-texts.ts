import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  schedules: ["Schedules", "明细表"],
  title: ["Schedules of {project}", "{project} 的明细表"],
  noProject: [
    "A schedule belongs to a project, and this model is in none. An admin can put it in one.",
    "明细表属于项目，而此模型不在任何项目中。管理员可以将它加入项目。",
  ],
  none: ["This project has no schedules yet.", "此项目还没有明细表。"],
  unknown: ["This project has no schedule named {name}.", "此项目中没有名为 {name} 的明细表。"],
  badAddress: [
    "The link does not describe a table, so the last one is shown.",
    "链接未正确描述表格，因此显示上一次的表格。",
  ],
  name: ["Save this table as", "将此表格保存为"],
  save: ["Save", "保存"],
  replace: ["Replace", "替换"],
  open: ["Open", "打开"],
  delete: ["Delete {name}", "删除 {name}"],
  deleteQuestion: ["Delete the schedule {name}?", "删除明细表 {name}？"],
  deleteEffect: ["Workbooks that refresh from its address will fail.", "从其地址刷新的工作簿将无法再刷新。"],
  deleteAction: ["Delete", "删除"],
  savedBy: ["Saved by {user}", "由 {user} 保存"],
  address: ["Refresh address of {name}", "{name} 的刷新地址"],
  addressHint: [
    "In Excel or Power BI, get data from the web at a schedule's address. Choose Basic sign-in, with a token as the password.",
    "在 Excel 或 Power BI 中，从明细表的地址获取 Web 数据。选择“基本”登录，并以令牌作为密码。",
  ],
});
