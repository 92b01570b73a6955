import { say } from "#messages/requests";
import { type ProblemError, problemError } from "#protocol";
import type { Catalog } from "#store";
import type { Principal } from "../access.ts";

/** A member's rights on one model, as they were when their socket opened. */
export class Membership {
  private readonly opened: string | undefined;

  constructor(
    private readonly catalog: Catalog,
    private readonly principal: Principal,
    private readonly modelId: string,
  ) {
    this.opened = this.now();
  }

  /** Why the socket must end, if it must. A client that can still read connects again, and so learns its new role. */
  change(): ProblemError | undefined {
    const now = this.now();
    if (now === this.opened) return undefined;
    if (now === undefined) return problemError("forbidden", say("noLongerReader"));
    return problemError("unavailable", say("rightsChanged"), { retryAfter: 0 });
  }

  private now(): string | undefined {
    const { members } = this.catalog;
    const project = this.catalog.findModelById(this.modelId)?.project;
    const member = members.find(project, this.principal.user);
    if (!project || !member || member.role === "client") return undefined;
    return JSON.stringify([project, member.role, member.organization, members.grantsOf(project, member)]);
  }
}
