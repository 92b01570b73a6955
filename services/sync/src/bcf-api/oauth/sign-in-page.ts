import type { FastifyReply } from "fastify";
import { escapeXml } from "#formats";
import { digest } from "./clients.ts";

const ENGLISH = {
  language: "en",
  title: "Sign in to ifcsync",
  asks: "asks to work in your projects as you, with your rights.",
  goesTo: "Allow it only if you have just started this in that program. Access goes to:",
  thisComputer: "a program on this computer",
  user: "User",
  password: "Password",
  token: "Token",
  orToken: "If you have no password here, make a token on your account page, and give it in their place.",
  allow: "Sign in and allow",
  deny: "Refuse",
  revoke: "You can revoke this on your account page.",
  wrong: "The user, the password or the token is wrong.",
};
const CHINESE: typeof ENGLISH = {
  language: "zh",
  title: "登录 ifcsync",
  asks: "请求以您的身份和权限访问您的项目。",
  goesTo: "仅当您刚刚在该程序中发起登录时才应允许。访问权限将授予：",
  thisComputer: "本机上的程序",
  user: "用户",
  password: "密码",
  token: "令牌",
  orToken: "如果您在此没有密码，请在账户页面创建令牌并在此填写。",
  allow: "登录并允许",
  deny: "拒绝",
  revoke: "您可以在账户页面撤销此授权。",
  wrong: "用户名、密码或令牌错误。",
};

const STYLE = `:root{color-scheme:light dark}body{font:15px/1.5 system-ui,sans-serif;max-width:24rem;margin:3rem auto;
padding:0 1rem;overflow-wrap:anywhere}h1{font-size:1.4rem}label{display:block;margin:.6rem 0}input,button{font:inherit;
box-sizing:border-box;padding:.4rem .7rem}input{width:100%}small{display:block;margin-top:1rem;opacity:.75}
[role=alert]{border-left:3px solid #d33;padding-left:.6rem}`;
const STYLE_HASH = Buffer.from(digest(STYLE), "base64url").toString("base64");

export interface Consent {
  readonly client: string;
  readonly redirect: URL;
  readonly user?: string;
}

interface Page {
  /** Without it there is nothing to consent to, and the page only tells the failure. */
  readonly consent?: Consent;
  readonly failure?: { readonly status: number; readonly detail: string };
}

function form(t: typeof ENGLISH, { client, redirect, user = "" }: Consent): string {
  const { protocol, host, hostname } = redirect;
  const place = /^https?:$/.test(protocol) ? host : protocol;
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(hostname);
  return `<p><b><bdi>${escapeXml(client)}</bdi></b> ${t.asks}</p>
<p>${t.goesTo} <b>${escapeXml(isLocal ? `${t.thisComputer} (${place})` : place)}</b></p>
<form method="post">
<label>${t.user}<input name="user" autocomplete="username" value="${escapeXml(user)}" autofocus></label>
<label>${t.password}<input name="password" type="password" autocomplete="current-password"></label>
<small>${t.orToken}</small>
<label>${t.token}<input name="token" type="password" autocomplete="off"></label>
<button name="answer" value="allow">${t.allow}</button> <button name="answer" value="deny">${t.deny}</button>
</form><small>${t.revoke}</small>`;
}

/** It has no script, since many BCF tools show it in an old embedded browser. */
export function sendSignInPage(reply: FastifyReply, { consent, failure }: Page): FastifyReply {
  const t = reply.request.headers["accept-language"]?.startsWith("zh") ? CHINESE : ENGLISH;
  const told = failure && (failure.status === 401 ? t.wrong : failure.detail);
  const page = `<!doctype html><html lang="${t.language}"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><title>${t.title}</title><style>${STYLE}</style>
<h1>${t.title}</h1>${told ? `<p role="alert">${escapeXml(told)}</p>` : ""}${consent ? form(t, consent) : ""}</html>`;
  return reply
    .code(failure?.status === 401 ? 403 : (failure?.status ?? 200))
    .type("text/html; charset=utf-8")
    .headers({
      "content-security-policy": `default-src 'none'; style-src 'sha256-${STYLE_HASH}'; base-uri 'none'; frame-ancestors 'none'`,
      "x-frame-options": "DENY",
      "referrer-policy": "no-referrer",
    })
    .send(page);
}
