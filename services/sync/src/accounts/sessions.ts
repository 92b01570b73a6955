import { type NewToken, SESSION_SECONDS, type TokenSummary } from "#protocol";
import type { Act, Catalog, TokenEntry } from "#store";

export function summarizeToken(catalog: Catalog, token: TokenEntry): TokenSummary {
  const { id, user, role, organization, model, created, name, expires, lastUsed, session } = token;
  const modelName = model === undefined ? null : (catalog.findModelById(model)?.name ?? null);
  return {
    id,
    user,
    role,
    organization: organization ?? null,
    model: modelName,
    created,
    name,
    expires,
    lastUsed,
    session,
  };
}

/** `check` runs at the moment of the act, and throws to refuse it. */
export async function startSession(
  catalog: Catalog,
  user: string,
  expiresIn: number = SESSION_SECONDS,
  check?: () => void,
): Promise<NewToken> {
  const made = await catalog.createToken({ user, role: "member", session: true, expiresIn }, user, check);
  return { ...summarizeToken(catalog, made), token: made.token };
}

/** Sets the password, and ends every session of the user but the one with the id `kept`. */
export function passwordActs(catalog: Catalog, user: string, passwordHash: string, kept?: string): Act[] {
  const ended = catalog.listTokens().filter((token) => token.session && token.user === user && token.id !== kept);
  return [{ kind: "password-set", user, passwordHash }, ...ended.map(({ id }): Act => ({ kind: "token-revoked", id }))];
}
