import { defineTexts } from "../../i18n/language.ts";

export const t = defineTexts({
  typeAndMaterial: ["Type and material", "类型与材料"],
  changeType: ["Change the type", "修改类型"],
  changeMaterial: ["Change the material", "修改材料"],
  noType: ["No type", "无类型"],
  noMaterial: ["None of its own", "无自身材料"],
  nothingFits: ["The model has none that fits", "模型中没有适用项"],
  loading: ["Loading…", "正在加载…"],
  cancel: ["Cancel", "取消"],
  classification: ["Classification", "分类"],
  noSystem: ["No system", "无分类体系"],
  system: ["System", "分类体系"],
  code: ["Code", "编码"],
  title: ["Title", "标题"],
  optional: ["Optional", "可选"],
  addCode: ["Add a code", "添加编码"],
  classifyAll: ["Classify all", "为全部对象分类"],
  classify: ["Classify", "分类"],
  removeCodes: ["Remove from all", "从全部对象移除"],
});
