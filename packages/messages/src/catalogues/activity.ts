import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  clashTest: [
    "{verb, select, Set {Set} other {Removed}} the clash test {name}.",
    "{verb, select, Set {设置} other {移除}}了碰撞检查 {name}。",
  ],
  clashes: [
    "{act, select, found {Found} ended {Ended} reopened {Reopened} other {Accepted}} {n, plural, =1 {a clash} other {{n} clashes}} of the test {name}.",
    "{act, select, found {发现} ended {消除} reopened {重新打开} other {接受}}了碰撞检查 {name} 的 {n} 处碰撞。",
  ],
  revision: ["Made revision {revision} of {name}.", "提交了 {name} 的版本 {revision}。"],
  issue: [
    "{act, select, raised {Raised} deleted {Deleted} changed {Changed} reopened {Reopened} closed {Closed} resolved {Resolved} commented {Commented on} commentChanged {Edited a comment on} other {Deleted a comment on}} issue {number}, {name}.",
    "{act, select, raised {提出了} deleted {删除了} changed {修改了} reopened {重新打开了} closed {关闭了} resolved {解决了} commented {评论了} commentChanged {编辑了一条评论，所属} other {删除了一条评论，所属}}议题 {number}：{name}。",
  ],
  renamedModel: ["Renamed the model {name} to {to}.", "将模型 {name} 重命名为 {to}。"],
  removedModel: [
    "{remains, select, true {Took out} other {Deleted}} the model {name}.",
    "{remains, select, true {移出} other {删除}}了模型 {name}。",
  ],
  addedModel: [
    "{existed, select, true {Brought in} other {Imported}} the model {name}.",
    "{existed, select, true {移入} other {导入}}了模型 {name}。",
  ],
  noCommitBy: ["No commit of this project is by {user}.", "此项目中没有 {user} 的提交。"],
  branchMade: [
    "Made the branch {name} of {model} from revision {revision}.",
    "从版本 {revision} 创建了 {model} 的分支 {name}。",
  ],
  branchProposed: ["Proposed a file as the branch {name} of {model}.", "将文件作为提案提交到 {model} 的分支 {name}。"],
  branchReviewed: [
    "{decision, select, approve {Approved} other {Rejected}} the branch {name} of {model} at its revision {revision}.",
    "{decision, select, approve {批准} other {驳回}}了 {model} 的分支 {name}（分支版本 {revision}）。",
  ],
  branchMerged: [
    "Merged the branch {name} of {model} as revision {revision}.",
    "将 {model} 的分支 {name} 合并为版本 {revision}。",
  ],
  branchClosed: [
    "{lost, select, true {Gave up} other {Closed}} the branch {name} of {model}.",
    "{lost, select, true {放弃} other {关闭}}了 {model} 的分支 {name}。",
  ],
  savedSchedule: ["Saved the schedule {name}.", "保存了明细表 {name}。"],
  deletedSchedule: ["Deleted the schedule {name}.", "删除了明细表 {name}。"],
  madeMilestone: [
    "{state, select, published {Published} other {Shared}} the milestone {name}.",
    "{state, select, published {发布} other {共享}}了里程碑 {name}。",
  ],
  reviewedMilestone: [
    "{decision, select, approve {Approved} other {Rejected}} the milestone {name}.",
    "{decision, select, approve {批准} other {驳回}}了里程碑 {name}。",
  ],
  offset: [
    "{isSet, select, true {Set} other {Removed}} the offset of the model {name}.",
    "{isSet, select, true {设置} other {移除}}了模型 {name} 的偏移。",
  ],
  turnedRuleSet: [
    "Turned the rule set {name} {enabled, select, true {on} other {off}}.",
    "{enabled, select, true {启用} other {停用}}了规则集 {name}。",
  ],
  setRule: [
    "Set the rule {name} to {level}.",
    "将规则 {name} 设为{level, select, off {关闭} warn {警告} refuse {拒绝} default {默认} other {{level}}}。",
  ],
  setIds: [
    "Set the IDS file {name}, to {level}.",
    "设置了 IDS 文件 {name}，级别为{level, select, off {关闭} warn {警告} refuse {拒绝} default {默认} other {{level}}}。",
  ],
  detachedIds: ["Detached the IDS file {name}.", "移除了 IDS 文件 {name}。"],
  broughtIn: ["Brought the model into the project.", "将模型移入了项目。"],
  tookOut: ["Took the model out of the project.", "将模型移出了项目。"],
  noEventBy: ["No event of this record is by {user}.{Hint}", "此记录中没有 {user} 的事件。{Hint}"],
  imported: ["Imported {name} ({schema}).", "导入了 {name}（{schema}）。"],
  deletedModel: ["Deleted {name} and its history.", "删除了 {name} 及其历史。"],
  madeToken: [
    "Made the {role} token {id} for {user}.",
    "为 {user} 创建了{role, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} member {成员} admin {管理员} other {{role}}}令牌 {id}。",
  ],
  revokedToken: [
    "Revoked the {role} token {id} of {user}.",
    "吊销了 {user} 的{role, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} member {成员} admin {管理员} other {{role}}}令牌 {id}。",
  ],
  newSecret: [
    "Gave the webhook {id} a new secret. Earlier ones end by {overlapUntil}.",
    "为 Webhook {id} 生成了新密钥。旧密钥最迟于 {overlapUntil} 失效。",
  ],
  deletedWebhook: ["Deleted the webhook {id}.", "删除了 Webhook {id}。"],
  madeWebhook: ["Made the webhook {id} to {origin}.", "创建了发往 {origin} 的 Webhook {id}。"],
  itsAddress: ["its address, now at {origin}", "地址（现为 {origin}）"],
  itsFilter: ["its filter", "筛选条件"],
  itsDescription: ["its description", "说明"],
  paused: ["{paused, select, true {paused} other {resumed}}", "{paused, select, true {已暂停} other {已恢复}}"],
  receiverHalted: [
    "the receiver is {halted}",
    "接收方{halted, select, gone {已不存在} failing {持续出错} other {状态为 {halted}}}",
  ],
  changedWebhook: ["Changed the webhook {id}: {Changes}.", "修改了 Webhook {id}：{Changes}。"],
  nothing: ["nothing", "无"],
  changedField: [
    "Changed {field} from {old} to {now}.",
    "将{field, select, comment {评论} viewpoint {视点} topic {议题} document {文档} model {模型} project {项目} branch {分支} user {用户} source {来源} milestone {里程碑} schedule {明细表} token {令牌} code {授权码} revision {版本} name {名称} archived {归档状态} webhook {Webhook} other {{field}}}从 {old} 改为 {now}。",
  ],
  changedNothing: ["Changed nothing.", "未作任何修改。"],
  furtherRefusals: ["Further refusals, counted and not listed: {n}.", "另有 {n} 次拒绝，只计数而未列出。"],
  everything: ["everything", "全部内容"],
  grantWhere: ["{Fields} of {where}", "{where} 的 {Fields}"],
  grantModels: ["{Grant} in {n} of the models", "{Grant}（限于 {n} 个模型）"],
  grantDirect: ["{Grant} without review", "{Grant}（无需评审）"],
  startedProject: ["Started the records of the project {name}.", "建立了项目 {name} 的记录。"],
  toWrite: [", to write {Grants}", "，可编辑：{Grants}"],
  throughGroups: [", through the groups {groups}", "，来自用户组 {groups}"],
  gaveRole: [
    'Gave {user}{Firm} the role {role} in "{project}"{Grants}{Source}.',
    "在“{project}”中授予 {user}{Firm} {role, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} member {成员} admin {管理员} other {{role}}}角色{Grants}{Source}。",
  ],
  ofFirm: [" of {organization}", "（{organization}）"],
  gaveGroupRole: [
    'Gave the group {group}{Firm} the role {role} in "{project}"{Grants}.',
    "在“{project}”中授予用户组 {group}{Firm} {role, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} member {成员} admin {管理员} other {{role}}}角色{Grants}。",
  ],
  removedGroup: ["Removed the group {name} from {project}.", "从 {project} 中移除了用户组 {name}。"],
  firstSignIn: ["{user} signed in at {provider} for the first time.", "{user} 首次通过 {provider} 登录。"],
  setPassword: ["Set the password of {user}.", "设置了 {user} 的密码。"],
  voidedPasswords: [
    "Voided all passwords and invitations, since records were lost.",
    "因记录丢失，作废了所有密码和邀请。",
  ],
  invited: [
    "Invited {user} to {project} as {role}.",
    "邀请 {user} 以{role, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} member {成员} admin {管理员} other {{role}}}身份加入 {project}。",
  ],
  madeResetLink: ["Made a link that resets the password of {user}.", "为 {user} 生成了重置密码的链接。"],
  acceptedInvitation: ["{user} accepted the invitation to {project}.", "{user} 接受了加入 {project} 的邀请。"],
  usedResetLink: ["{user} used a reset link.", "{user} 使用了重置链接。"],
  withdrewInvitation: ["Withdrew the invitation of {user} to {project}.", "撤回了让 {user} 加入 {project} 的邀请。"],
  removedMember: ["Removed {user} from {project}.", "从 {project} 中移除了 {user}。"],
  grantedFirm: [
    "Let the editors of {name} in {project} write {Grants}.",
    "允许 {project} 中 {name} 的编辑者编辑：{Grants}。",
  ],
  removedGrants: ["Removed the grants of {name} in {project}.", "移除了 {name} 在 {project} 中的授权。"],
  askedAgain: [
    "Asked for revision {revision} again, to the webhook {id}.",
    "请求向 Webhook {id} 重新发送版本 {revision}。",
  ],
  askedTest: ["Asked for a test event to the webhook {id}.", "请求向 Webhook {id} 发送测试事件。"],
});
