import cors from "@fastify/cors";
import type { FastifyInstance, FastifyReply } from "fastify";

const NO_SNIFFING = { "x-content-type-options": "nosniff" };

/** Any origin may ask: a token is sent on purpose, unlike a cookie, so a foreign page has none to borrow. */
export async function allowAnyOrigin(app: FastifyInstance): Promise<void> {
  app.addHook("onRequest", (_request, reply, done) => {
    reply.headers(NO_SNIFFING);
    done();
  });
  await app.register(cors, {
    origin: "*",
    exposedHeaders: "*",
    methods: ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"],
    // The wildcard does not cover Authorization.
    allowedHeaders: ["authorization", "*"],
    maxAge: 7200,
    strictPreflight: false,
  });
}

/** For the answer to an address that the router cannot read, where no hook runs. */
export function withCorsHeaders(reply: FastifyReply): FastifyReply {
  return reply.headers({ ...NO_SNIFFING, "access-control-allow-origin": "*", "access-control-expose-headers": "*" });
}
