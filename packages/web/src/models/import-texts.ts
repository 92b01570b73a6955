import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  encoding: ["Text encoding", "文本编码"],
  detect: ["Detect it", "自动检测"],
  encodingHint: ["Choose one only if names came out garbled.", "仅在名称出现乱码时才需要选择。"],
  unicode: ["Unicode", "统一码"],
  western: ["Western European", "西欧"],
  central: ["Central European", "中欧"],
  cyrillic: ["Cyrillic", "西里尔文"],
  greek: ["Greek", "希腊文"],
  turkish: ["Turkish", "土耳其文"],
  hebrew: ["Hebrew", "希伯来文"],
  arabic: ["Arabic", "阿拉伯文"],
  baltic: ["Baltic", "波罗的海文"],
  vietnamese: ["Vietnamese", "越南文"],
  thai: ["Thai", "泰文"],
  simplified: ["Simplified Chinese", "简体中文"],
  traditional: ["Traditional Chinese", "繁体中文"],
  japanese: ["Japanese", "日文"],
  korean: ["Korean", "韩文"],

  prefix: ["Prefix (optional)", "前缀（可选）"],
  prefixHint: [
    "The models of a package of several keep their own names, with this before each.",
    "含多个模型的交换包中，各模型保留自己的名称，并在名称前加上此前缀。",
  ],
  acceptErrors: ["Accept the errors, on the record", "接受这些错误并记录在案"],
  waiting: ["Files that come after this one: {n}", "此后还有 {n} 个文件待导入"],
  withTheRest: [
    "Import the other files in the same way, each under its own name",
    "以同样方式导入其余文件，各用其文件名",
  ],
  projectHint: [
    "Models that belong together are seen in one view, and tested for clashes. A new name makes a project.",
    "同属一个项目的模型可在同一视图中查看，并进行碰撞检测。填写新名称即可创建项目。",
  ],
  firstProject: ["My project", "我的项目"],
  nextInProject: [
    "Your file is in. Next, see it with the other models, look for clashes, add an IDS file or invite people.",
    "文件已导入。接下来可以与其他模型一起查看、查找碰撞、添加 IDS 文件或邀请他人。",
  ],
  nextInModel: ["Your file is in. Open it to see, check and edit it.", "文件已导入。打开即可查看、检查和编辑。"],
  goOn: ["Continue", "继续"],
  busy: [
    "The server is busy. Waiting {seconds} s for try {nextTry} of {tries}.",
    "服务器繁忙。等待 {seconds} 秒后进行第 {nextTry} 次尝试（最多 {tries} 次）。",
  ],
  goesOn: ["The server has all of {file}, so its import goes on.", "服务器已收到完整的 {file}，导入将继续进行。"],
  failed: ["{file} was not imported. {cause}", "{file} 未能导入。{cause}"],

  attached: ["The other files of the zip are now attachments: {names}", "压缩包中的其他文件已成为附件：{names}"],
  readAs: ["Its text was read as {encoding}, as in: {sample}", "其文本已按 {encoding} 读取，例如：{sample}"],
  nearestSchema: [
    "The schema {fileSchema} is read as {schema}, the nearest. What differs is kept, and may show as errors.",
    "数据模式 {fileSchema} 按最接近的 {schema} 读取。不一致的内容会被保留，但可能显示为错误。",
  ],
  garbled: [
    "If that looks garbled, import the file again with another encoding, as a second model.",
    "如果显示为乱码，请换一种编码，将文件作为另一个模型重新导入。",
  ],
  again: ["Import again", "重新导入"],
  done: ["Done", "完成"],
});
