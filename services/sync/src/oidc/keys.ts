import { setTimeout } from "node:timers/promises";
import { createRemoteJWKSet, errors, type JWTVerifyGetKey } from "jose";
import { z } from "zod";
import { say } from "#messages/accounts";
import { problemError } from "#protocol";
import type { OidcSettings } from "./settings.ts";

const TIMEOUT_MS = 5000;
/** However many tokens name an unknown key, a provider that answers is asked once in this time. */
const COOLDOWN_MS = 1000;

type KeySet = ReturnType<typeof createRemoteJWKSet>;
const configuration = z.object({ issuer: z.string(), jwks_uri: z.url({ protocol: /^https?$/ }) });

/** The provider's keys, fetched on first use, so that a server starts while its provider is down. */
export function providerKeys(settings: OidcSettings): JWTVerifyGetKey {
  let finding: Promise<KeySet> | undefined;
  const keySet = (): Promise<KeySet> => {
    finding ??= findKeySet(settings).catch((error: unknown) => {
      finding = undefined;
      throw error;
    });
    return finding;
  };

  return async (header, token) => {
    try {
      const keys = await keySet();
      const mayBeBehind = keys.coolingDown;
      return await keys(header, token).catch(async (error: unknown) => {
        if (!(mayBeBehind && error instanceof errors.JWKSNoMatchingKey)) throw error;
        // The key may be newer than the last fetch, and a 401 would sign its user out.
        await setTimeout(COOLDOWN_MS + 10);
        return keys(header, token);
      });
    } catch (error) {
      if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys) throw error;
      throw problemError("unavailable", say("noKeys", { Cause: reasonOf(error) }), {
        retryAfter: 2,
      });
    }
  };
}

async function findKeySet({ issuer, jwksUrl }: OidcSettings): Promise<KeySet> {
  const url = new URL(jwksUrl ?? (await discover(issuer)));
  return createRemoteJWKSet(url, { timeoutDuration: TIMEOUT_MS, cooldownDuration: COOLDOWN_MS });
}

/** OpenID Connect Discovery 1.0, section 4. */
async function discover(issuer: string): Promise<string> {
  const url = `${issuer.replace(/\/$/, "")}/.well-known/openid-configuration`;
  const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) });
  const body: unknown = await response.json().catch(() => undefined);
  if (response.status !== 200) throw new Error(say("discoveryAnswered", { status: response.status }));
  const { data } = configuration.safeParse(body);
  if (!data) throw new Error(say("discoveryIncomplete"));
  if (data.issuer !== issuer) throw new Error(say("otherIssuer", { issuer: JSON.stringify(data.issuer) }));
  if (new URL(issuer).protocol === "https:" && new URL(data.jwks_uri).protocol !== "https:") {
    throw new Error(say("keysWithoutHttps"));
  }
  return data.jwks_uri;
}

export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause instanceof Error && "code" in error.cause
    ? `${error.message} (${error.cause.code})`
    : error.message;
}
