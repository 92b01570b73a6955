import { defineTexts } from "./language.ts";

export const t = defineTexts({
  linking: ["Linking {path} to {model}. Ctrl-C stops.", "正在将 {path} 链接到 {model}。按 Ctrl-C 停止。"],
  notLinkable: [
    "{given} is no folder, and does not end in .ifc, .ifczip or .ifcxml.",
    "{given} 不是文件夹，也不以 .ifc、.ifczip 或 .ifcxml 结尾。",
  ],
  noFolder: ["Cannot link {given}: there is no folder {path}.", "无法链接 {given}：文件夹 {path} 不存在。"],
  pullNeedsFile: [
    "--pull is for a file. A tool does not read what it exports to a folder.",
    "--pull 只用于文件。设计软件不会读取它导出到文件夹的内容。",
  ],
  proposeOrBranch: ["Give --propose or --branch, not both.", "--propose 和 --branch 只能给一个。"],
  baseSaveBefore: ["the save before, if the tool went on from that", "上一次保存，如果设计软件是在其基础上继续的"],
  basePulled: [
    "a pulled file, if the tool loaded it: what the save lacks goes back",
    "拉取的文件，如果设计软件已加载它：本次保存缺少的内容将被改回",
  ],
  baseUnknown: ["The file's header names no revision, and {cause}.", "文件头未注明版本，且{cause}。"],
  holdsSomePulled: ["it holds only some of what was pulled", "它只含有部分拉取的内容"],
  baseImported: [
    "the imported file, if the tool exports afresh from the model that made it",
    "导入的文件，如果设计软件是从生成它的模型重新导出的",
  ],
  lacksEdits: ["it lacks edits that the file before it had", "它缺少上一个文件中已有的编辑"],
  keptAside: [
    "It is kept as {kept}, and is NOT pushed. Save again, or move it over the linked file.",
    "它已另存为 {kept}，且未推送。请重新保存，或用它覆盖链接的文件。",
  ],
  savedDuringPull: [
    "A save reached the old file while a pull replaced it. {advice}",
    "拉取替换文件时，有一次保存写入了旧文件。{advice}",
  ],
  olderExport: [
    "{name} is older than {pushed}, which was pushed. Waiting for a new export.",
    "{name} 比已推送的 {pushed} 旧。正在等待新的导出。",
  ],
  linkedElsewhere: [
    "{path} is linked to another model or branch, or to an earlier one of this name.",
    "{path} 已链接到另一个模型或分支，或此前的同名模型或分支。",
  ],
  linkAfresh: ["{cause} To link it afresh, delete {path}.", "{cause}要重新链接，请删除 {path}。"],
  notWhole: [
    "{name} is not a whole IFC file, and waits for its save to finish: {detail}",
    "{name} 不是完整的 IFC 文件，正在等待保存完成：{detail}",
  ],
  giveUpAdvice: [
    "To give it up, move the file away and start the link again.",
    "要放弃这些内容，请移走该文件并重新启动链接。",
  ],
  waitsForReview: [
    '{name} waits for review as the branch "{branch}". Later saves update it.',
    "{name} 正作为分支“{branch}”等待评审。之后的保存会更新该分支。",
  ],
  noPullUntilMerge: [" Nothing is pulled until its merge.", "合并之前不会拉取任何内容。"],
  proposalClosed: [
    'The proposal "{branch}" was closed, so {name} holds work that the model lacks.',
    "提案“{branch}”已关闭，因此 {name} 含有模型中没有的工作。",
  ],
  proposeAgain: [
    "{cause} A save with a change proposes it again. {afresh}",
    "{cause}保存一处修改即可再次提交评审。{afresh}",
  ],
  modelWentBack: [
    "The model is back at revision {revision} from {earlier}, and may lack work in {name}.",
    "模型已从版本 {earlier} 退回到 {revision}，可能缺少 {name} 中的工作。",
  ],
  pushAgain: [
    "{cause} To push that again, delete {path} and start the link again.",
    "{cause}要再次推送，请删除 {path} 并重新启动链接。",
  ],
  nothingUnpushed: ["{name} holds nothing unpushed.", "{name} 没有未推送的内容。"],
  pulledReload: [
    "Pulled revision {revision} into {name}. Load it again in your tool to see the changes.",
    "已将版本 {revision} 拉取到 {name}。请在设计软件中重新加载以查看变更。",
  ],
  waitingForExport: ["{path} holds no IFC file. Waiting for an export.", "{path} 中没有 IFC 文件。正在等待导出。"],
  waitingForSave: ["{path} is not there. Waiting for a save.", "{path} 不存在。正在等待保存。"],
  pulled: ["Pulled revision {revision} into {name}.", "已将版本 {revision} 拉取到 {name}。"],
  logUnreadable: ["The server cannot read the log of {name}.", "服务器无法读取 {name} 的日志。"],
  noAnswer: ["{url} did not answer in {seconds} s.", "{url} 在 {seconds} 秒内没有响应。"],
  reach: ["reach {url}", "连接 {url}"],
  restartWith: ["stop the link and start it again with", "停止链接，重新启动时加上"],
  linkConflict: [
    "Take the server's values in your tool and save, or {again} --prefer file or --prefer server.",
    "请在设计软件中采用服务器的值并保存，或{again} --prefer file 或 --prefer server。",
  ],
  linkInvalid: [
    "Mend the errors and save, or {again} --accept-errors.",
    "请修正错误并保存，或{again} --accept-errors。",
  ],
  linkMassDeletes: ["If that is meant, {again} --allow-mass-delete.", "如确属有意，请{again} --allow-mass-delete。"],
  linkNeedsBase: [
    "To go on, {again} one of these, or with the --source that the file is from.",
    "要继续，请{again}其中一项，或文件所出自的 --source。",
  ],
  linkLocked: ["It is tried again until the lock is lifted.", "将持续重试，直到锁定解除。"],
  notPushed: ["{name} is NOT pushed: {first}", "{name} 未推送：{first}"],
  fileStays: ["Your file stays as it is, and the next save is tried.", "您的文件保持不变，下次保存时会再试。"],
  signInAgain: [
    "Run `ifcsync login`, or start the link again with a new token. Saves wait until then.",
    "请运行 `ifcsync login`，或用新令牌重新启动链接。在此之前，保存的内容将等待推送。",
  ],
  savesWait: ["Saves wait, and the link keeps trying.", "保存的内容将等待推送，链接会持续重试。"],
  nothingNew: ["{name} brings nothing new.", "{name} 没有新内容。"],
  savePushed: ["Pushed {name} as revision {revision}: {count}.", "已将 {name} 推送为版本 {revision}：{count}。"],
  saveProposed: [
    'Proposed {name} as the branch "{branch}": {count}.',
    "已将 {name} 作为分支“{branch}”提交评审：{count}。",
  ],
  writeFile: ["write {file}", "写入 {file}"],
  readFolder: ["read {folder}", "读取 {folder}"],
  readPath: ["read {path}", "读取 {path}"],
  makeFolder: ["make {folder}", "创建 {folder}"],
  lockFolder: ["lock {folder}", "锁定 {folder}"],
  otherLink: [
    "Another `ifcsync link` is running on {linked}. Stop that one first.",
    "另一个 `ifcsync link` 正在 {linked} 上运行。请先停止它。",
  ],
  readFile: ["read {file}", "读取 {file}"],
  stateDamaged: [
    "{file} is damaged, or from a newer ifcsync. To link afresh, delete {folder}.",
    "{file} 已损坏，或来自更新版本的 ifcsync。要重新链接，请删除 {folder}。",
  ],
  writeNamed: ["write {name}", "写入 {name}"],
});
