import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  first: ["Revert revision {n} first…", "先回退版本 {n}…"],
  waits: ["The revert waits to be sent. Cancel stops it.", "回退正在等待发送，取消即可停止。"],
  sent: ["The revert has been sent, and can no longer be cancelled.", "回退已发送，无法再取消。"],
  leaveWaiting: ["Leave it waiting", "继续等待"],
  runHint: [
    "The whole run of typing is taken back, as a new commit. What others typed in this text stays.",
    "整段连续输入将作为一次新的提交被回退，他人在该文本中输入的内容会保留。",
  ],
  close: ["Close", "关闭"],
  failed: ["Revision {n} was not reverted. {reason}", "版本 {n} 未能回退。{reason}"],
});
