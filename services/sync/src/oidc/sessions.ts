import type { FastifyBaseLogger } from "fastify";
import { say } from "#messages/accounts";
import { ProblemError, type ProviderSession, type ProviderSignOut, problemError } from "#protocol";
import { type Act, type Catalog, personKey, type TokenEntry } from "#store";
import { startSession } from "../accounts/sessions.ts";
import { ADMIN_USER } from "../authenticate.ts";
import { CodeFlow } from "./code-flow.ts";
import { membershipActsOf } from "./memberships.ts";
import type { ProviderSettings } from "./settings.ts";

const DEFAULT_MINUTES = 30;

/** Short sessions, which last as long as the provider goes on vouching for their users. */
export class ProviderSessions {
  readonly flow: CodeFlow;
  private readonly expiresIn: number;

  constructor(
    private readonly catalog: Catalog,
    private readonly settings: ProviderSettings,
    private readonly logger: FastifyBaseLogger,
  ) {
    this.flow = new CodeFlow(settings);
    this.expiresIn = (settings.sessionMinutes ?? DEFAULT_MINUTES) * 60;
  }

  async signIn(attempt: string, returnTo: string, answer: string): Promise<ProviderSession> {
    const { catalog, expiresIn } = this;
    const { person, refreshToken } = await this.flow.finish(attempt, returnTo, answer);
    const { user } = person;
    await catalog.refresh();
    await catalog.recordAll(undefined, () => [this.accountAct(user), ...membershipActsOf(catalog, person)]);
    const { token } = await startSession(catalog, user, expiresIn);
    return { token, user, expiresIn, refreshToken };
  }

  /** The token stays the same, so that sockets and requests that use it go on. */
  async refresh(token: string, given: string): Promise<ProviderSession> {
    const { catalog, expiresIn } = this;
    await catalog.refresh();
    const { id, user } = this.requireSession(token);
    try {
      const { person, refreshToken } = await this.flow.refresh(given);
      if (person.user !== user) throw problemError("unauthorized", say("otherUser"));
      await catalog.recordAll(undefined, (time): Act[] => {
        this.requireSession(token);
        const expires = new Date(Date.parse(time) + expiresIn * 1000).toISOString();
        return [{ kind: "token-extended", id, expires }, ...membershipActsOf(catalog, person)];
      });
      return { token, user, expiresIn, refreshToken };
    } catch (error) {
      if (error instanceof ProblemError && error.problem.status < 500) await this.end(token, undefined);
      throw error;
    }
  }

  /** Our session ends even while the provider is down. */
  async signOut(token: string, refreshToken: string | undefined, returnTo: string): Promise<ProviderSignOut> {
    await this.catalog.refresh();
    await this.end(token, this.findSession(token)?.user);
    const warn = ({ message }: Error): undefined =>
      void this.logger.warn({ reason: message }, "cannot sign out at the provider");
    if (refreshToken !== undefined) await this.flow.revoke(refreshToken).catch(warn);
    return { url: await this.flow.endSessionUrl(returnTo).catch(warn) };
  }

  /** Keeps the name for the provider's user, so that no invitation can give it a password. */
  private accountAct(user: string): Act | undefined {
    const account = this.catalog.accounts.find(user);
    if (account?.provider !== undefined && account.user === user) return undefined;
    if (!account && personKey(user) !== ADMIN_USER)
      return { kind: "account-created", user, provider: this.settings.issuer };
    throw problemError("forbidden", say("nameTaken", { user: JSON.stringify(user) }));
  }

  /** An expired one too. */
  private findSession(token: string): TokenEntry | undefined {
    const entry = this.catalog.findToken(token);
    return entry?.session && this.catalog.accounts.find(entry.user)?.provider !== undefined ? entry : undefined;
  }

  private requireSession(token: string): TokenEntry {
    const entry = this.findSession(token);
    if (!entry) throw problemError("unauthorized", say("sessionEnded"));
    return entry;
  }

  private async end(token: string, by: string | undefined): Promise<void> {
    await this.catalog.record(by, () => {
      const entry = this.findSession(token);
      return entry && { kind: "token-revoked", id: entry.id };
    });
  }
}
