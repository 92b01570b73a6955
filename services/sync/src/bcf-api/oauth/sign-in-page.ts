import type { FastifyReply } from "fastify";
import { escapeXml } from "#formats";
import { translate } from "#messages";
import { languageOf } from "../../http/languages.ts";
import { digest } from "./clients.ts";
import { signInTexts } from "./sign-in-texts.ts";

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

function form(t: ReturnType<typeof signInTexts>, { client, redirect, user = "" }: Consent): string {
  const { protocol, host, hostname } = redirect;
  const place = /^https?:$/.test(protocol) ? host : protocol;
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(hostname);
  return `<p><b><bdi>${escapeXml(client)}</bdi></b> ${t("asks")}</p>
<p>${t("goesTo")} <b>${escapeXml(isLocal ? `${t("thisComputer")} (${place})` : place)}</b></p>
<form method="post">
<label>${t("user")}<input name="user" autocomplete="username" value="${escapeXml(user)}" autofocus></label>
<label>${t("password")}<input name="password" type="password" autocomplete="current-password"></label>
<small>${t("orToken")}</small>
<label>${t("token")}<input name="token" type="password" autocomplete="off"></label>
<button name="answer" value="allow">${t("allow")}</button> <button name="answer" value="deny">${t("deny")}</button>
</form><small>${t("revoke")}</small>`;
}

/** It has no script, since many BCF tools show it in an old embedded browser. */
export function sendSignInPage(reply: FastifyReply, { consent, failure }: Page): FastifyReply {
  const language = languageOf(reply.request) ?? "en";
  const t = signInTexts(language);
  const told = failure && (failure.status === 401 ? t("wrong") : translate(failure.detail, language));
  const page = `<!doctype html><html lang="${language}"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><title>${t("title")}</title><style>${STYLE}</style>
<h1>${t("title")}</h1>${told ? `<p role="alert">${escapeXml(told)}</p>` : ""}${consent ? form(t, consent) : ""}</html>`;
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
