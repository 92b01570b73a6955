import { setImmediate } from "node:timers/promises";
import type { FastifyInstance, FastifyRequest } from "fastify";
import Negotiator from "negotiator";
import { LANGUAGES, type Language, translateAnswer } from "#messages";
import { decoded } from "./answer.ts";

const TURN_MS = 3;

/** The language that a request asks for by name, if we have it. */
export function languageOf({ headers }: Pick<FastifyRequest, "headers">): Language | undefined {
  const asked = new Negotiator({ headers }).languages().map((tag) => tag.split("-")[0].toLowerCase());
  return asked.find((tag): tag is Language => LANGUAGES.includes(tag as Language));
}

/** Problems follow `Accept-Language`, on every route. */
export function translateProblems(app: FastifyInstance): void {
  app.addHook("onSend", async (request, reply, payload) => {
    if (!String(reply.getHeader("content-type")).startsWith("application/problem+json")) return payload;
    const language = languageOf(request);
    reply.header("vary", "accept-language").header("content-language", language ?? "en");
    return language ? JSON.stringify(await translated(JSON.parse(String(payload)), language)) : payload;
  });
}

/** So do the messages in other answers. Those are long at times, so English ones pass unread. */
export function translateAnswers(app: FastifyInstance): void {
  app.addHook("preSerialization", (request, reply, payload, done) => {
    const language = languageOf(request) ?? "en";
    reply.header("vary", "accept-language");
    if (language === "en") return done(null, payload);
    reply.header("content-language", language);
    translated(decoded(payload), language).then((answer) => done(null, answer), done);
  });
}

async function translated(answer: unknown, language: Language): Promise<unknown> {
  let turnEnd = performance.now() + TURN_MS;
  for (const _ of translateAnswer(answer, language)) {
    if (performance.now() < turnEnd) continue;
    await setImmediate();
    turnEnd = performance.now() + TURN_MS;
  }
  return answer;
}
