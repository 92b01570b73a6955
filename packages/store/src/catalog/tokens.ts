import { z } from "zod";
import { sha256 } from "../chain/entry.ts";
import type { Projection, RecordOf } from "../chain/projection.ts";
import { type ControlRecord, type TokenEntry, tokenEntry } from "./control-record.ts";

const KINDS = ["token-created", "token-used", "token-extended", "token-revoked", "model-deleted"] as const;
/** So long an expired token is still known, so that a provider can extend a session. */
const KEPT_EXPIRED_MS = 30 * 86_400_000;
type TokenAct = RecordOf<ControlRecord, typeof KINDS>;

const state = z.array(z.object({ token: tokenEntry, secretHash: z.string() }));
type State = z.infer<typeof state>;

export interface TokenEvent {
  readonly kind: "token-revoked";
  readonly token: TokenEntry;
}

/** The tokens that were not revoked. One that is bound to a model ends with it, and one that has a parent with that. */
export class Tokens implements Projection<TokenAct, State> {
  readonly kinds = KINDS;
  readonly version = 2;
  readonly schema = state;
  private readonly byHash = new Map<string, TokenEntry>();
  private readonly hashes = new Map<string, string>();
  private readonly children = new Map<string, Set<string>>();
  private sweptDay = "";

  constructor(private readonly tell: (event: TokenEvent) => void) {}

  /** Oldest first. */
  list(): TokenEntry[] {
    return [...this.byHash.values()];
  }

  find(secret: string): TokenEntry | undefined {
    return this.byHash.get(sha256(secret));
  }

  findById(id: string): TokenEntry | undefined {
    return this.byHash.get(this.hashes.get(id) ?? "");
  }

  apply(record: TokenAct): void {
    this.forgetExpired(record.time.slice(0, 10));
    if (record.kind === "token-created") this.add(record);
    else if (record.kind === "token-used") this.change(record.id, { lastUsed: record.time });
    else if (record.kind === "token-extended") this.change(record.id, { expires: record.expires });
    else if (record.kind === "token-revoked") this.drop(record.id);
    else for (const token of this.list()) if (token.model === record.id) this.drop(token.id);
  }

  snapshot(): State {
    return Array.from(this.byHash, ([secretHash, token]) => ({ token, secretHash }));
  }

  restore(tokens: State): void {
    for (const each of tokens) this.add(each);
  }

  private add({ token, secretHash }: State[number]): void {
    this.byHash.set(secretHash, token);
    this.hashes.set(token.id, secretHash);
    if (token.parent === undefined) return;
    this.children.set(token.parent, (this.children.get(token.parent) ?? new Set<string>()).add(token.id));
  }

  private change(id: string, patch: Partial<TokenEntry>): void {
    const [token, hash] = [this.findById(id), this.hashes.get(id)];
    if (token && hash) this.byHash.set(hash, { ...token, ...patch });
  }

  private forgetExpired(day: string): void {
    if (day <= this.sweptDay) return;
    this.sweptDay = day;
    const before = Date.parse(day) - KEPT_EXPIRED_MS;
    for (const { id, expires } of this.list()) if (expires && Date.parse(expires) < before) this.drop(id);
  }

  private drop(id: string): void {
    const token = this.findById(id);
    this.byHash.delete(this.hashes.get(id) ?? "");
    this.hashes.delete(id);
    if (!token) return;
    this.tell({ kind: "token-revoked", token });
    this.children.get(token.parent ?? "")?.delete(id);
    for (const child of this.children.get(id) ?? []) this.drop(child);
    this.children.delete(id);
  }
}
