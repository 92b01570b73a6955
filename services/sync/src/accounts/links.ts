import { createHash, randomBytes } from "node:crypto";
import type { FastifyRequest } from "fastify";
import { say } from "#messages/accounts";
import { type NewLink, problemError } from "#protocol";
import type { LinkEntry, ServiceStore } from "#store";
import { isMember } from "../access.ts";
import { publicAddress } from "../http/public-address.ts";

/** Makes a link that works once. `check` runs at the moment of the act, and throws to refuse it. */
export async function sendLink(
  { catalog }: ServiceStore,
  request: FastifyRequest,
  { user, joins, expiresIn }: Pick<LinkEntry, "user" | "joins"> & { readonly expiresIn: number },
  check: () => void,
): Promise<NewLink> {
  const { principal } = request;
  const [id, secret] = [randomBytes(16).toString("hex"), randomBytes(32).toString("base64url")];
  const secretHash = createHash("sha256").update(secret).digest("hex");
  const asMember = isMember(principal);
  const sender = { by: principal.user, asMember, tokenId: asMember ? undefined : principal.tokenId };
  const { link } = await catalog.record(principal.user, (created) => {
    check();
    const expires = new Date(Date.parse(created) + expiresIn * 1000).toISOString();
    return { kind: "invitation-sent", link: { id, user, joins, ...sender, created, expires }, secretHash };
  });
  return { id, link: `${publicAddress(request)}/#invitation=${secret}`, secret, expires: link.expires };
}

/** A manager's links end with their role, which `Accounts` sees to. An admin's end with the token that made them. */
export function isOpen({ catalog, environment }: ServiceStore, { expires, tokenId }: LinkEntry): boolean {
  const sender = tokenId === undefined ? { expires } : catalog.findTokenById(tokenId);
  const now = environment.clock().toISOString();
  return sender !== undefined && expires > now && (sender.expires ?? expires) > now;
}

export function requireLink(store: ServiceStore, secret: string): LinkEntry {
  const link = store.catalog.accounts.findLink(secret);
  if (link && isOpen(store, link)) return link;
  throw problemError("not-found", say("linkSpent"));
}
