import { defineMessages } from "../catalogue.ts";

export const say = defineMessages({
  rejected: [
    "{user} rejected the branch {name}. It can be merged once they approve, or after a new commit.",
    "{user} 驳回了分支 {name}。须待其批准或有新的提交后才能合并。",
  ],
  lacksApprovals: [
    "The branch {name} has {given} of the {needed} approvals that the model's policy asks for.",
    "模型的策略要求 {needed} 个批准，分支 {name} 现有 {given} 个。",
  ],
  staleApprovals: [
    "{Lack} Those from before its last commit no longer count.",
    "{Lack}最后一次提交之前的批准不再有效。",
  ],
  movedOn: [
    "The branch {name} is at revision {revision}, and not {read}. Review it again.",
    "分支 {name} 现在是版本 {revision}，而不是 {read}。请重新评审。",
  ],
  ownBranch: [
    "You committed to this branch, and so cannot approve it. Ask someone else.",
    "您在此分支上提交过，因此不能批准它。请让其他人批准。",
  ],
  settledForModel: [
    "The conflict {id} was settled for the model, so the branch lacks the file's value.",
    "冲突 {id} 已按模型一方解决，因此分支中没有文件里的值。",
  ],
  setOnBranch: [
    "{Cause} Set it on the branch, or change the policy and propose again.",
    "{Cause}请在分支上设置该值，或修改策略后重新提交提案。",
  ],
  firstOfMany: ["{First} (and {n} more)", "{First}（另有 {n} 项）"],
  conflictGone: [
    "There is no conflict {id} now. Its values may have changed: review the branch again.",
    "现在已没有冲突 {id}。它的值可能已改变：请重新评审该分支。",
  ],
  mayNotClose: [
    "Only {by}, who made the branch, or someone who may write the whole model can close it.",
    "只有创建该分支的 {by} 或可编辑整个模型的人才能关闭它。",
  ],
  theBranch: ["the branch {name}", "分支 {name}"],
  theModel: ["the model", "模型"],
  thisBranch: ["this branch", "此分支"],
  exportedElsewhere: [
    "The file was exported from revision {revision} of {Where}, which is not in the history of {Here}.",
    "该文件导出自{Where}的版本 {revision}，而该版本不在{Here}的历史中。",
  ],
  lastShared: [
    "the last revision that both have: this also brings what {Where} changed after it",
    "双方共有的最后一个版本：这也会带入{Where}在此之后的变更",
  ],
  archived: ["The model {name} is archived, and takes no branches.", "模型 {name} 已归档，不能创建分支。"],
  mainReserved: ['"{main}" is the model itself, and cannot name a branch.', "“{main}”指模型本身，不能用作分支名称。"],
  exists: ["The model has an open branch named {name}.", "模型已有名为 {name} 的未结束分支。"],
  tooMany: [
    "A model can have {n} open branches. Merge or close one first.",
    "一个模型最多可有 {n} 个未结束的分支。请先合并或关闭一个。",
  ],
  streamTaken: ["Another writer took the branch's stream.", "另一个写入者占用了该分支的流。"],
  reservedId: ["The commit id {id} is kept for the merge of a branch.", "提交 ID {id} 专用于分支的合并。"],
  noSuchBranch: ["The model has no branch named {name}.{Hint}", "模型中没有名为 {name} 的分支。{Hint}"],
  ended: [
    "The branch {name} was {state}, and takes no more changes.",
    "分支 {name} {state, select, merged {已合并} other {已关闭}}，不再接受修改。",
  ],
  changedWhilePaging: [
    "The model or the branch has changed since the first page. Read the review again.",
    "读取第一页之后，模型或分支已有变化。请重新读取评审。",
  ],
  modelArchived: ["The model is archived, and takes no commits.", "模型已归档，不接受提交。"],
  upToDate: ["The branch has all of the model's changes.", "该分支已包含模型的全部变更。"],
  mayNotDiscard: [
    "Only someone who may write the whole model can discard a branch's edit in an update.",
    "只有可编辑整个模型的人才能在更新时丢弃分支上的编辑。",
  ],
  theSource: ["the source {source}", "来源 {source}"],
  noSource: ["no source", "未指定来源"],
  noProposal: ["is no proposed file", "不是文件提案"],
  holdsFileOf: ["holds a file of {Held}", "已含有文件（{Held}）"],
  proposalNameTaken: [
    "The open branch {name} {What}. Propose under another name.",
    "未结束的分支 {name} {What}。请换一个名称提交提案。",
  ],
  proposalBehind: [
    "The file's base is revision {base}, and the proposal has the model only up to {revision}.",
    "文件的基准是版本 {base}，而提案只包含模型截至版本 {revision} 的内容。",
  ],
  updateAndPropose: [
    "{Cause} Update the branch {name}, and propose again.",
    "{Cause}请更新分支 {name}，再重新提交提案。",
  ],
  baseOfProposed: ["that of the file proposed before", "上次提案文件的基准"],
  notInBase: ["the file's base has no element {from}", "文件的基准中没有构件 {from}"],
  notInProposal: ["the proposed file has no element {to}", "提案文件中没有构件 {to}"],
  cannotMatch: [
    "{from} cannot be taken for {to}: one has another match, or the file was proposed with match=false",
    "不能将 {from} 视为 {to}：其中之一已有别的匹配，或提交提案时使用了 match=false",
  ],
  proposeOrBranch: [
    "A file is proposed to the model itself. Give `propose` or `branch`, not both.",
    "文件提案只能针对模型本身。`propose` 和 `branch` 只能给出一个。",
  ],
  noMatches: ["The branch {name} is no proposed file, and has no matches.", "分支 {name} 不是文件提案，没有匹配。"],
  fieldOf: ["{path} of {entity}", "{entity} 的 {path}"],
  editStands: ["The edit stands", "保留分支上的编辑"],
  fileStands: ["The file's version stands", "保留文件中的内容"],
  editedOnBranch: [
    "{Subject} was edited on the branch, and the new file {deletes, select, true {deletes} other {changes}} it. {Fate}",
    "{Subject} 在分支上被编辑过，而新文件{deletes, select, true {删除} other {修改}}了它。{Fate}",
  ],
});
