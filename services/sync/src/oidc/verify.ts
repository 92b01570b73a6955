import { errors, type JWTPayload, type JWTVerifyGetKey, type JWTVerifyOptions, jwtVerify } from "jose";
import { say } from "#messages/accounts";
import { ProblemError, problemError } from "#protocol";
import type { Authenticate } from "../access.ts";
import { principalOf } from "./claims.ts";
import { providerKeys } from "./keys.ts";
import type { OidcSettings } from "./settings.ts";

/** No HMAC: its key would have to be a secret, and a JWKS is public. */
const ALGORITHMS = ["RS", "PS", "ES"].flatMap((family) => [256, 384, 512].map((bits) => `${family}${bits}`));
/** For `nbf`, from a provider whose clock is ahead. Expiry is exact, since a socket closes then. */
const TOLERANCE_SECONDS = 60;
const LATEST_DATE = 8.64e15;

export function jwtAuthenticator(settings: OidcSettings): Authenticate {
  const keys = providerKeys(settings);
  const options: JWTVerifyOptions = {
    issuer: settings.issuer,
    audience: settings.audience,
    algorithms: [...ALGORITHMS, "EdDSA", "Ed25519"],
    requiredClaims: ["exp"],
    clockTolerance: TOLERANCE_SECONDS,
  };
  return async (token) => {
    const claims = await verify(token, keys, options).catch((error: unknown) => {
      throw refusalOf(error);
    });
    const expires = new Date(Math.min(Number(claims.exp) * 1000, LATEST_DATE));
    if (expires.getTime() <= Date.now()) throw expired();
    return { ...principalOf(claims, settings), expires };
  };
}

async function verify(token: string, keys: JWTVerifyGetKey, options: JWTVerifyOptions): Promise<JWTPayload> {
  try {
    return (await jwtVerify(token, keys, options)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    // A token without a `kid`, during a rotation.
    for await (const key of error) {
      try {
        return (await jwtVerify(token, key, options)).payload;
      } catch (failure) {
        if (!(failure instanceof errors.JWSSignatureVerificationFailed)) throw failure;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

const expired = (): ProblemError => problemError("unauthorized", say("jwtExpired"));

/** It carries no cause, since jose's errors hold the claims, which would reach the log. */
function refusalOf(error: unknown): ProblemError {
  if (error instanceof ProblemError) return error;
  if (error instanceof errors.JWTExpired) return expired();
  return problemError(
    "unauthorized",
    say("jwtRefused", { reason: error instanceof Error ? error.message : String(error) }),
  );
}
