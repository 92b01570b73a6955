import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { cannot, Refusal, UsageError } from "../failure.ts";
import type { Output } from "../output.ts";
import { language } from "../texts/language.ts";
import { t } from "../texts/usage.ts";
import { keptToken } from "./kept-tokens.ts";

export interface RemoteOptions {
  readonly server: string;
  readonly token?: string;
  /** Every request is for this branch. */
  readonly branch?: string;
}

type Query = Record<string, string | undefined>;
interface Sending {
  readonly query?: Query;
  readonly body?: string | Readable;
  readonly length?: number;
  readonly signal?: AbortSignal;
}

export function modelPath(name: string): string {
  if (/^\.{0,2}$/.test(name)) throw new UsageError(t("badModelName", { name }));
  return `/v1/models/${encodeURIComponent(name)}`;
}

export function branchPath(model: string, name: string): string {
  return `${modelPath(model)}/branches/${segment(name)}`;
}

export function projectPath(name: string): string {
  return `/v1/projects/${segment(name)}`;
}

/** An address drops these, and the request would go to the route above. */
export function segment(text: string): string {
  if (/^\.{0,2}$/.test(text)) throw new UsageError(t("badSegment", { text }));
  return encodeURIComponent(text);
}

export function checkedToken(token: string): string {
  const trimmed = token.trim();
  if (!/^[\x20-\x7e]+$/.test(trimmed)) throw new UsageError(t("badToken"));
  return trimmed;
}

/** Without a closing slash. */
export function serverUrl(server: string): string {
  const url = server.includes("://") ? server : `http://${server}`;
  if (!/^https?:/i.test(url) || !URL.canParse(url)) {
    throw new UsageError(t("badServer", { server }));
  }
  return url.replace(/\/+$/, "");
}

/** A server's HTTP API. It uses node:http, since fetch gives up on an answer after five minutes. */
export class Remote {
  readonly url: string;
  readonly token: string;
  private readonly branch?: string;

  /** With `output`, an answer's `warning` is told to the user. */
  constructor(
    { server, token, branch }: RemoteOptions,
    private readonly output?: Output,
  ) {
    this.url = serverUrl(server);
    this.branch = branch;
    const chosen = token ?? keptToken(this.url);
    if (!chosen) throw new UsageError(t("tokenNeeded"));
    this.token = checkedToken(chosen);
  }

  /** Resolves with a successful answer, whose body is still to be read. */
  async open(method: string, path: string, sending: Sending = {}): Promise<IncomingMessage> {
    const response = await this.send(method, path, sending).catch((error) => {
      throw cannot(t("reach", { url: this.url }), error);
    });
    if (Number(response.statusCode) < 300) return response;
    if (!response.headers["content-type"]?.startsWith("application/problem+json")) throw this.stranger(response);
    const refusal = new Refusal(JSON.parse(await text(response)));
    response.socket?.destroy();
    throw refusal;
  }

  async json<Answer>(method: string, path: string, sending: Sending = {}): Promise<Answer> {
    const response = await this.open(method, path, sending);
    if (!response.headers["content-type"]?.startsWith("application/json")) throw this.stranger(response);
    const answer = JSON.parse(await text(response));
    // Each page of a list carries the same one.
    if (answer?.warning && sending.query?.after === undefined) this.output?.note(answer.warning);
    return answer;
  }

  async delete(path: string): Promise<void> {
    (await this.open("DELETE", path)).resume();
  }

  /** Every page of a list. */
  async list<Item>(
    name: "attachments" | "models" | "projects" | "names" | "locks" | "tokens" | "findings" | "webhooks",
    query: Query = {},
    parent = "/v1",
  ): Promise<Item[]> {
    const pages = await this.pages<Record<typeof name, Item[]> & { next?: string }>(`${parent}/${name}`, query);
    return pages.flatMap((page) => page[name]);
  }

  /** The first answer, and each that its `next` leads to. */
  async pages<Page extends { next?: string }>(path: string, query: Query): Promise<Page[]> {
    const pages: Page[] = [];
    do pages.push(await this.json("GET", path, { query: { ...query, after: pages.at(-1)?.next } }));
    while (pages.at(-1)?.next !== undefined);
    return pages;
  }

  private send(method: string, path: string, { query = {}, body, length, signal }: Sending): Promise<IncomingMessage> {
    const url = new URL(this.url + path);
    if (this.branch !== undefined) url.searchParams.set("branch", this.branch);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, value);
    return new Promise((resolve, reject) => {
      const headers = { authorization: `Bearer ${this.token}`, "user-agent": "ifcsync-cli" };
      const request = (url.protocol === "https:" ? https : http).request(url, { method, headers, signal }, resolve);
      if (language() !== "en") request.setHeader("accept-language", language());
      request.on("error", reject);
      if (body instanceof Readable) {
        request.setHeader("content-type", "application/octet-stream");
        if (length !== undefined) request.setHeader("content-length", length);
        request.on("close", () => body.destroy());
        // The answer can come before the stream has found its end. The open request would keep the process alive.
        request.on("response", (response) => response.on("end", () => request.writableEnded || request.destroy()));
        body.on("error", (error) => request.destroy(error)).pipe(request);
      } else {
        if (body !== undefined) request.setHeader("content-type", "application/json");
        request.end(body);
      }
    });
  }

  private stranger(response: IncomingMessage): Error {
    response.destroy();
    if (response.statusCode === 413) {
      const advice = t("proxyAdvice");
      return new UsageError(t("proxyRefused", { url: this.url, advice }));
    }
    return new UsageError(t("notOurServer", { url: this.url, statusCode: response.statusCode }));
  }
}
