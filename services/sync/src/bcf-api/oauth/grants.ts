import { say } from "#messages/accounts";
import { problemError } from "#protocol";
import { type Act, type Catalog, newTokenSecret, type TokenEntry, type TokenGrant } from "#store";
import { type Client, digest } from "./clients.ts";

const CODE_SECONDS = 600;
const ACCESS_SECONDS = 3600;
const GRANT_MS = 90 * 86_400_000;
const MOST_GRANTS = 100;
/** Of one grant. Requests that are on their way may still carry an earlier one. */
const MOST_ACCESS_TOKENS = 3;

/** RFC 6749, section 5.2. */
export class OAuthRefusal extends Error {
  constructor(
    readonly code: "invalid_request" | "invalid_client" | "invalid_grant" | "unsupported_grant_type",
    description: string,
  ) {
    super(description);
  }
}

/** Who consents. What they grant ends with `parent`, the token that they signed in with, and by `expires`. */
export interface Grantor extends Pick<TokenGrant, "user" | "role" | "organization" | "model" | "parent" | "expires"> {
  /** Runs at the moment of the act, and throws if their password or token no longer holds. */
  check(): void;
}

export interface TokenAnswer {
  readonly access_token: string;
  readonly token_type: "Bearer";
  readonly expires_in: number;
  readonly refresh_token: string;
  readonly refresh_token_expires_in: number;
}

interface Proof {
  readonly redirect?: string;
  readonly verifier?: string;
}

const rightsOf = ({ user, role, organization, model, name }: TokenEntry): TokenGrant => ({
  user,
  role,
  organization,
  model,
  name,
});

/** Codes and tokens are on the control stream, so each step may go to another node, and a code works only once. */
export class Grants {
  constructor(private readonly catalog: Catalog) {}

  async makeCode(grantor: Grantor, client: Client, redirect?: string, challenge?: string): Promise<string> {
    const secret = newTokenSecret();
    await this.catalog.record(grantor.user, (time) => {
      grantor.check();
      if (this.catalog.listTokens().filter(({ user, oauth }) => oauth && user === grantor.user).length >= MOST_GRANTS) {
        throw problemError("too-large", say("tooManyPrograms", { n: MOST_GRANTS }));
      }
      const [until] = [new Date(Date.parse(time) + GRANT_MS).toISOString(), grantor.expires].sort();
      const oauth = { kind: "code", client: client.key, redirect, challenge, until } as const;
      return this.catalog.tokenAct({ ...grantor, name: client.name, oauth, expiresIn: CODE_SECONDS }, secret, time);
    });
    return secret;
  }

  exchange(code: string, client: Client, { redirect, verifier }: Proof = {}): Promise<TokenAnswer> {
    const secret = newTokenSecret();
    return this.grantAccess(secret, (time) => {
      const entry = this.require("code", code, client, time);
      const { oauth, parent } = entry;
      if (oauth?.redirect !== undefined && oauth.redirect !== redirect) {
        throw new OAuthRefusal("invalid_grant", "redirect_uri is not the one that the code was asked for with.");
      }
      if (oauth?.challenge !== (verifier === undefined ? undefined : digest(verifier))) {
        throw new OAuthRefusal("invalid_grant", "code_verifier does not fit the code_challenge.");
      }
      const refresh = { kind: "refresh", client: client.key, confidential: client.secretHash !== undefined } as const;
      const grant = { ...rightsOf(entry), parent, expires: oauth?.until, oauth: refresh };
      const made = this.catalog.tokenAct(grant, secret, time);
      return { grant: made.token, acts: [{ kind: "token-revoked", id: entry.id }, made] };
    });
  }

  /** The refresh token stays the same, so that a lost answer costs no sign-in. */
  refresh(secret: string, client: Client | undefined): Promise<TokenAnswer> {
    return this.grantAccess(secret, (time) => {
      const grant = this.require("refresh", secret, client, time);
      const earlier = this.catalog.listTokens().filter(({ parent, oauth }) => parent === grant.id && !oauth);
      const ended = earlier.slice(0, 1 - MOST_ACCESS_TOKENS).map(({ id }): Act => ({ kind: "token-revoked", id }));
      return { grant, acts: [...ended, { kind: "token-used", id: grant.id }] };
    });
  }

  private async grantAccess(
    refreshToken: string,
    decide: (time: string) => { grant: TokenEntry; acts: Act[] },
  ): Promise<TokenAnswer> {
    const secret = newTokenSecret();
    let seconds = { expires_in: 0, refresh_token_expires_in: 0 };
    await this.catalog.refresh();
    await this.catalog.recordAll(undefined, (time) => {
      const { grant, acts } = decide(time);
      const { id: parent, expires = time } = grant;
      const left = Math.floor((Date.parse(expires) - Date.parse(time)) / 1000);
      seconds = { expires_in: Math.min(left, ACCESS_SECONDS), refresh_token_expires_in: left };
      const access = { ...rightsOf(grant), parent, expires, expiresIn: ACCESS_SECONDS };
      return [...acts, this.catalog.tokenAct(access, secret, time)];
    });
    return { access_token: secret, token_type: "Bearer", refresh_token: refreshToken, ...seconds };
  }

  private require(kind: "code" | "refresh", secret: string, client: Client | undefined, time: string): TokenEntry {
    const entry = this.catalog.findToken(secret);
    const what = kind === "code" ? "code" : "refresh token";
    if (entry?.oauth?.kind !== kind || (entry.expires ?? time) <= time) {
      throw new OAuthRefusal("invalid_grant", `The ${what} is not known, has ended or has expired. Sign in again.`);
    }
    // A program that is not registered has no secret, so it need not name itself.
    const isTheirs = client ? entry.oauth.client === client.key : !entry.oauth.confidential;
    if (!isTheirs) throw new OAuthRefusal("invalid_grant", `The ${what} was given to another client_id.`);
    return entry;
  }
}
