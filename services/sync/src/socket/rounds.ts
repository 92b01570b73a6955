import type { Author } from "#model";
import type { ClientMessage } from "#protocol";
import { type ModelSubscription, SkippedError } from "#store";
import { type Principal, requireRole } from "../access.ts";
import { attemptOf } from "../attempt.ts";
import type { Hub } from "./hub.ts";
import type { Wire } from "./wire.ts";

const MAX_UNDECIDED = 256;

/** A commit, or as much as could be read of one. */
type Attempt = { readonly id: string };

interface Round {
  readonly number: number;
  /** No more of its commits are sent to the model, which skips those that it has after a refusal of its own. */
  halted: boolean;
  refused: boolean;
}

/** One connection's commits. They are answered in order, and a round has at most one refusal, which ends it. */
export class Rounds {
  /** Resolves once every commit taken so far is answered. */
  answered: Promise<void> = Promise.resolve();
  private current?: Round;
  private undecided = 0;
  private undecidedBytes = 0;

  constructor(
    private readonly hub: Hub,
    private readonly wire: Wire,
    private readonly model: ModelSubscription,
    private readonly place: { readonly modelId: string; readonly socket: string },
    private readonly principal: Principal,
    private readonly author: Author,
  ) {}

  /** Resolves once there is room for another commit. */
  async submit({ round: number, commit, run }: ClientMessage<"commit">, bytes: number): Promise<void> {
    const round = this.enter(number);
    if (!round) return;
    try {
      requireRole(this.principal, "editor");
      this.hub.options.rateLimiter.take(this.principal.user);
      this.hub.oversized.check(this.place.modelId, commit);
    } catch (error) {
      this.refuse(number, commit, error);
      return;
    }
    const timer = this.hub.options.metrics?.commits.startTimer({ transport: "socket" });
    const admin = this.principal.role === "admin";
    const catalogPosition = this.hub.options.store.catalog.position;
    const turn = { socket: this.place.socket, round: number, author: this.author, admin, catalogPosition };
    const outcome = this.model.commit(run === undefined ? commit : { ...commit, typing: run }, turn).then(
      (retried) => {
        timer?.();
        return { retried };
      },
      (error: unknown) => {
        this.hub.oversized.note(this.place.modelId, commit, error);
        return { error };
      },
    );
    this.undecided++;
    this.undecidedBytes += bytes;
    this.answered = this.answered.then(async () => {
      const answer = await outcome;
      this.undecided--;
      this.undecidedBytes -= bytes;
      if ("error" in answer) this.tellRefusal(round, commit, answer.error);
      else if (answer.retried) this.wire.tell({ type: "acknowledged", commit: answer.retried });
    });
    if (this.undecided >= MAX_UNDECIDED || this.undecidedBytes > this.hub.options.limits.messageBytes) {
      await this.answered;
    }
  }

  /** Refuses a commit without deciding it. */
  refuse(number: number, commit: Attempt, error: unknown): void {
    const round = this.enter(number);
    if (!round) return;
    round.halted = true;
    this.answered = this.answered.then(() => this.tellRefusal(round, commit, error));
  }

  /** Undefined if that round is over. */
  private enter(number: number): Round | undefined {
    if (!this.current || number > this.current.number) {
      this.current = { number, halted: false, refused: false };
    }
    return number === this.current.number && !this.current.halted ? this.current : undefined;
  }

  private tellRefusal(round: Round, commit: Attempt, error: unknown): void {
    if (round.refused || error instanceof SkippedError) return;
    round.refused = true;
    round.halted = true;
    const problem = this.hub.problemOf(error);
    this.hub.options.metrics?.refusals.inc({ code: problem.code });
    if (problem.status < 500) {
      const place = { user: this.principal.user, modelId: this.place.modelId, transport: "socket" } as const;
      void this.hub.options.store.audit.record({ ...place, act: "commit", ...attemptOf(commit), problem });
    }
    this.wire.tell({ type: "refused", round: round.number, id: commit.id, problem });
  }
}
