import { defineTexts } from "./language.ts";

export const t = defineTexts({
  emptyHost: ["--host cannot be empty.", "--host 不能为空。"],
  onlyNeedsNats: [
    "--only needs --nats: one process uses a data folder.",
    "--only 需要 --nats：一个数据文件夹只供一个进程使用。",
  ],
  listenOn: ["listen on {host}:{port}", "监听 {host}:{port}"],
  moreModels: [" and {n} more", " 等，另有 {n} 个"],
  tokenAsBefore: [
    "as printed before. If it is lost, start with --new-token.",
    "与上次显示的相同。如已丢失，请用 --new-token 启动。",
  ],
  token: ["Token:   {token}", "令牌：  {token}"],
  tokenFromVariable: ["the value of IFCSYNC_TOKEN", "IFCSYNC_TOKEN 的值"],
  address: ["Address: {url}", "地址：  {url}"],
  models: ["Models:  {models}{more}", "模型：  {models}{more}"],
  data: ["Data:    {place}", "数据：  {place}"],
  onNats: ["on NATS", "在 NATS 上"],
  editor: ["Editor:  {link}", "编辑器：{link}"],
  keepToken: ["Keep this admin token: it cannot be shown again.", "请保存好此管理员令牌：它不会再次显示。"],
  makingExample: ["Making the example project", "正在创建示例项目"],
  exampleIncomplete: ["The example project is not complete. {Cause}", "示例项目未能创建完整。{Cause}"],
  exampleIssue: ["The kitchen duct runs through beam B2", "厨房风管穿过梁 B2"],
  exampleIssueText: [
    "The beam cannot take an opening. The proposal {proposal} lowers the duct: approve and merge it, and this issue resolves itself.",
    "该梁不能开洞。提案 {proposal} 降低了风管：批准并合并后，此议题会自动解决。",
  ],
  exampleProposal: ["Lower the kitchen duct below beam B2", "将厨房风管降到梁 B2 以下"],
  reading: ["Reading {file}", "正在读取 {file}"],
  importedBefore: ["{file} was imported before, and is the model {name}.", "{file} 此前已导入，即模型 {name}。"],
  notImported: [
    "{file} was NOT imported: the model {name} came from a different file, and is served as it is. To add this one, use `ifcsync import FILE --model NAME` with another name.",
    "未导入 {file}：模型 {name} 来自另一个文件，仍按原样提供。要添加此文件，请换一个名称运行 `ifcsync import FILE --model NAME`。",
  ],
});
