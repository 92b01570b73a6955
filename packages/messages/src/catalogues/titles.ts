import { defineMessages } from "../catalogue.ts";

/** The messages of commits that ifcsync writes itself. `../titles.ts` tells them from users' own. */
export const say = defineMessages({
  undo: ["Undo", "撤销"],
  redo: ["Redo", "重做"],
  mergeBranch: ["Merge the branch {name}", "合并分支 {name}"],
  updateBranch: ["Update from main", "从 main 更新"],
  turnRuleSet: [
    "Turn the rule set {name} {enabled, select, true {on} other {off}}",
    "{enabled, select, true {启用} other {停用}}规则集 {name}",
  ],
  setRule: [
    "Set the rule {name} to {level}",
    "将规则 {name} 设为{level, select, off {关闭} warn {警告} refuse {拒绝} default {默认} other {{level}}}",
  ],
  attachIds: ["Attach the IDS file {name}", "添加 IDS 文件 {name}"],
  setIds: [
    "Set the IDS file {name} to {level}",
    "将 IDS 文件 {name} 设为{level, select, off {关闭} warn {警告} refuse {拒绝} default {默认} other {{level}}}",
  ],
  detachIds: ["Detach the IDS file {name}", "移除 IDS 文件 {name}"],
  projectRule: ["For the project: {Rule}", "项目统一设置：{Rule}"],
  setPolicy: ["Set the review policy", "设置评审策略"],
  waive: ["Waive {rule} for {Subject}: {reason}", "对 {Subject} 豁免 {rule}：{reason}"],
  entities: ["{n} entities", "{n} 个实体"],
  withdrawWaiver: ["Withdraw the waiver of {rule} for {entity}", "撤回 {entity} 对 {rule} 的豁免"],
  withdrawWaivers: ["Withdraw the waivers of {rule}", "撤回对 {rule} 的全部豁免"],
  liftLocks: ["Lift expired locks", "解除过期的锁定"],
  revert: ["Revert revision {revision}", "回退版本 {revision}"],
  revertTyping: ["Revert typing in {attribute}", "回退在 {attribute} 中的输入"],
  attach: [
    "Attach {n, plural, =1 {{name}} other {{n} files}}",
    "{n, plural, =1 {添加附件 {name}} other {添加 {n} 个附件}}",
  ],
  saved: ["Saved {name}", "保存了 {name}"],
  removeAttachment: ["Remove the attachment {name}", "移除附件 {name}"],
  untie: ["Untie {name} from {entity}", "解除 {name} 与 {entity} 的关联"],
  nameRevision: ["Name revision {revision} {name}", "将版本 {revision} 命名为 {name}"],
  removeName: ["Remove the name {name}", "移除名称 {name}"],
  decideMatches: ["Decide {n, plural, =1 {a match} other {{n} matches}}", "确定 {n} 个匹配"],
});
