import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  fieldOf: ["{path} of {label}", "{label} 的 {path}"],
  branchValue: [
    "{Field} is {onMain} on main ({Who}), and {onBranch} on the branch",
    "{Field} 在 main 上为 {onMain}（{Who}），在分支上为 {onBranch}",
  ],
  andMore: [" and {n} more", "，另有 {n} 个"],
  branchDeletion: [
    "{label} was {first, select, deleted {deleted} other {changed}} on main ({Who}), and {second, select, deleted {deleted} other {changed}} on the branch. Deleting it loses {named}{More}",
    "{label} 在 main 上被{first, select, deleted {删除} other {修改}}（{Who}），在分支上被{second, select, deleted {删除} other {修改}}。删除它将丢失 {named}{More}",
  ],
  settled: [
    "{Conflict}. Settled for {which, select, main {main} other {the branch}}",
    "{Conflict}。已采用{which, select, main { main } other {分支}}的内容",
  ],
  moreFaults: [" (and {n} more)", "（另有 {n} 项）"],
  nothingToLeaveOut: ["Cannot leave out {key}: the branch has no change of it.", "无法排除 {key}：分支没有修改过它。"],
  firstOfMany: ["{First} (and {n} more)", "{First}（另有 {n} 项）"],
  values: [": it is {theirs}, and this commit has {yours}", "：现为 {theirs}，而此提交给出的是 {yours}"],
  changed: [
    "{user} changed {path} of {entity} in revision {revision}{Outcome}",
    "{user} 在版本 {revision} 中修改了 {entity} 的 {path}{Outcome}",
  ],
  commitDeletes: [", and this commit deletes it", "，而此提交要删除它"],
  baseAhead: ["base is {base}, but the newest revision is {revision}", "base 为 {base}，但最新版本是 {revision}"],
  deleted: ["{user} deleted {type} {key} in revision {revision}", "{user} 在版本 {revision} 中删除了 {type} {key}"],
  classesApart: [
    "{old} cannot be the same as {now}: their classes are too far apart.",
    "{old} 不可能与 {now} 是同一对象：两者的类相差太远。",
  ],
  tagButOtherElement: [
    "It has the same Tag, but place and shape point to another element.",
    "Tag 相同，但位置和形状指向另一个构件。",
  ],
  tagOnly: [
    "It has the same Tag, but another name, type, place and shape.",
    "Tag 相同，但名称、类型、位置和形状都不同。",
  ],
  lookAlikes: [
    "The model has {n} that look the same, and the file has {inFile}.",
    "模型中有 {n} 个看起来相同的对象，文件中有 {inFile} 个。",
  ],
  otherRelations: ["It looks the same, but is related to other objects.", "看起来相同，但关联的对象不同。"],
  tagButOtherClass: ["It has the same Tag, but another class.", "Tag 相同，但类不同。"],
  placeAndShape: [
    "It has the same place and shape, but its type or its host is not known to be the same.",
    "位置和形状相同，但无法确认其类型或宿主是否相同。",
  ],
  placeOnly: [
    "It has the same place and type or name, but the shape does not confirm it.",
    "位置以及类型或名称相同，但形状无法印证。",
  ],
  sameContent: ["It holds the same objects, but has another name.", "包含的对象相同，但名称不同。"],
  nameAndContainer: [
    "It has the same name and container, but place and shape do not confirm it.",
    "名称和容器相同，但位置和形状无法印证。",
  ],
  typeAndShape: ["It has the same type and shape, but another place or name.", "类型和形状相同，但位置或名称不同。"],
  unknownKey: ["The model has nothing with the key ''{key}''", "模型中没有键为 ''{key}'' 的对象"],
  resourceNotLockable: [
    "is a resource, which cannot be locked: lock an entity that uses it",
    "是资源，不能锁定：请锁定使用它的实体",
  ],
  lockAbove: [". It is in {entity}, which {holder} has locked", "。它位于 {holder} 已锁定的 {entity} 中"],
  noOwnLock: ["{entity} has no lock of its own{Hint}", "{entity} 本身没有锁定{Hint}"],
  holderUnlocks: ["Only the holder or an admin can unlock", "只有持有者或管理员可以解锁"],
  lockLimit: [
    "A model holds at most {max} locks. Lock a storey in place of its parts",
    "一个模型最多可有 {max} 个锁定。请锁定楼层，而不是逐个锁定其中的对象",
  ],
  badLock: ["The lock on {entity} {Cause}", "{entity} 上的锁定{Cause}"],
  expiresTwice: ["takes expires or expiresIn, not both", "只能使用 expires 和 expiresIn 中的一个"],
  expiredAlready: ["would expire at {expires}, and it is {time} already", "将于 {expires} 到期，而现在已是 {time}"],
  userAndRevision: ["{user}, revision {revision}", "{user}，版本 {revision}"],
  sinceBase: ["since the base", "基准版本之后"],
  pushValue: [
    "{path} of {label} was {was}, is {theirs} in the model ({Who}), and is {yours} in the file",
    "{label} 的 {path} 原为 {was}，在模型中为 {theirs}（{Who}），在文件中为 {yours}",
  ],
  pushDeletion: [
    "{label} was {which, select, deleted {deleted} other {changed}} in the model ({Who}), and the file {inFile, select, deletes {deletes} other {changes}} it{Lost}",
    "{label} 在模型中已被{which, select, deleted {删除} other {修改}}（{Who}），而文件{inFile, select, deletes {删除} other {修改}}了它{Lost}",
  ],
  loses: [". Deleting it loses {named}{More}", "。删除它将丢失 {named}{More}"],
  otherSchema: [
    "The file is {file}, but the model is {model}. Export it as {model}",
    "文件是 {file}，而模型是 {model}。请按 {model} 导出",
  ],
  otherLengthUnit: [
    "The file's length unit is {file}, but the model's is {model}. Export it with the model's unit",
    "文件的长度单位是 {file}，而模型的是 {model}。请使用模型的单位导出",
  ],
  maybeOtherModel: [
    "It may be another model, a part of this one, or an export with new GlobalIds",
    "它可能是另一个模型、此模型的一部分，或重新生成了 GlobalId 的导出文件",
  ],
  theFile: ["the file", "文件"],
  theBase: ["the base", "基准版本"],
  globalIdTaken: [
    "Another entity of the model has the new GlobalId, so this one keeps its own.",
    "模型中另一个实体已使用新的 GlobalId，因此此实体保留原有的 GlobalId。",
  ],
  resourceChain: [
    "The file has a chain of resources, each made of the next, too long to be merged",
    "文件中逐级引用的资源链过长，无法合并",
  ],
  revertValues: ["it is {theirs}, and the revert would make it {yours}", "现为 {theirs}，而回退会将其改为 {yours}"],
  changedField: ["changed {path} of {label}", "修改了 {label} 的 {path}"],
  changedEntity: ["changed {label}", "修改了 {label}"],
  revertDeletes: [", and the revert would delete it", "，而回退会删除它"],
  deletedEntity: ["deleted {label}", "删除了 {label}"],
  revertNeeds: [", and the revert needs it", "，而回退需要它"],
  gaveGlobalId: ["gave the GlobalId of {label} to another entity", "将 {label} 的 GlobalId 给了另一个实体"],
  laterCommit: ["{user} {Deed} in revision {revision}{Outcome}", "{user} 在版本 {revision} 中{Deed}{Outcome}"],
  laterWork: ["Later work {Deed}{Outcome}", "后续工作{Deed}{Outcome}"],
  importNotReverted: [
    "Revision 1 is the import, which cannot be reverted. Delete the model instead.",
    "版本 1 是导入，不能回退。请改为删除模型。",
  ],
  broughtMain: [
    "brought main's changes into the branch. Without them, a merge would take them back on main",
    "将 main 的变更带入了分支。去掉这些变更后，合并会在 main 上撤回它们",
  ],
  notRevertible: [
    "Revision {revision} {Cause}. Edit what is to differ instead.",
    "版本 {revision} {Cause}。请改为直接编辑需要不同的内容。",
  ],
  changeAgain: ["Change the setting again, or lock or unlock.", "请重新修改设置，或重新锁定、解锁。"],
  onlySettings: [
    "Revision {revision} changed only settings or locks, which are not reverted. {Advice}",
    "版本 {revision} 只修改了设置或锁定，这些不会被回退。{Advice}",
  ],
  emptyRevision: ["Revision {revision} changed nothing.", "版本 {revision} 没有任何变更。"],
  nothingLeft: [
    "Nothing of revision {revision} is left to revert: later work took it back.",
    "版本 {revision} 已没有可回退的内容：后续工作已将其撤回。",
  ],
  typedInDeleted: ["Later work deleted {key}, and the revert needs it", "后续工作删除了 {key}，而回退需要它"],
  noTypingLeft: [
    "Nothing of the typing up to revision {last} is left to revert.",
    "截至版本 {last} 的输入已没有可回退的内容。",
  ],
  typingRewritten: [
    "{user} rewrote what was typed in {attribute} of {type} {key}, in revision {revision}",
    "{user} 在版本 {revision} 中改写了 {type} {key} 的 {attribute} 中输入的内容",
  ],
  massDelete: [
    "The file would delete {deleted} of the model's {n} {noun, select, elements {elements} other {products}}. {Cause}. If that is meant, allow the mass delete",
    "此文件将删除模型 {n} 个{noun, select, elements {构件} other {产品}}中的 {deleted} 个。{Cause}。如果确实如此，请允许批量删除",
  ],
  revision: ["revision {revision}", "版本 {revision}"],
  locked: [
    "{entity} is locked by {holder}{Until}{explained, select, true {: {reasonVerbatim}} other {}}{More}{Advice}",
    "{entity} 已被 {holder} 锁定{Until}{explained, select, true {：{reasonVerbatim}} other {}}{More}{Advice}",
  ],
  lockedAbove: [
    "{entity} is in {whole}, which is locked by {holder}{Until}{explained, select, true {: {reasonVerbatim}} other {}}{More}{Advice}",
    "{entity} 位于 {whole} 中，后者已被 {holder} 锁定{Until}{explained, select, true {：{reasonVerbatim}} other {}}{More}{Advice}",
  ],
  until: [" until {time}", "，直到 {time}"],
  advice: [". {Advice}", "。{Advice}"],
});
