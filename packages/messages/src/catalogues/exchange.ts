import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  needsPackage: [
    "fileType, author and version need format=package.",
    "fileType、author 和 version 需要 format=package。",
  ],
  badAttachmentName: ["The attachment name {name} {Fault}.", "附件名称 {name} {Fault}。"],
  deletedNeedsSince: ["deleted needs since, to say since when.", "deleted 需要用 since 指明起始时间。"],
  sinceTooLate: [
    "since is revision {since}, which comes after the exported one, {revision}.",
    "since 是版本 {since}，晚于导出的版本 {revision}。",
  ],
  deletedDoesNotFit: [
    "What was deleted cannot stand beside what is there now: {Cause}",
    "已删除的内容无法与现有内容并存：{Cause}",
  ],
  zippedTooLarge: [
    "{path} in the zip has {n} bytes, and the limit for an attachment is {limit}.",
    "zip 中的 {path} 有 {n} 字节，而附件的上限是 {limit} 字节。",
  ],
  zipWithout: ["{Detail} Zip the model without it.", "{Detail}请去掉它后重新压缩模型。"],
  andMore: [" and {n} more", "，另有 {n} 个"],
  nowAttachments: [
    "The other files of the zip are now attachments: {attachments}{More}.",
    "zip 中的其他文件已成为附件：{attachments}{More}。",
  ],
  importCleared: [
    "The import was cleared away as unfinished. Send the file again.",
    "该导入因未完成而被清理。请重新发送文件。",
  ],
  twoModels: ["Two models are named {name}.", "有两个模型都名为 {name}。"],
  namedAndMore: ["{name} and {n} more", "{name}，另有 {n} 个"],
  askAgain: ["Ask for the package again, or accept the errors.", "请重新索取该交换包，或接受这些错误。"],
  packageChanged: [
    "The package was changed after it was made: {Files}. {Advice}",
    "交换包在生成之后被改动过：{Files}。{Advice}",
  ],
  holdsModels: ["holds {n} models", "含有 {n} 个模型"],
  hasNoModel: ["has no model {wanted}", "中没有模型 {wanted}"],
  nameOne: ["The package {Cause}. Name the one to push: {names}.", "交换包{Cause}。请指定要推送的模型：{names}。"],
  attachmentTooLarge: [
    "The attachment {name} has {n} bytes, and the limit is {limit}.",
    "附件 {name} 有 {n} 字节，而上限是 {limit} 字节。",
  ],
  otherContent: [
    "has other content in the model ({user}, revision {revision})",
    "在模型中的内容不同（{user}，版本 {revision}）",
  ],
  wasRemoved: ["was removed from the model", "已从模型中移除"],
  attachmentConflict: [
    "The attachment {name} {Fate}, and the file brings a new one",
    "附件 {name} {Fate}，而文件带来了新的附件",
  ],
  asGiven: ["as given", "按指定"],
  unknownFileHash: [
    "No source or export has {hash} as its last pushed file.",
    "没有哪个来源或导出最后推送的文件是 {hash}。",
  ],
  previousFile: ["the previous file of the source {source}", "来源 {source} 的上一个文件"],
  noLongerExport: [
    "The previous file of the source {source} was an export of this model, and this is not.",
    "来源 {source} 的上一个文件是此模型的导出，而这个文件不是。",
  ],
  importedOfSource: ["the imported file, of the source {source}", "导入的文件，来源为 {source}"],
  onlyRevision: ["the model's only revision", "模型唯一的版本"],
  noSourceNamed: ["no source is named", "也未指定来源"],
  noEarlierFile: ["the source {source} has no earlier file", "来源 {source} 也没有更早的文件"],
  knownSources: [" The model has had files from {known}.", "模型收到过来自 {known} 的文件。"],
  noBaseInHeader: [
    "The file's header names no revision of this model, and {Why}.{Offer}",
    "文件头未写明此模型的版本，{Why}。{Offer}",
  ],
  unknownRevision: [
    "The file's header names revision {exported}, which this model does not have.",
    "文件头写明的是版本 {exported}，而此模型没有该版本。",
  ],
  sameFile: ["this file as it was pushed before", "此前推送过的同一文件"],
  namedInHeader: ["named in the file's header", "文件头中写明"],
  lacksEdits: [
    "The file holds {none, select, true {none} other {only some}} of the edits that you pushed from the same export in revision {revision}.",
    "您在版本 {revision} 中基于同一导出推送过编辑，而该文件{none, select, true {不含其中任何一项} other {只含其中一部分}}。",
  ],
  thatFile: [
    "that file, if this is the same one: the edits that it lacks go back",
    "那个文件（如果这是同一个文件）：它缺少的编辑将被回退",
  ],
  theExport: [
    "the export, if this is another copy of it: those edits stay",
    "那次导出（如果这是它的另一个副本）：那些编辑将保留",
  ],
  ofSource: [" of the source {source}", "（来源 {source}）"],
  pushedFile: [
    "the file{Source} that {user} pushed at revision {revision}",
    "{user} 在版本 {revision} 推送的文件{Source}",
  ],
  importedFile: ["the imported file", "导入的文件"],
  newestRevision: [
    "the newest revision: this takes back every edit that the file lacks",
    "最新版本：文件中缺少的编辑都将被回退",
  ],
  giveBase: [
    "{Cause} Give the base: what the file's author last saw.",
    "{Cause}请指定基准，即文件作者最后看到的内容。",
  ],
  notPackage: ["A package's model is named, but the file is no package.", "指定了交换包中的模型，但该文件不是交换包。"],
  exportedWithDeleted: [
    "The file was exported with the entities that had been deleted, and a push would bring them all back.",
    "该文件导出时带有已删除的实体，推送会把它们全部恢复。",
  ],
  editWithout: ["{Cause} Edit an export without them.", "{Cause}请编辑不含这些实体的导出文件。"],
  lostRaces: ["Other pushes kept coming first.", "其他推送总是抢先一步。"],
  itsSources: [" It has had files from {known}.", "它收到过来自 {known} 的文件。"],
  unknownSource: [
    "The model has had no file from the source {name}.{Offer}",
    "模型没有收到过来源 {name} 的文件。{Offer}",
  ],
  revertedPush: ["reverted the push of revision {revision}", "回退了版本 {revision} 的推送"],
  pushedFromCopy: [
    "pushed that from what counts as another copy of the export",
    "从被视为该导出另一个副本的文件推送了此内容",
  ],
  unapplied: ["{Difference}: in revision {revision}, {user} {Deed}", "{Difference}：{user} 在版本 {revision} 中{Deed}"],
  onlyIn: [
    "{label} is only in the {inModel, select, true {model} other {file}}",
    "{label} 只存在于{inModel, select, true {模型} other {文件}}中",
  ],
  differs: [
    "{path} of {label} is {file} in the file and {model} in the model",
    "{label} 的 {path} 在文件中是 {file}，在模型中是 {model}",
  ],
  sheetUnchanged: ["The sheet changes nothing.", "该工作表没有任何变更。"],
  giveRevision: ["{Cause} To merge it here, give a revision as base.", "{Cause}要在此合并，请指定一个版本作为基准。"],
  earlierModel: ['an earlier model called "{name}"', "早先名为“{name}”的模型"],
  foreignWorkbook: [
    "The workbook was exported from {From}. To merge it into this model, give a revision of this one as base.",
    "该工作簿导出自 {From}。要合并到此模型，请指定此模型的一个版本作为基准。",
  ],
  prefixUnused: [
    "The prefix was not used: it is for a package of several models.",
    "未使用前缀：它只用于含多个模型的交换包。",
  ],
  acceptUnused: [
    "Accepting errors changed nothing: it is for the checksums of a package.",
    "接受错误没有起作用：它只用于交换包的校验和。",
  ],
});
