import type { FastifyRequest } from "fastify";

/** The server's address as the sender of this request knows it, without a closing slash. */
export function publicAddress({ headers, protocol, host }: FastifyRequest): string {
  const scheme = headers["x-forwarded-proto"] === "https" ? "https" : protocol;
  const prefix = /^(\/[\w.~%-]+)+/.exec(String(headers["x-forwarded-prefix"]))?.[0] ?? "";
  return `${scheme}://${host}${prefix}`;
}
