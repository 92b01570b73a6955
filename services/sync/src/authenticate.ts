import { createHash, timingSafeEqual } from "node:crypto";
import { problemError } from "#protocol";
import type { ServiceStore } from "#store";
import type { Authenticate } from "./access.ts";
import type { OidcSettings } from "./oidc/settings.ts";
import { jwtAuthenticator } from "./oidc/verify.ts";

/** The user of the admin token that a server is started with, or makes. */
export const ADMIN_USER = "admin";

const digest = (token: string): Buffer => createHash("sha256").update(token).digest();

export function authenticator(
  { catalog }: ServiceStore,
  adminToken: string | undefined,
  oidc?: OidcSettings,
): Authenticate {
  const admin = adminToken ? digest(adminToken) : undefined;
  const authenticateJwt = oidc && jwtAuthenticator(oidc);
  return async (token) => {
    // Another node may have made or revoked a token, or changed a model, a moment ago.
    await catalog.refresh();
    if (admin && timingSafeEqual(admin, digest(token))) return { user: ADMIN_USER, role: "admin" };
    // The tokens that we make hold no dot.
    if (authenticateJwt && token.includes(".")) return authenticateJwt(token);
    const entry = catalog.findToken(token);
    if (!entry) throw problemError("unauthorized", "The token is not known to this server, or was revoked.");
    const { id: tokenId, user, role, organization, model } = entry;
    return { user, role, organization, model, tokenId };
  };
}
