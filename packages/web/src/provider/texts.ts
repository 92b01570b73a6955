import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  signIn: ["Sign in with your company", "使用公司账号登录"],
  noAnswer: ["The server cannot be reached.", "无法连接到服务器。"],
  notBegunHere: [
    "This sign-in was not begun in this tab, or is over. Sign in again.",
    "此次登录不是在本标签页发起的，或已结束。请重新登录。",
  ],
});
