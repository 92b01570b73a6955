import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  noClashTest: ["The project has no clash test named {name}.{Hint}", "项目中没有名为 {name} 的碰撞检查。{Hint}"],
  noClash: ["The project has no clash with the id {id}.", "项目中没有 ID 为 {id} 的碰撞。"],
  noMilestone: ["The project has no milestone named {name}.{Hint}", "项目中没有名为 {name} 的里程碑。{Hint}"],
  namesRevision: [
    "{name} already names a revision of the model {model}.",
    "{name} 已是模型 {model} 中一个版本的名称。",
  ],
  renameMilestone: ["{Detail} Give the milestone another name.", "{Detail}请为里程碑另取一个名称。"],
  noModels: [
    "The project {project} has no models, or only archived ones.",
    "项目 {project} 没有模型，或只有已归档的模型。",
  ],
  milestoneExists: [
    "The project has a milestone named {name}, which never changes.",
    "项目已有名为 {name} 的里程碑，里程碑不可修改。",
  ],
  tooManyMilestones: ["A project may have {n} milestones.", "一个项目最多可有 {n} 个里程碑。"],
  modelLeft: ["The model {name} has just left the project.", "模型 {name} 刚刚离开了项目。"],
  tooManyDecisions: ["One user may decide on a milestone {n} times.", "每位用户对一个里程碑最多可作 {n} 次决定。"],
  pinnedMissing: [
    "The model {name} of the milestone {milestone} is missing.",
    "里程碑 {milestone} 的模型 {name} 已丢失。",
  ],
  pins: ["The milestone {name} pins the model {model}", "里程碑 {name} 固定了模型 {model}"],
  mustStay: [
    "{Cause}, so it must stay in its project. It can be archived.",
    "{Cause}，因此它必须留在项目中。可以将它归档。",
  ],
  namesBoth: [
    "{taken} names both a revision of the model and a milestone of that project.",
    "{taken} 既是模型中一个版本的名称，也是该项目中一个里程碑的名称。",
  ],
  removeNameFirst: ["{Detail} Remove the revision's name first.", "{Detail}请先移除该版本的名称。"],
  clientNeedsAt: [
    "A client reads only published milestones. Name one with `at`.",
    "业主只能读取已发布的里程碑。请用 `at` 指定一个。",
  ],
  noLongerManager: ["You are no longer a manager of this project.", "您已不再是此项目的项目经理。"],
  unlessDirect: [", unless each grant is direct", "，除非每项授权都是 direct"],
  grantsForEditors: [
    "body.write: is for an editor, and not for a {role}{Unless}",
    "body.write：只适用于编辑者，不适用于{role, select, client {业主} viewer {查看者} editor {编辑者} manager {项目经理} member {成员} admin {管理员} other {{role}}}{Unless}",
  ],
  noModelAt: ["{place}: the project has no model named {name}.{Hint}", "{place}：项目中没有名为 {name} 的模型。{Hint}"],
  clientNoBranch: [
    "A client reads only published milestones, and no branch.",
    "业主只能读取已发布的里程碑，不能读取分支。",
  ],
  noSuchProject: ["There is no project named {project}.{Hint}", "没有名为 {project} 的项目。{Hint}"],
  clientNoSince: [
    "A client reads only published milestones. Give the name of one as `at`, and no `since`.",
    "业主只能读取已发布的里程碑。请用 `at` 给出其名称，且不要使用 `since`。",
  ],
  noModel: ["The project has no model named {name}.{Hint}", "项目中没有名为 {name} 的模型。{Hint}"],
  noModelNamed: ["The project has no model named {name}.", "项目中没有名为 {name} 的模型。"],
  membersFull: [
    "The project {project} has the {n} members that a project may have.",
    "项目 {project} 的成员已达到 {n} 人的上限。",
  ],
  rulesWhenRestored: ["It is archived, and gets them when it is restored.", "它已归档，恢复后会获得这些规则。"],
  rulesPending: ["It has not got them all yet.", "它尚未获得全部规则。"],
  chooseClashing: ["choose what is tested for clashes", "选择碰撞检查的对象"],
  tooManyClashTests: [
    "A project may have {n} clash tests. Remove one first.",
    "一个项目最多可有 {n} 项碰撞检查。请先移除一项。",
  ],
  nothingToReport: ["The project {project} has no models to report on.", "项目 {project} 没有可生成报告的模型。"],
  noProjectNoMilestones: [
    "since: the model is in no project, and so has no milestones.",
    "since：模型不属于任何项目，因此没有里程碑。",
  ],
  milestoneTooLate: [
    "since: the milestone {since} is later than what is reported.",
    "since：里程碑 {since} 晚于报告的内容。",
  ],
  noGroup: ["The project has no group named {name}.", "项目中没有名为 {name} 的用户组。"],
  tooManyGrants: ["A project's groups may have {n} grants together.", "一个项目的用户组合计最多可有 {n} 项授权。"],
  lastManagersGroup: [
    "The project's last managers come from this group. Make someone else a manager first.",
    "项目仅有的项目经理都来自此用户组。请先将其他人设为项目经理。",
  ],
  nameOwnProject: [
    "Name as `project` one that you manage, or in which you may write everything.",
    "`project` 应是由您管理或您可编辑全部内容的项目。",
  ],
  invisibleUser: ["body.user: must have a visible character", "body.user：必须含有可见字符"],
  alreadyMember: ["{user} is a member of the project already.", "{user} 已是项目成员。"],
  tooManyInvitations: ["A project may have {n} open invitations.", "一个项目最多可有 {n} 个待接受的邀请。"],
  noInvitation: ["The project has no open invitation with that id.", "项目中没有此 ID 的待接受邀请。"],
  noPasswordUser: ["{user} does not sign in with a password.", "{user} 不使用密码登录。"],
  noUser: ["There is no user {user}.", "没有用户 {user}。"],
  lastManager: [
    "You are the project's last manager. Make someone else a manager first.",
    "您是项目的最后一位项目经理。请先将其他人设为项目经理。",
  ],
  needsInvitation: [
    "{user} signs in with a password. Send them an invitation.",
    "{user} 使用密码登录。请向其发送邀请。",
  ],
  tooManyMembers: ["A project may have {n} members.", "一个项目最多可有 {n} 名成员。"],
  noMember: ["The project has no member named {user}.", "项目中没有名为 {user} 的成员。"],
  noOrganization: ["The project has no grants for an organization named {name}.", "项目中没有对组织 {name} 的授权。"],
  theGroup: ["the group {group}", "用户组 {group}"],
  wouldWiden: [
    "Without these grants {Who} would write everything. Give them grants of their own first.",
    "去掉这些授权后，{Who} 将可以编辑全部内容。请先为其单独授权。",
  ],
  moveNeedsManager: ["You can move a model only into a project that you manage.", "您只能将模型移入由您管理的项目。"],
  noModelInProject: [
    "No model that you can see is in a project named {project}.{Hint}",
    "您能看到的模型都不属于名为 {project} 的项目。{Hint}",
  ],
  clientNeedsTo: [
    "A client compares only published milestones. Name the second with `to`.",
    "业主只能比较已发布的里程碑。请用 `to` 指定第二个。",
  ],
  noIds: ["The project has no IDS file {name}.", "项目中没有 IDS 文件 {name}。"],
  tooManyIds: [
    "A project takes at most {n} IDS files. Detach one first.",
    "一个项目最多可有 {n} 个 IDS 文件。请先移除一个。",
  ],
  tooManySchedules: [
    "A project may have {n} schedules. Remove one first.",
    "一个项目最多可有 {n} 个明细表。请先移除一个。",
  ],
  noSchedule: ["The project has no schedule named {name}.{Hint}", "项目中没有名为 {name} 的明细表。{Hint}"],
  clientSince: ["A client cannot ask for `since`.", "业主不能使用 `since`。"],
  sinceForOneModel: [
    "body.since: is for the newest revision of one model, as JSON",
    "body.since：只适用于单个模型的最新版本，且格式须为 JSON",
  ],
  noModelsForTable: ["There are no models for the table of {title}.", "没有可用于 {title} 表格的模型。"],
  badSince: [
    "query.since: must be a time, a name, or revisions such as {example}",
    "query.since：必须是时间、名称或 {example} 这样的版本",
  ],
  moreWarnings: [
    "Ask for the table as JSON to see its other warnings ({more}).",
    "以 JSON 格式请求该表格，可查看其余警告（{more} 条）。",
  ],
});
