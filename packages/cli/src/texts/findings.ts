import { defineTexts } from "./language.ts";

export const t = defineTexts({
  topicsNeedBcf: ["--topics has no effect without --bcf.", "不给 --bcf 时，--topics 不起作用。"],
  writingBcf: ["Writing {bcf}", "正在写入 {bcf}"],
  waivedLeftOut: [
    "Left out: {leftOut} {leftOut, plural, one {waived finding} other {waived findings}} (--waived only lists them)",
    "已略去 {leftOut} 个已豁免的检查结果（--waived only 可列出）",
  ],
  waivedBy: ["{message} Waived by {user}: {reason}", "{message} 已由 {user} 豁免：{reason}"],
  reportExtension: ["{file} must end in .html, .xlsx or .json.", "{file} 须以 .html、.xlsx 或 .json 结尾。"],
  writing: ["Writing {file}", "正在写入 {file}"],
  wrote: ["Wrote {file}.", "已写入 {file}。"],
  notInModel: ["Not in {model}. {detail}", "未应用于 {model}。{detail}"],
  badRuleName: [
    '"{name}" cannot be the name of a set, a rule or an IDS file.',
    "“{name}”不能用作规则集、规则或 IDS 文件的名称。",
  ],
  writeOutput: ["write {output}", "写入 {output}"],
  wroteIds: ["Wrote {output} ({size}).", "已写入 {output}（{size}）。"],
  setForProject: ["Set for the project.", "已为项目设置。"],
  rulesChanged: [
    "Revision {revision}: {message}. {added} {added, plural, one {finding} other {findings}} added, {fixed} gone.",
    "版本 {revision}：{message}。新增 {added} 个检查结果，消除 {fixed} 个。",
  ],
  reading: ["Reading {file}", "正在读取 {file}"],
  onlyModelChecked: [
    "Only the model is checked. The zip also holds {attachments}.",
    "只检查了模型。压缩包中还有 {attachments}。",
  ],
  bcfForOneModel: [
    "--bcf is for one model, and {file} holds {n}. Take one out with convert --model.",
    "--bcf 用于单个模型，而 {file} 含有 {n} 个。请用 convert --model 取出其中一个。",
  ],
  checking: ["Checking {path}", "正在检查 {path}"],
  drawing: ["Drawing {path}", "正在绘制 {path}"],
  waiversAdded: [
    "Added {n} {n, plural, one {waiver} other {waivers}} of {rule}, as revision {revision}.",
    "已为 {rule} 添加 {n} 项豁免，生成版本 {revision}。",
  ],
  waiverCount: ["{model}: {n} {n, plural, one {waiver} other {waivers}}", "{model}：{n} 项豁免"],
  withdrew: ["Withdrew {waivers}.", "已撤回 {waivers}。"],
  waiverOf: ["the waiver of {rule} for {entity}", "{entity} 对 {rule} 的豁免"],
  waiversOf: ["the waivers of {rule}", "{rule} 的全部豁免"],
  entityOrAll: ["Either name an entity, or give --all.", "请指定实体或给出 --all，二者取其一。"],
  ruleOn: ["{rule} on {entity}", "{rule}（{entity}）"],
  bcfExtension: [
    "{flag} writes a file: {file} must end in .bcf or .bcfzip.",
    "{flag} 会写入文件：{file} 须以 .bcf 或 .bcfzip 结尾。",
  ],
  moreOfRule: ["  and {count} more (--all lists them)", "  另有 {count} 个（--all 可列出）"],
  line: ["line {line}", "第 {line} 行"],
  wholeFile: ["file", "文件"],
});
