import { say } from "#messages/accounts";
import { say as sayModels } from "#messages/models";
import { say as sayRequests } from "#messages/requests";
import type { Author } from "#model";
import { MAIN, problemError } from "#protocol";
import { branchEnded, type CatalogEvent, noSuchModel, requireBranch } from "#store";
import { authorize, isMember, type Principal, principalIn } from "../access.ts";
import type { SocketOptions } from "./hub.ts";
import { Membership } from "./membership.ts";

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** What a client asks for. An id goes before the name, which may have changed or passed to another. */
export interface Address {
  readonly model: string;
  readonly branch: string;
  readonly modelId?: string;
  readonly branchId?: string;
}

/** A socket's right to read one model or branch: checked when it opens, and watched for as long as it stays. */
export class Admission {
  /** Nothing more of the model may be sent, also while the socket's last commits are awaited. */
  expelled = false;
  private expiry?: NodeJS.Timeout;
  private tokenId?: string;
  private modelId?: string;
  private branchId?: string;
  private membership?: Membership;

  constructor(
    private readonly options: SocketOptions,
    private readonly end: (reason: unknown) => void,
  ) {}

  async check(token: string, address: Address): Promise<{ modelId: string; branchId?: string; principal: Principal }> {
    const holder = await this.options.authenticate(token.trim());
    if (holder.expires) this.endAt(holder.expires, holder.tokenId);
    const { modelId, principal } = await this.findModel(holder, address);
    return { modelId, branchId: this.findBranch(modelId, address), principal };
  }

  authorOf({ user, organization }: Principal, application: string, session?: string): Author {
    return { user, organization, application, session, ...(this.membership && { asMember: true }) };
  }

  /** Whether another node may have changed their rights a moment ago, so that the catalog must be read again. */
  get mayBeStale(): boolean {
    return this.membership !== undefined && !this.options.store.environment.log.exclusive;
  }

  onCatalog(event: CatalogEvent): void {
    if (event.kind === "token-revoked" && event.token.id === this.tokenId) this.end(revoked());
    if (event.kind === "model-deleted" && event.model.id === this.modelId) this.end(deleted());
    if ("branch" in event && event.branch.id === this.branchId && event.branch.state !== "open") {
      this.end(branchEnded(event.branch));
    }
    if (event.kind !== "rights-changed" && event.kind !== "model-updated") return;
    const change = this.membership?.change();
    if (change?.problem.code === "forbidden") this.expelled = true;
    if (change) this.end(change);
  }

  close(): void {
    clearTimeout(this.expiry);
  }

  /** A provider's session is extended under the same token. */
  private endAt(expires: Date, tokenId: string | undefined): void {
    const extended = tokenId && this.options.store.catalog.findTokenById(tokenId)?.expires;
    const end = extended ? new Date(extended) : expires;
    const left = end.getTime() - Date.now();
    if (left <= 0) this.end(problemError("unauthorized", say("tokenExpired")));
    else this.expiry = setTimeout(() => this.endAt(end, tokenId), Math.min(left, LONGEST_TIMER_MS));
  }

  private async findModel(
    holder: Principal,
    { model: name, modelId: id }: Address,
  ): Promise<{ modelId: string; principal: Principal }> {
    const { catalog } = this.options.store;
    await catalog.refresh();
    const entry = id === undefined ? catalog.findModel(name) : catalog.findModelById(id);
    const principal = principalIn(catalog, holder, entry?.project);
    if (principal) authorize(principal, "viewer", entry);
    if (!entry || !principal) throw id === undefined ? noSuchModel(name) : deleted();
    if (isMember(principal)) this.membership = new Membership(catalog, principal, entry.id);
    this.modelId = entry.id;
    this.tokenId = principal.tokenId;
    // From here on a revocation is heard. One since the token was checked was not.
    if (this.tokenId !== undefined && !catalog.findTokenById(this.tokenId)) throw revoked();
    return { modelId: entry.id, principal };
  }

  /** From here on the branch's end is heard. */
  private findBranch(modelId: string, { branch: name, branchId: id }: Address): string | undefined {
    const { catalog } = this.options.store;
    if (id === undefined && name === MAIN) return undefined;
    const branch = id === undefined ? requireBranch(catalog, modelId, name) : catalog.branches.findById(id);
    if (branch?.model !== modelId) throw problemError("not-found", sayRequests("noBranchId"));
    if (branch.state !== "open") throw branchEnded(branch);
    this.branchId = branch.id;
    return branch.id;
  }
}

const revoked = (): Error => problemError("unauthorized", say("tokenRevoked"));
const deleted = (): Error => problemError("not-found", sayModels("deleted"));
