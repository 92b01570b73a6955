import { createHash, timingSafeEqual } from "node:crypto";
import { say } from "#messages/accounts";
import { problemError } from "#protocol";
import type { Act, ServiceStore, TokenEntry } from "#store";
import type { Authenticate } from "./access.ts";
import type { OidcSettings } from "./oidc/settings.ts";
import { jwtAuthenticator } from "./oidc/verify.ts";

/** The user of the admin token that a server is started with, or makes. */
export const ADMIN_USER = "admin";

/** A token's use is stored at most so often. */
const USE_INTERVAL_MS = 3_600_000;

const digest = (token: string): Buffer => createHash("sha256").update(token).digest();

export function authenticator(
  { catalog, environment }: ServiceStore,
  adminToken: string | undefined,
  oidc?: OidcSettings,
): Authenticate {
  const admin = adminToken ? digest(adminToken) : undefined;
  const authenticateJwt = oidc && jwtAuthenticator(oidc);
  const isUseDue = (entry: TokenEntry | undefined): boolean =>
    (entry?.role === "member" || entry?.name !== undefined) &&
    (!entry.lastUsed || environment.clock().getTime() - Date.parse(entry.lastUsed) >= USE_INTERVAL_MS);

  /** A full disk must not keep anyone from reading. */
  async function note(act: Act, isDue: () => boolean): Promise<void> {
    if (!isDue()) return;
    await catalog
      .record(undefined, () => (isDue() ? act : undefined))
      .catch((err: unknown) => environment.logger?.warn({ err }, "cannot store the use of a token"));
  }

  return async (token, { forBcfTools = false } = {}) => {
    // Another node may have made or revoked a token, or changed a model, a moment ago.
    await catalog.refresh();
    if (admin && timingSafeEqual(admin, digest(token))) return { user: ADMIN_USER, role: "admin" };
    // The tokens that we make hold no dot.
    if (authenticateJwt && token.includes(".")) {
      const principal = await authenticateJwt(token);
      // So that no invitation makes an account in their name.
      await note({ kind: "user-seen", user: principal.user }, () => !catalog.accounts.hasExactly(principal.user));
      return principal;
    }
    const entry = catalog.findToken(token);
    if (!entry || entry.oauth) throw problemError("unauthorized", say("unknownToken"));
    const { id: tokenId, user, role, organization, model } = entry;
    const expires = entry.expires === undefined ? undefined : new Date(entry.expires);
    if (expires && expires <= environment.clock()) throw problemError("unauthorized", say("tokenExpired"));
    if (entry.parent !== undefined && !forBcfTools) throw problemError("forbidden", say("bcfToolToken"));
    await note({ kind: "token-used", id: tokenId }, () => isUseDue(catalog.findTokenById(tokenId)));
    return { user, role, organization, model, tokenId, expires };
  };
}
