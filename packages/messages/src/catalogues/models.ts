import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  badCursor: ["after: ''{cursor}'' is not the 'next' of a page", "after：“{cursor}”不是某一页的“next”"],
  noClass: ['{schema} has no class "{name}".', "{schema} 中没有类“{name}”。"],
  noLockBy: [
    "No user named {user} holds a lock in this model.{Hint}",
    "此模型中没有名为 {user} 的用户持有锁定。{Hint}",
  ],
  badAfter: ["query.after: must be the `next` of the page before", "query.after：必须是上一页的 `next`"],
  noSuchRevision: [
    "The model has revisions 1 to {revision}, and not {wanted}.",
    "模型的版本为 1 至 {revision}，没有 {wanted}。",
  ],
  otherComparison: [
    "after: it continues a comparison {end} revision {compared}, and not {given}",
    "after：它所继续的比较以版本 {compared} 为{end, select, from {起点} other {终点}}，而不是 {given}",
  ],
  nothingToChange: ["There is nothing to change.", "没有需要修改的内容。"],
  hashInAddress: [" In an address, # is written %23.", "在地址中，# 应写作 %23。"],
  noEntityHinted: [
    'Revision {revision} of the model has no entity "{key}".{Hint}',
    "模型的版本 {revision} 中没有实体“{key}”。{Hint}",
  ],
  noSuchModel: ["There is no model named {name}.", "没有名为 {name} 的模型。"],
  modelGone: ["The model does not exist.", "该模型不存在。"],
  noSuchToken: ["There is no token {id}.", "没有令牌 {id}。"],
  modelExists: ["A model named {name} exists.", "已存在名为 {name} 的模型。"],
  notForUrl: ["cannot be part of a URL", "不能用于 URL"],
  badName: [
    "The {what} name {Fault}.",
    "{what, select, comment {评论} viewpoint {视点} topic {议题} document {文档} model {模型} project {项目} branch {分支} user {用户} source {来源} milestone {里程碑} schedule {明细表} token {令牌} code {授权码} revision {版本} name {名称} archived {归档状态} webhook {Webhook} other {{what}}}名称{Fault}。",
  ],
  tooLong: ["is longer than {n} characters", "超过了 {n} 个字符"],
  controlCharacter: ["holds a control character", "含有控制字符"],
  notUnicode: ["is not valid Unicode", "不是有效的 Unicode"],
  earlierRefused: ["An earlier commit of this round was refused", "本轮中较早的一个提交被拒绝了"],
  withOtherOps: ["with other ops", "操作与这次不同"],
  byAnotherUser: ["by another user, or for the import", "使用者是其他用户或导入操作"],
  idReused: [
    "The commit id {id} was used in revision {revision}, {How}.",
    "提交 ID {id} 已在版本 {revision} 中用过，{How}。",
  ],
  queueFull: ["Too many commits are waiting for this model.", "等待此模型处理的提交过多。"],
  entityDeletedIn: [
    'The entity "{text}" was deleted in revision {deleted}. The log still has its history.',
    "实体“{text}”已在版本 {deleted} 中删除。日志中仍有它的历史。",
  ],
  noEntityQuoted: [
    'Revision {revision} of the model has no entity "{key}".',
    "模型的版本 {revision} 中没有实体“{key}”。",
  ],
  resourceHistory: [
    "{key} is a resource ({type}). Its changes show on the entities that use it.",
    "{key} 是资源（{type}）。它的变更显示在使用它的实体上。",
  ],
  neverEntity: [
    "The model has no entity {entity}, and no commit changed one.",
    "模型中没有实体 {entity}，也没有提交修改过它。",
  ],
  noCommitBy: ["No commit of this model is by {user}.{Hint}", "此模型中没有 {user} 的提交。{Hint}"],
  giveKey: ["{Cause} Give a key or a GlobalId.", "{Cause}请给出键或 GlobalId。"],
  noType: ["type: {schema} has no class ''{type}''.{Hint}", "type：{schema} 中没有类“{type}”。{Hint}"],
  notPinned: ["The milestone {name} does not pin this model.", "里程碑 {name} 未固定此模型。"],
  forkedBeforePin: [
    "The milestone {name} pins revision {revision} of the model, and this branch forked before it.",
    "里程碑 {name} 固定的是模型的版本 {revision}，而此分支在那之前就已分出。",
  ],
  namesMilestone: ["{name} already names a milestone of the project.", "{name} 已是项目中一个里程碑的名称。"],
  namesRevision: ["{name} already names revision {revision}.", "{name} 已是版本 {revision} 的名称。"],
  revisionForms: [
    "Give a number, a time such as 2026-01-05T09:30Z, or a name that was given",
    "请给出编号、时间（如 2026-01-05T09:30Z）或已有的名称",
  ],
  noRevisionNamed: ["No revision is named {name}.{Hint} {Forms}.", "没有名为 {name} 的版本。{Hint}{Forms}。"],
  importedLater: [
    "The model was imported after {time}. Its first revision is 1.",
    "模型是在 {time} 之后导入的。它的第一个版本是 1。",
  ],
  notTime: [
    "{text} is not a time such as 2026-01-05T09:30:00+01:00.",
    "{text} 不是 2026-01-05T09:30:00+01:00 这样的时间。",
  ],
  deleted: ["The model was deleted.", "模型已被删除。"],
  baseBeforeFork: [
    "base is {base}, but the branch starts at revision {forkedAt}",
    "base 为 {base}，但分支始于版本 {forkedAt}",
  ],
  archived: ["The model {name} is archived, and takes no commits.", "模型 {name} 已归档，不接受提交。"],
  documentClosed: ["The document was closed.", "文档已关闭。"],
  entityDeleted: ["The entity {key} was deleted.", "实体 {key} 已被删除。"],
  noEntity: ["Revision {revision} of the model has no entity {key}.", "模型的版本 {revision} 中没有实体 {key}。"],
  resourceDocument: ["{key} is a resource, which has no document.", "{key} 是资源，没有文档。"],
  archiveFirst: ["Archive the model {name} before deleting it.", "请先归档模型 {name}，再删除它。"],
  notHeld: ["The model is no longer held there.", "模型已不在该节点上。"],
  afterTooLate: ["after is {searched}, but the log ends at {newest}.", "after 为 {searched}，但日志止于 {newest}。"],
  unknownModelId: [
    "No model has the id in Ifcsync-Model-Id. It may have been deleted.",
    "没有模型具有 Ifcsync-Model-Id 中的 ID。它可能已被删除。",
  ],
  unknownBranchId: [
    "The model has no branch with the id in Ifcsync-Branch-Id.",
    "模型中没有分支具有 Ifcsync-Branch-Id 中的 ID。",
  ],
  tooManyOps: ["The commit has {n} ops, and the limit is {limit}.", "该提交有 {n} 个操作，而上限是 {limit}。"],
  leftProject: ["The model has left its project. Ask again.", "模型已离开其项目。请重新请求。"],
  noSuchJob: [
    "You have no such job. A job is forgotten after an hour, or when its node stops. The model's log tells whether it landed.",
    "您没有这个任务。任务在一小时后或其节点停止时即被遗忘。它是否生效，可查看模型的日志。",
  ],
  acceptErrorsTwice: [
    "acceptErrors is in both the query and the body, with different values.",
    "查询参数和请求体中都有 acceptErrors，且值不同。",
  ],
});
