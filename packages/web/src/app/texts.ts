import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  noAnswer: ["The server cannot be reached.", "无法连接到服务器。"],
  strangeAnswer: ["The server is not available (HTTP {status}).", "服务器不可用（HTTP {status}）。"],
  models: ["Models", "模型"],
  admin: ["Administration", "管理"],
  pages: ["Pages", "页面"],
  signIn: ["Sign in", "登录"],
  signInTitle: ["Sign in to ifcsync", "登录 ifcsync"],
  signInHint: ["Paste your token, or the link that you were sent.", "请粘贴令牌或您收到的链接。"],
  token: ["Token", "令牌"],
  badToken: [
    "This token is unknown, revoked or expired. Ask for a new link.",
    "令牌无效、已撤销或已过期，请索取新的链接。",
  ],
  signOut: ["Sign out", "退出登录"],
  account: ["Signed in as {user}", "当前用户：{user}"],
  viewerRole: ["Viewer", "查看者"],
  editorRole: ["Editor", "编辑者"],
  adminRole: ["Admin", "管理员"],
  otherLanguage: ["切换到中文", "Switch to English"],
  dark: ["Dark theme", "深色主题"],
  light: ["Light theme", "浅色主题"],
});
