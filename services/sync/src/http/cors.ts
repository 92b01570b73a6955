import type { FastifyInstance, FastifyReply } from "fastify";

/** Any origin may ask: a token is sent on purpose, unlike a cookie, so a foreign page has none to borrow. */
export function allowAnyOrigin(reply: FastifyReply): FastifyReply {
  return reply.headers({
    "access-control-allow-origin": "*",
    "access-control-expose-headers": "*",
    "x-content-type-options": "nosniff",
  });
}

export function answerPreflights(app: FastifyInstance): void {
  app.addHook("onRequest", (request, reply, done) => {
    allowAnyOrigin(reply);
    if (request.method !== "OPTIONS") return done();
    reply.code(204).headers({
      "access-control-allow-methods": "GET, HEAD, POST, PUT, PATCH, DELETE",
      // The wildcard does not cover Authorization.
      "access-control-allow-headers": "authorization, *",
      "access-control-max-age": "7200",
    });
    reply.send();
  });
}
