import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  nextSteps: ["Next steps", "下一步"],
  example: [
    "This is an example project: a house, its structure and its services. Nothing here can do harm, so try anything. To start your own, drop IFC files on this page.",
    "这是一个示例项目：一栋住宅及其结构和机电模型，可以放心尝试。要开始自己的项目，请将 IFC 文件拖到此页面。",
  ],
  look: ["See the whole building", "查看整栋建筑"],
  lookHint: [
    "{n, plural, one {Its model} other {Its {n} models together}}, in 3D. Select anything to read or edit it.",
    "在三维视图中一起查看 {n} 个模型。选中任一构件即可查看或编辑。",
  ],
  addTest: ["Add a clash test", "添加碰撞检测"],
  addTestHint: ["Set it once, and it follows every commit.", "只需设置一次，每次提交后都会自动检测。"],
  clashes: ["Look at {n} {n, plural, one {clash} other {clashes}}", "查看 {n} 处碰撞"],
  clashesHint: ["See where elements take the same space.", "查看构件在何处占用了同一空间。"],
  issue: ["Follow up an issue", "跟进议题"],
  review: ["Decide on {branch}", "评审 {branch}"],
  reviewHint: [
    "{by} proposes a change to {model}. Compare it in 3D.",
    "{by} 提交了 {model} 的提案。可在三维视图中比较。",
  ],
  addIds: ["Add an IDS file", "添加 IDS 文件"],
  addIdsHint: ["Check every model against what the project requires.", "按项目要求检查每个模型。"],
  findings: ["See what the checks find", "查看检查结果"],
  findingsHint: ["Every commit is checked against {files}.", "每次提交都会按 {files} 检查。"],
  schedule: ["Fill in a schedule", "填写明细表"],
  scheduleHint: ["Edit {name} as a table, here or in Excel.", "在此处或 Excel 中以表格形式编辑 {name}。"],
  team: ["Bring in your team", "邀请团队成员"],
  teamHint: ["Invite people, and say what each may change.", "邀请他人，并设定各自可修改的内容。"],
});
