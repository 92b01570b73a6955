import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  noField: [
    'is no field. Write an attribute, a relation or Set.Property, with * for any name and "quotes" around spaces.',
    '不是字段。请写属性、关系或 Set.Property，用 * 表示任意名称，含空格的名称加 "引号"。',
  ],
  noAttribute: ["is no attribute or relation. Did you mean {Near}?", "不是属性或关系。是否想写 {Near}？"],
  changeModel: ["change this model", "修改此模型"],
  changeAttachment: ["change the attachment {name}", "修改附件 {name}"],
  ofNoElement: ["{Act}, which belongs to no element", "{Act}（它不属于任何构件）"],
  outOfGrant: ["{Act} so that your grant no longer covers it", "{Act}（这会使它超出您的授权范围）"],
  changeEntity: [
    "{act, select, add {add} change {change} other {delete}} {label}",
    "{act, select, add {添加} change {修改} other {删除}} {label}",
  ],
  acceptErrors: ["accept errors", "接受错误"],
  liftLock: ["lift the lock that {holder} has on {key}", "解除 {holder} 对 {key} 的锁定"],
  changeRules: ["change the model's rules", "修改模型的规则"],
  nameRevision: ["name a revision", "为版本命名"],
  changeUnits: ["change the model's units", "修改模型的单位"],
  replaceOthersFile: [
    "{replaces, select, true {replace} other {remove}} {file}, which {user} attached",
    "{replaces, select, true {替换} other {移除}} {user} 添加的附件 {file}",
  ],
  attachToNothing: ["attach {file} to no element", "添加不关联任何构件的附件 {file}"],
  askSomeone: ["Ask someone who may: {names}.", "请联系有权限的人：{names}。"],
  onlyManager: ["Only a manager may.", "只有项目经理可以。"],
  mayNot: ["You may not {Act}. {Who}", "您无权{Act}。{Who}"],
  changeField: ["change {field} of {label}", "修改 {label} 的 {field}"],
  lock: ["lock {label}", "锁定 {label}"],
  useBranch: [
    "Make the change on a branch, or propose your file, and merge it once it is approved.",
    "请在分支上修改，或将文件作为提案提交，获得批准后再合并。",
  ],
  reviewNeeded: [
    "You may not {Act} without review, which the model's policy asks for. {Way}",
    "模型的策略要求评审，您不能未经评审就{Act}。{Way}",
  ],
  /** By itself, "add" and a name is also the advice of a finding. */
  mayNotAdd: ["You may not add {label}. {Who}", "您无权添加 {label}。{Who}"],
});
