import { type Language, type Texts, textsIn } from "#catalogue";

export const REPORT_TEXTS = {
  title: ["{subject}: requirements report", "{subject}：交付要求检查报告"],
  report: ["Requirements report", "交付要求检查报告"],
  newest: ["The newest revisions", "最新版本"],
  asAt: ["As at {at}", "截至 {at}"],
  scope: ["{state}, checked on {day} at {time} UTC. {trend}", "{state}，检查时间为 {day} {time} UTC。{trend}"],
  noTrend: ["There is no earlier milestone to compare with.", "没有更早的里程碑可供比较。"],
  comparedWith: ["Compared with {since}.", "与 {since} 比较。"],
  atRevision: ["Revision {revision}", "版本 {revision}"],
  revisionAlone: ["Revision {revision}.", "版本 {revision}。"],
  revisionCompared: [
    "Revision {revision}, compared with revision {earlier}.",
    "版本 {revision}，与版本 {earlier} 比较。",
  ],
  noIds: ["It was checked against no IDS file.", "未按任何 IDS 文件检查。"],
  turnedOff: ["{file} is turned off, and was not checked.", "{file} 已关闭，未作检查。"],
  notPartOf: ["It is not part of {since}.", "它不在 {since} 中。"],
  method: [
    "An element is counted once for each specification that applies to it. The pass rate is the share that passes, and a waived element does not pass. The earlier milestone is checked against the same specifications.",
    "构件在每项适用于它的规范下各计一次。通过率是通过者所占的比例，已豁免的构件不算通过。较早的里程碑按同样的规范检查。",
  ],
  moreInXlsx: ["{more} more are listed in the xlsx report.", "另有 {more} 个列在 xlsx 报告中。"],
  passRateAt: ["Pass rate at {since}", "{since} 时的通过率"],

  passes: ["Passes", "通过"],
  fails: ["Fails", "未通过"],
  waived: ["Waived", "已豁免"],
  appliesToNothing: ["Applies to nothing", "无适用对象"],
  notChecked: ["Not checked", "未检查"],
  newFailure: ["New failure", "新增未通过"],
  theModel: ["The model", "整个模型"],
  allModels: ["All models", "全部模型"],

  model: ["Model", "模型"],
  revision: ["Revision", "版本"],
  idsFile: ["IDS file", "IDS 文件"],
  specification: ["Specification", "规范"],
  result: ["Result", "结果"],
  passRate: ["Pass rate", "通过率"],
  passed: ["Passed", "通过"],
  failed: ["Failed", "未通过"],
  earlierPassRate: ["Earlier pass rate", "此前通过率"],
  fixed: ["Fixed", "已修复"],
  new: ["New", "新增"],
  remarks: ["Remarks", "备注"],
  element: ["Element", "构件"],
  globalId: ["GlobalId", "GlobalId"],
  class: ["Class", "类"],
  name: ["Name", "名称"],
  fault: ["What is wrong", "不符合之处"],
  status: ["Status", "状态"],
  reason: ["Reason", "原因"],
  waivedBy: ["Waived by", "豁免人"],
  waivedOn: ["Waived on", "豁免日期"],

  models: ["Models", "模型"],
  specifications: ["Specifications", "规范"],
  failingElements: ["Failing elements", "未通过的构件"],
  about: ["About", "说明"],
} as const;

export type ReportTexts = Texts<typeof REPORT_TEXTS> & { readonly language: Language };

export function reportTexts(language: Language): ReportTexts {
  return Object.assign(
    textsIn(() => language, REPORT_TEXTS),
    { language },
  );
}
