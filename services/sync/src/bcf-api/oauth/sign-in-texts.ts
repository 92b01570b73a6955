import { type Language, textsIn } from "#catalogue";

export const signInTexts = (language: Language) =>
  textsIn(() => language, {
    title: ["Sign in to ifcsync", "登录 ifcsync"],
    asks: [
      "asks to work on your projects' issues as you, and to download their models.",
      "请求以您的身份处理项目中的议题，并下载其模型。",
    ],
    goesTo: [
      "Allow it only if you have just started this in that program. Access goes to:",
      "仅当您刚刚在该程序中发起登录时才应允许。访问权限将授予：",
    ],
    thisComputer: ["a program on this computer", "本机上的程序"],
    user: ["User", "用户"],
    password: ["Password", "密码"],
    token: ["Token", "令牌"],
    orToken: [
      "If you have no password here, make a token on your account page, and give it in their place.",
      "如果您在此没有密码，请在账户页面创建令牌并在此填写。",
    ],
    allow: ["Sign in and allow", "登录并允许"],
    deny: ["Refuse", "拒绝"],
    revoke: ["You can revoke this on your account page.", "您可以在账户页面吊销此授权。"],
    wrong: ["The user, the password or the token is wrong.", "用户名、密码或令牌错误。"],
  });
