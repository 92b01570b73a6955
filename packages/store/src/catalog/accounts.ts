import { z } from "zod";
import { sha256 } from "../chain/entry.ts";
import type { Projection, RecordOf } from "../chain/projection.ts";
import { type AccountEntry, accountEntry, type ControlRecord, type LinkEntry, linkEntry } from "./control-record.ts";
import { isSameProject } from "./same-project.ts";

const KINDS = [
  "account-created",
  "password-set",
  "passwords-voided",
  "user-seen",
  "invitation-sent",
  "invitation-accepted",
  "invitation-withdrawn",
  "token-created",
  "member-set",
  "member-removed",
] as const;
type AccountAct = RecordOf<ControlRecord, typeof KINDS>;

const state = z.object({
  names: z.array(z.string()),
  accounts: z.array(accountEntry),
  links: z.array(z.object({ link: linkEntry, secretHash: z.string() })),
});
type State = z.infer<typeof state>;

/** The same for names that differ only in case, in Unicode form, or in characters that are not drawn. */
export function personKey(user: string): string {
  const drawn = user.normalize("NFKD").replace(/\p{Default_Ignorable_Code_Point}/gu, "");
  return drawn.toLowerCase().toUpperCase().toLowerCase().normalize("NFKC").replace(/\s+/g, " ").trim();
}

/** Who can sign in, every name that anyone has had, and the links that are not used yet. */
export class Accounts implements Projection<AccountAct, State> {
  readonly kinds = KINDS;
  readonly version = 1;
  readonly schema = state;
  private readonly names = new Set<string>();
  private readonly accounts = new Map<string, AccountEntry>();
  private readonly links = new Map<string, LinkEntry>();
  /** Made at the first question, so that a start does not wait for it. */
  private keys?: Set<string>;

  /** By `personKey`, so the account's `user` may be spelled otherwise. */
  find(user: string): AccountEntry | undefined {
    return this.accounts.get(personKey(user));
  }

  /** Whether an account, a member, a token or a provider's user ever had this name or one like it. */
  isTaken(user: string): boolean {
    this.keys ??= new Set(["admin", ...this.names].map(personKey));
    return this.keys.has(personKey(user));
  }

  hasExactly(user: string): boolean {
    return this.names.has(user);
  }

  /** It may have expired. */
  findLink(secret: string): LinkEntry | undefined {
    return this.links.get(sha256(secret));
  }

  linksOf(project: string): LinkEntry[] {
    return [...this.links.values()].filter((link) => leadsTo(link, project));
  }

  apply(record: AccountAct): void {
    switch (record.kind) {
      case "account-created":
        this.put({ user: record.user, provider: record.provider });
        break;
      case "password-set":
        this.put({ user: record.user, passwordHash: record.passwordHash });
        this.dropLinks((link) => !link.joins && link.user === record.user);
        break;
      case "passwords-voided":
        for (const { user, provider } of this.accounts.values()) this.put({ user, provider });
        this.links.clear();
        break;
      case "user-seen":
        this.note(record.user);
        break;
      case "token-created":
        this.note(record.token.user);
        break;
      case "invitation-sent":
        this.dropLinks(({ expires }) => expires <= record.time);
        this.links.set(record.secretHash, record.link);
        break;
      case "member-set":
        this.note(record.member.user);
        this.membershipChanged(record.project, record.member.user, record.member.role === "manager");
        break;
      case "member-removed":
        this.membershipChanged(record.project, record.user, false);
        break;
      default:
        this.dropLinks(({ id }) => id === record.id);
    }
  }

  snapshot(): State {
    const links = Array.from(this.links, ([secretHash, link]) => ({ link, secretHash }));
    return { names: [...this.names], accounts: [...this.accounts.values()], links };
  }

  restore({ names, accounts, links }: State): void {
    for (const name of names) this.note(name);
    for (const account of accounts) this.put(account);
    for (const { link, secretHash } of links) this.links.set(secretHash, link);
  }

  /** An older invitation must not undo the change, nor outlast its sender's right to send it. */
  private membershipChanged(project: string, user: string, isManager: boolean): void {
    this.dropLinks(
      (link) =>
        leadsTo(link, project) &&
        (personKey(link.user) === personKey(user) || (!isManager && link.asMember && link.by === user)),
    );
  }

  private dropLinks(isVoid: (link: LinkEntry) => boolean): void {
    for (const [hash, link] of this.links) if (isVoid(link)) this.links.delete(hash);
  }

  private put(account: AccountEntry): void {
    this.note(account.user);
    this.accounts.set(personKey(account.user), account);
  }

  private note(user: string): void {
    this.names.add(user);
    this.keys?.add(personKey(user));
  }
}

const leadsTo = ({ joins }: LinkEntry, project: string): boolean => isSameProject(joins?.project, project);
