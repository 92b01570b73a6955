import { createHmac, randomBytes } from "node:crypto";
import * as client from "openid-client";
import { say } from "#messages/accounts";
import { ProblemError, type ProviderStart, problemError } from "#protocol";
import { hasClaimsOfPerson, type Person, personOf } from "./claims.ts";
import { reasonOf } from "./keys.ts";
import type { ProviderSettings } from "./settings.ts";

const TIMEOUT_SECONDS = 5;
const DEFAULT_SCOPE = "openid profile email offline_access";
/** The provider answered, and what it said does not pass a check. */
const FAILED_CHECK = /^OAUTH_(INVALID_RESPONSE|JWT_|JSON_ATTRIBUTE|KEY_SELECTION)/;

type Tokens = client.TokenEndpointResponse & client.TokenEndpointResponseHelpers;

export interface Confirmed {
  readonly person: Person;
  readonly refreshToken?: string;
}

/** All follow from the one secret that the browser keeps, so no node remembers a sign-in that is under way. */
function checksOf(attempt: string): Record<"state" | "nonce" | "verifier", string> {
  const derive = (use: string): string => createHmac("sha256", attempt).update(use).digest("base64url");
  return { state: derive("state"), nonce: derive("nonce"), verifier: derive("verifier") };
}

/** Talks to the provider. It rejects with `unauthorized` for a refusal, and `unavailable` for any other failure. */
export class CodeFlow {
  private discovery?: Promise<client.Configuration>;

  constructor(private readonly settings: ProviderSettings) {}

  start(returnTo: string): Promise<ProviderStart> {
    return this.ask(async (provider) => {
      const attempt = randomBytes(32).toString("base64url");
      const { state, nonce, verifier } = checksOf(attempt);
      const url = client.buildAuthorizationUrl(provider, {
        redirect_uri: returnTo,
        scope: this.settings.scope ?? DEFAULT_SCOPE,
        // A fragment is never sent to a server, so the code reaches no proxy's log.
        response_mode: "fragment",
        state,
        nonce,
        code_challenge: await client.calculatePKCECodeChallenge(verifier),
        code_challenge_method: "S256",
      });
      return { url: url.href, attempt };
    });
  }

  finish(attempt: string, returnTo: string, answer: string): Promise<Confirmed> {
    const { state, nonce, verifier } = checksOf(attempt);
    const address = Object.assign(new URL(returnTo), { search: answer });
    return this.ask(async (provider) => {
      const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
      const tokens = await client.authorizationCodeGrant(provider, address, checks);
      return { person: await this.personIn(provider, tokens), refreshToken: tokens.refresh_token };
    });
  }

  refresh(refreshToken: string): Promise<Confirmed> {
    return this.ask(async (provider) => {
      const tokens = await client.refreshTokenGrant(provider, refreshToken);
      return { person: await this.personIn(provider, tokens), refreshToken: tokens.refresh_token ?? refreshToken };
    });
  }

  revoke(refreshToken: string): Promise<void> {
    return this.ask(async (provider) => {
      if (!provider.serverMetadata().revocation_endpoint) return;
      await client.tokenRevocation(provider, refreshToken, { token_type_hint: "refresh_token" });
    });
  }

  /** Without the ID token as a hint, since the address stays in the browser's history. */
  endSessionUrl(returnTo: string): Promise<string | undefined> {
    return this.ask(async (provider) =>
      provider.serverMetadata().end_session_endpoint
        ? client.buildEndSessionUrl(provider, { post_logout_redirect_uri: returnTo }).href
        : undefined,
    );
  }

  /** A provider may keep claims for its UserInfo endpoint, and need not send an ID token with a refresh. */
  private async personIn(provider: client.Configuration, tokens: Tokens): Promise<Person> {
    const claims = tokens.claims();
    const isEnough = claims && hasClaimsOfPerson(claims, this.settings);
    const more =
      isEnough || !provider.serverMetadata().userinfo_endpoint
        ? {}
        : await client.fetchUserInfo(provider, tokens.access_token, claims?.sub ?? client.skipSubjectCheck);
    return personOf({ ...more, ...claims }, this.settings);
  }

  /** Discovery waits for the first use, so that a server starts while its provider is down. */
  private async ask<Result>(work: (provider: client.Configuration) => Promise<Result>): Promise<Result> {
    this.discovery ??= discover(this.settings);
    const provider = await this.discovery.catch((error: unknown) => {
      this.discovery = undefined;
      throw unavailable(reasonOf(error));
    });
    return work(provider).catch((error: unknown) => {
      throw problemOf(error);
    });
  }
}

function discover({ issuer, clientId, clientSecret }: ProviderSettings): Promise<client.Configuration> {
  const url = new URL(issuer);
  const execute = [
    client.enableNonRepudiationChecks,
    ...(url.protocol === "http:" ? [client.allowInsecureRequests] : []),
  ];
  const authenticate: client.ClientAuth = (server, ...rest) => {
    if (clientSecret === undefined) return client.None()(server, ...rest);
    const takesBasic = server.token_endpoint_auth_methods_supported?.includes("client_secret_basic") ?? true;
    return (takesBasic ? client.ClientSecretBasic : client.ClientSecretPost)(clientSecret)(server, ...rest);
  };
  return client.discovery(url, clientId, undefined, authenticate, { execute, timeout: TIMEOUT_SECONDS });
}

const unavailable = (reason: string): ProblemError =>
  problemError("unavailable", say("providerUnusable", { Reason: reason }), { retryAfter: 2 });

/** It carries no cause, since the library's errors hold codes and tokens, which would reach the log. */
function problemOf(error: unknown): ProblemError {
  if (error instanceof ProblemError) return error;
  const refused = (reason: string): ProblemError =>
    problemError("unauthorized", say("signInRefused", { Reason: reason }));
  if (error instanceof client.AuthorizationResponseError)
    return refused(say("providerAnswered", { error: error.error }));
  if (error instanceof client.ResponseBodyError) {
    return (error.error === "invalid_grant" ? refused : unavailable)(say("providerAnswered", { error: error.error }));
  }
  if (error instanceof client.WWWAuthenticateChallengeError) {
    return unavailable(say("providerAnswered", { error: error.cause[0]?.parameters.error ?? error.status }));
  }
  if (error instanceof client.ClientError && FAILED_CHECK.test(error.code ?? "")) {
    return refused(error.cause instanceof Error ? error.cause.message : error.message);
  }
  return unavailable(reasonOf(error));
}
