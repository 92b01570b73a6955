import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  commit: ["Made revision {revision} of {name}", "提交了{name}的版本 {revision}"],
  "model.added": ["Added the model {name}", "添加了模型{name}"],
  "model.renamed": ["Renamed a model to {name}", "将模型重命名为{name}"],
  "model.removed": ["Took the model {name} out of the project", "将模型{name}移出项目"],
  "member.set": ["Set the rights of {name}: {role}", "设置了{name}的权限：{role}"],
  "member.removed": ["Removed the member {name}", "移除了成员{name}"],
  "organization.set": ["Set the grants of {name}", "设置了{name}的授权"],
  "organization.removed": ["Removed the grants of {name}", "移除了{name}的授权"],
  "schedule.saved": ["Saved the schedule {name}", "保存了明细表{name}"],
  "schedule.deleted": ["Removed the schedule {name}", "删除了明细表{name}"],
  "rules.changed": ["Changed the rule {name}", "更改了规则{name}"],
  "milestone.created": ["Made the milestone {name}", "创建了里程碑{name}"],
  "milestone.approved": ["Approved {name}", "批准了{name}"],
  "milestone.rejected": ["Rejected {name}", "驳回了{name}"],
  "branch.created": ["Made the branch {name}", "创建了分支{name}"],
  "branch.proposed": ["Proposed a file as {name}", "提议了文件，分支为{name}"],
  "branch.approved": ["Approved the branch {name}", "批准了分支{name}"],
  "branch.rejected": ["Rejected the branch {name}", "驳回了分支{name}"],
  "branch.merged": ["Merged the branch {name}", "合并了分支{name}"],
  "branch.closed": ["Closed the branch {name}", "关闭了分支{name}"],
});
