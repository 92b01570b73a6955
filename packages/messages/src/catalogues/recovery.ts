import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  misplaced: ["Another record stands in its place.", "它的位置上是另一条记录。"],
  entryEmpty: ["Entry {position} of the log is empty.", "日志的条目 {position} 为空。"],
  firstBad: ["Revision {revision} is the first bad one. {Cause}", "版本 {revision} 是第一个有问题的版本。{Cause}"],
  logMissingOrEmpty: ["The model's log is missing or empty.", "模型的日志已丢失或为空。"],
  headNotFound: [
    "No revision up to {revision} has the hash {head}: the log was cut or rewritten, or the hash is another model's.",
    "直到版本 {revision} 都没有哈希值为 {head} 的版本：日志被截断或改写了，或者该哈希值属于另一个模型。",
  ],
  ofEmptyPush: ["{Cause} A push without changes brought it.", "{Cause}它来自一次没有变更的推送。"],
  firstRecordLost: ["Its first record is lost.", "它的第一条记录已丢失。"],
  otherFork: ["It forks from another revision {from} than the model has.", "它起自的版本 {from} 与模型中的不同。"],
  mergedRevision: ["The model has merged its revision {revision}.", "模型已合并了它的版本 {revision}。"],
  updateLost: [
    "It has taken in the model's revision {updated}, which is lost.",
    "它并入了模型的版本 {updated}，而该版本已丢失。",
  ],
  branchDamaged: ["The branch {name} is damaged. {Detail}", "分支 {name} 已损坏。{Detail}"],
  notAfterHead: ["It does not follow the noted head.", "它与记下的链头接不上。"],
  otherHashNamed: [
    "Revision {next} names another hash for it: one of the two was rewritten.",
    "版本 {next} 为它记录的是另一个哈希值：两者之一被改写过。",
  ],
  otherHashNow: ["That revision now has another hash.", "该版本现在的哈希值已不同。"],
  pins: [
    "The milestone {name} pins revision {revision} of {model}.",
    "里程碑 {name} 固定了 {model} 的版本 {revision}。",
  ],
  auditDamaged: ["The record of refusals and administrative acts is damaged.", "拒绝与管理操作的记录已损坏。"],
  snapshotAhead: [
    "The log ends at entry {last}, and its snapshot is of entry {covered}.",
    "日志止于条目 {last}，而它的快照对应条目 {covered}。",
  ],
  backupUnfinished: ["The server did not finish the backup. {Detail}", "服务器未完成备份。{Detail}"],
  bytesAfterEnd: [
    "The backup was altered: bytes follow its end at {end}.",
    "备份已被改动：在 {end} 处的结尾之后还有数据。",
  ],
  gzipped: ["The file is gzipped: unpack it first.", "该文件经过 gzip 压缩：请先解压。"],
  notBackup: ["The file is not an ifcsync backup.", "该文件不是 ifcsync 备份。"],
  copiedAsText: [
    "The backup was altered: it was copied as text, which changed its line ends.",
    "备份已被改动：它被当作文本复制，换行符因此改变。",
  ],
  newerBackup: [
    "The backup has version {version}, and this ifcsync reads up to {newest}. Use a newer ifcsync.",
    "备份的格式版本为 {version}，而此 ifcsync 最高只能读取 {newest}。请使用更新的 ifcsync。",
  ],
  unknownItem: [
    "The item at byte {at} of the backup is not one that this ifcsync knows.",
    "此 ifcsync 不认识备份中第 {at} 字节处的项。",
  ],
  itemAltered: [
    "The backup was altered: the item at byte {at} does not match its checksum.",
    "备份已被改动：第 {at} 字节处的项与其校验和不符。",
  ],
  truncated: ["The backup is truncated: it ends at byte {offset}.", "备份不完整：它止于第 {offset} 字节。"],
  storedFileMissing: ["The stored file {hash} is missing.", "存储的文件 {hash} 已丢失。"],
  stream: ["stream {stream}", "流 {stream}"],
  model: ["model {name}", "模型 {name}"],
  partDamaged: ["The {What} is damaged. {Cause}", "{What} 已损坏。{Cause}"],
  branch: ["branch {name} of {model}", "{model} 的分支 {name}"],
  onBranch: ["On the branch {name}:", "在分支 {name} 上："],
  notServed: ["The model was not being served.", "该模型当时未在提供服务。"],
  snapshotDiffers: [
    "The snapshot of revision {revision} differs from the log.",
    "版本 {revision} 的快照与日志不一致。",
  ],
  servedDiffers: [
    "What was served as revision {revision} differs from the log.",
    "作为版本 {revision} 提供的内容与日志不一致。",
  ],
  cutSinceSnapshot: [
    "The log, which ends at revision {revision}, was cut or rewritten since its snapshot of revision {snapshot}. Restore a backup.",
    "日志止于版本 {revision}，它在版本 {snapshot} 的快照之后被截断或改写过。请从备份恢复。",
  ],
  foreignSnapshot: ["The snapshot belongs to another model.", "该快照属于另一个模型。"],
  pastDiffers: [
    "The stored past up to revision {revision} differs from the log.",
    "截至版本 {revision} 的已存历史与日志不一致。",
  ],
  partMissing: ["a part of it is missing", "它缺了一部分"],
  snapshotUnreadable: ["The snapshot cannot be read: {Cause}.", "无法读取快照：{Cause}。"],
  targetNotEmpty: [
    "The target is not empty: restore into one that no server has been started on.",
    "目标不是空的：请恢复到从未启动过服务器的目标中。",
  ],
  targetTaken: ["Another restore took over the target.", "另一次恢复接管了该目标。"],
  restoreUnfinished: [
    "A restore into this log has not finished. Wait for it, or run it again.",
    "向此日志的恢复尚未完成。请等待它完成，或重新运行。",
  ],
  notInBackup: ["{Damage} They are not in the backup.", "{Damage}它们不在备份中。"],
  catalogDamaged: ["The list of models and tokens is damaged. {Cause}", "模型与令牌清单已损坏。{Cause}"],
  forkLost: ["The revision {from} that it forks from is lost.", "它起自的版本 {from} 已丢失。"],
  commitsLost: [
    "Some of its commits are lost. The model keeps their merge.",
    "它的部分提交已丢失。模型保留了合并结果。",
  ],
  wouldGiveUp: ["{Detail} Going on gives the branch up.", "{Detail}继续将放弃该分支。"],
  givenUp: ["{Detail} The branch is given up.", "{Detail}已放弃该分支。"],
  mergeLost: [
    "Its merge is lost, so it is open again as {name}, without approvals.",
    "它的合并已丢失，因此以 {name} 之名重新打开，且没有任何批准。",
  ],
  reviewedLost: [
    "A revision that was reviewed is lost, so its approvals are void.",
    "有一个评审过的版本已丢失，因此它的批准全部作废。",
  ],
  tokensAndWebhooks: [
    "all tokens ({n}) and pauses all webhooks ({webhooks})",
    "所有令牌（{n} 个）并暂停所有 Webhook（{webhooks} 个）",
  ],
  voidsPasswords: [
    " It voids all passwords and invitations: people need reset links.",
    "这会作废所有密码和邀请：用户将需要重置链接。",
  ],
  catalogLost: [
    "The list of models and tokens has lost records, perhaps a revocation. Going on revokes {Cost}.{Voided}",
    "模型与令牌清单丢失了记录，其中可能有吊销记录。继续将吊销{Cost}。{Voided}",
  ],
  newAdminToken: [
    "{Detail} The next start prints a new admin token. Check the members of each project, since a removal may be lost too.",
    "{Detail}下次启动时会输出新的管理员令牌。请检查各项目的成员，因为移除记录也可能已丢失。",
  ],
  catalogWhole: ["The list of models and tokens is whole again.", "模型与令牌清单已恢复完整。"],
  nameTaken: ["Its last known name is taken: {name}.", "它最后已知的名称已被占用：{name}。"],
  nowListed: [
    "It was not listed, and now is. Rename it, or delete it.",
    "它原先不在清单中，现已列入。请重命名或删除它。",
  ],
  branchNowListed: ["Its branch {name} was not listed, and now is.", "它的分支 {name} 原先不在清单中，现已列入。"],
  webhooksResume: [
    "Webhooks go on from their last known positions, and may repeat events.",
    "Webhook 将从最后已知的位置继续，可能会重复发送事件。",
  ],
  onItsBranch: ["On its branch {name}:", "在它的分支 {name} 上："],
  beyondRepair: [
    "Give a backup that has it, or delete the model and import its file again.",
    "请提供含有它的备份，或删除模型后重新导入其文件。",
  ],
  logMissing: [
    "Its log is missing. Restore a backup, or delete the model.",
    "它的日志已丢失。请从备份恢复，或删除该模型。",
  ],
  firstRevisionLost: ["Revision 1 is lost. {Advice}", "版本 1 已丢失。{Advice}"],
  wholeAt: ["It is whole again, at revision {revision}.", "它已恢复完整，当前为版本 {revision}。"],
  snapshotRemade: [
    "Its snapshot was unusable, and is made again from the log.",
    "它的快照无法使用，已根据日志重新生成。",
  ],
  unbrokenUpTo: [
    "Its history is unbroken up to revision {revision}, and what followed is lost in part or in whole.",
    "它的历史直到版本 {revision} 都是完整的，之后的内容已部分或全部丢失。",
  ],
  rescued: [
    " Revision {revision} was rescued from the snapshot: import {path}, or push it with --base {base}.",
    "已从快照中找回版本 {revision}：请导入 {path}，或用 --base {base} 推送它。",
  ],
  goesOn: ["{Detail} It goes on from revision {revision}.{Rescue}", "{Detail}它将从版本 {revision} 继续。{Rescue}"],
  putBack: ["was put back.", "已恢复。"],
  stillLost: [
    "is missing or altered. Give a backup, or a file with that SHA-256.",
    "已丢失或被改动。请提供备份，或具有该 SHA-256 的文件。",
  ],
  storedFile: ["The stored file {hash} {Fate}", "存储的文件 {hash} {Fate}"],
  projectListed: ["The project {name} is listed again.", "项目 {name} 已重新列入清单。"],
  projectRecord: ["The record of the project {name}", "项目 {name} 的记录"],
  recordMissing: ["{What} is missing.", "{What}已丢失。"],
  recordCut: ["{What} has lost events after its first {position}.", "{What}丢失了前 {position} 条之后的事件。"],
  recordWhole: ["{What} is whole again.", "{What}已恢复完整。"],
  fromBackup: ["Entries and files that were put back from the backup: {n}.", "从备份中恢复的条目和文件：{n} 个。"],
  auditRecord: ["The audit record", "审计记录"],
  notLostFile: ["{name} is none of the files that were lost.", "{name} 不是丢失的文件之一。"],
  natsNotRewritable: [
    "Entries on NATS cannot be rewritten. Restore a backup into an empty account.",
    "NATS 上的条目无法改写。请将备份恢复到一个空账户中。",
  ],
});
