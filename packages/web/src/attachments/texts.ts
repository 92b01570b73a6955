import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  attachments: ["Attachments", "附件"],
  attach: ["Attach files", "添加附件"],
  attachTo: ["Attach to the selection", "添加到所选对象"],
  sending: ["Sending {name}…", "正在上传 {name}…"],
  onlySelected: ["Only those of the selection", "仅显示所选对象的附件"],
  none: ["No attachments. Keep drawings, photos and recordings here.", "没有附件。可在此保存图纸、照片和音视频。"],
  noneSelected: ["The selection has no attachments.", "所选对象没有附件。"],
  download: ["Download {name}", "下载 {name}"],
  remove: ["Remove {name}", "移除 {name}"],
  removeAction: ["Remove", "移除"],
  removeNote: [
    "It is untied from every entity. Past revisions keep it, and the removal can be reverted.",
    "将解除它与所有对象的关联。历史版本仍保留该文件，此次移除可以撤销。",
  ],
  untie: ["Untie {name} from {entity}", "解除 {name} 与 {entity} 的关联"],
  replace: ["Replace {name}?", "替换 {name}？"],
  replaceAction: ["Replace", "替换"],
  replaceNote: [
    "Another file has this name. Past revisions keep its content.",
    "已有同名的其他文件。历史版本仍保留其内容。",
  ],
  known: ["{name} is attached already.", "{name} 已在附件中。"],
  revision: ["Revision {n}", "版本 {n}"],
  more: ["and {n} more", "还有 {n} 个"],
});
