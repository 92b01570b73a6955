import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  first: ["Revert revision {n} first…", "先撤销版本 {n}…"],
  waits: ["The revert waits to be sent. Cancel stops it.", "撤销正在等待发送，取消即可停止。"],
  sent: ["The revert has been sent, and can no longer be cancelled.", "撤销已发送，无法再取消。"],
  leaveWaiting: ["Leave it waiting", "继续等待"],
  runHint: [
    "The whole run of typing is taken back, as a new commit. What others typed in this text stays.",
    "整段连续输入将作为一次新的提交被撤销，他人在该文本中输入的内容会保留。",
  ],
  close: ["Close", "关闭"],
  failed: ["Revision {n} was not reverted. {reason}", "版本 {n} 未能撤销。{reason}"],
});
