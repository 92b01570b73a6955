import { defineTexts } from "../i18n/language.ts";

export const t = defineTexts({
  noAnswer: ["The server cannot be reached.", "无法连接到服务器。"],
  strangeAnswer: ["The server is not available (HTTP {status}).", "服务器不可用（HTTP {status}）。"],
  proxyTooLarge: [
    "A proxy in front of the server refused this as too large. Its administrator can raise the limit (client_max_body_size in nginx).",
    "服务器前面的代理因内容过大而拒绝了请求。其管理员可以提高上限（nginx 中为 client_max_body_size）。",
  ],
  models: ["Models", "模型"],
  projects: ["Projects", "项目"],
  inbox: ["Inbox", "收件箱"],
  admin: ["Administration", "管理"],
  pages: ["Pages", "页面"],
  signIn: ["Sign in", "登录"],
  signInTitle: ["Sign in to ifcsync", "登录 ifcsync"],
  signInHint: ["Paste your token, or the link that you were sent.", "请粘贴令牌或您收到的链接。"],
  token: ["Token", "令牌"],
  badToken: [
    "This token is unknown, revoked or expired. Ask for a new link.",
    "令牌无效、已吊销或已过期，请索取新的链接。",
  ],
  signOut: ["Sign out", "退出登录"],
  signedOut: ["You are signed out.", "您已退出登录。"],
  stored: [
    "{n} {n, plural, one {edit} other {edits}} of {model} {n, plural, one {has not been saved yet. This browser keeps it, and sends it} other {have not been saved yet. This browser keeps them, and sends them}} when {user} opens the model here again.",
    "{model} 有 {n} 项编辑尚未保存。此浏览器会予以保留，待 {user} 在此再次打开该模型时发送。",
  ],
  unsaved: [
    "Edits of {model} that could not be saved: {n}. This browser keeps them, and lists them when {user} opens the model here again.",
    "{model} 有 {n} 项编辑未能保存。此浏览器会保留它们，待 {user} 在此再次打开该模型时列出。",
  ],
  takingBack: ["An undo, a redo or a revert", "一次撤销、重做或回退"],
  lost: [
    "This was not saved in {model}, and is not kept. Copy what you need before you sign in:",
    "以下内容未保存到 {model}，也不会保留。请在登录前复制所需内容：",
  ],
  account: ["Signed in as {user}", "当前用户：{user}"],
  viewerRole: ["Viewer", "查看者"],
  editorRole: ["Editor", "编辑者"],
  memberRole: ["Member", "成员"],
  adminRole: ["Admin", "管理员"],
  otherLanguage: ["切换到中文", "Switch to English"],
  dark: ["Dark theme", "深色主题"],
  light: ["Light theme", "浅色主题"],
});
