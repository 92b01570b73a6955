import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  knownSources: ["Earlier sources:", "已有来源："],
  otherTerms: ["Choose another base or encoding", "选择其他基准或编码"],
  encoding: ["Text encoding (optional)", "文本编码（可选）"],
  encodingHint: [
    "Such as windows-1251 or shift_jis, if names look garbled.",
    "如名称显示为乱码，可填写 gbk 或 shift_jis 等。",
  ],
  whichModel: ["Which model of the package?", "推送交换包中的哪个模型？"],
  attachments: ["Attachments", "附件"],
  added: ["{name} is added", "新增 {name}"],
  replaced: ["{name} is replaced", "替换 {name}"],
  skipped: ["{name} is not stored: it was replaced or removed in the model", "不保存 {name}：它已在模型中被替换或移除"],
  units: ["Units", "单位"],
  converted: [
    "The file's values in {file} are converted to the model's unit, {model}.",
    "文件中以 {file} 为单位的值将换算为模型的单位 {model}。",
  ],
  packageFindings: ["Findings on the package", "交换包的检查结果"],
  unapplied: ["Where the model still differs from the file", "模型与文件仍不一致之处"],
  values: ["“{file}” in the file, “{model}” in the model.", "文件中为“{file}”，模型中为“{model}”。"],
  onlyInFile: ["Only in the file.", "仅存在于文件中。"],
  onlyInModel: ["Only in the model.", "仅存在于模型中。"],
  reverted: ["{user} reverted an earlier push in revision {n}.", "{user} 在版本 {n} 中撤销了先前的推送。"],
  "other-copy": [
    "{user} pushed that in revision {n}, from another copy of the export.",
    "{user} 在版本 {n} 中从该导出文件的另一个副本推送了此内容。",
  ],
  done: ["Done", "完成"],
  failed: ["{file} was not pushed. {cause}", "{file} 未能推送。{cause}"],
  someUnapplied: ["{file} still differs from the model. {first}", "{file} 与模型仍不一致。{first}"],
});
