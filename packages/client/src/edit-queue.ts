import {
  type ClientMessage,
  type Commit,
  type Problem,
  problemError,
  type ServerMessage,
  type SocketOp,
} from "#protocol";
import { EditError, type Intent, keysOf } from "./edit.ts";
import type { Replicas } from "./replicas.ts";

/** The most commits that await their answer at once. */
const WINDOW = 128;
const RETRY_SECONDS = 0.5;
/** How often an edit is replayed on a reloaded document that the server still calls stale. */
const MAX_RELOADS = 3;
/** A bound on how much larger an op gets as a base64 Yjs update. */
const UPDATE_GROWTH = 8;

interface Held {
  readonly edit: Intent;
  readonly resolve: (commit: Commit) => void;
  readonly reject: (error: EditError) => void;
  /** It was sent, and the server has not said that it did not land. */
  unanswered: boolean;
  reloads: number;
}

interface Line {
  readonly welcome: ServerMessage<"welcome">;
  send(message: ClientMessage): void;
}

interface QueueEvents {
  refused(error: EditError): void;
  /** A held edit landed, or came back. */
  ended(edit: Intent, error?: EditError): void;
  again(edit: Intent): Promise<Commit>;
}

/**
 * The edits that have not landed, oldest first. They are sent without waiting, in numbered rounds. A refusal ends
 * the round, since later Yjs updates may build on the refused one: the rest are made afresh and sent in the next.
 */
export class EditQueue {
  private readonly held = new Map<string, Held>();
  private readonly inFlight = new Set<Held>();
  /** A commit whose earlier copy may still land, with other Yjs bytes: nothing may be built on this copy. */
  private repeat?: Held;
  private round = 0;
  private window = WINDOW;
  private line?: Line;
  private wait?: ReturnType<typeof setTimeout>;
  private ended?: Problem;

  constructor(
    private readonly replicas: Replicas,
    private readonly events: QueueEvents,
  ) {}

  get size(): number {
    return this.held.size;
  }

  /** `unanswered` says that an earlier client may have sent it. */
  add(edit: Intent, unanswered = false): Promise<Commit> {
    if (this.ended) return this.giveBack(edit, this.ended);
    const promise = new Promise<Commit>((resolve, reject) => {
      this.held.set(edit.id, { edit, resolve, reject, unanswered, reloads: 0 });
    });
    // An application may listen for `refused` instead, so an ignored promise is no fault.
    promise.catch(() => {});
    this.replicas.editMade(edit);
    this.pump();
    return promise;
  }

  /** Refuses an edit that was never held. */
  giveBack(edit: Intent, problem: Problem): Promise<Commit> {
    const promise = Promise.reject(this.errorFor(edit, problem, false));
    promise.catch(this.events.refused);
    return promise;
  }

  landed(commit: Commit): void {
    const held = this.held.get(commit.id);
    if (!held) return;
    this.remove(held, true);
    this.window = Math.min(this.window + 1, WINDOW);
    this.events.ended(held.edit);
    held.resolve(commit);
  }

  refused({ round, id, problem }: ServerMessage<"refused">, revision: number): void {
    if (round !== this.round) return;
    const held = this.held.get(id);
    const replica = held && this.replicas.find(keysOf(held.edit)[0]);
    // A new epoch arrives ahead of the refusals that it causes, and takes the draft with it.
    const unexplained = held && replica?.document?.has(held.edit);
    // A write that the log did not confirm may yet land, with every commit of its batch.
    if (problem.code !== "unavailable") for (const sent of this.inFlight) sent.unanswered = false;
    this.newRound();
    // Starting small keeps a run of refusals from sending the whole queue again for each.
    this.window = 1;
    if (!held) return;
    if (problem.code === "rate-limited" || problem.code === "unavailable") {
      this.wait = setTimeout(() => this.resume(this.line), (problem.retryAfter ?? RETRY_SECONDS) * 1000);
    } else if (problem.code !== "stale-document" || !replica || held.reloads >= MAX_RELOADS) {
      this.refuse(held, problem);
    } else if (unexplained) {
      held.reloads++;
      this.replicas.reload(replica, revision);
    }
  }

  resume(line: Line | undefined): void {
    clearTimeout(this.wait);
    this.wait = undefined;
    this.line = line;
    this.pump();
  }

  pause(): void {
    this.resume(undefined);
    this.newRound();
  }

  end(problem: Problem): void {
    this.ended = problem;
    this.pause();
    for (const held of this.held.values()) this.refuse(held, problem);
  }

  /** Sends what can be sent, in order. */
  pump(): void {
    if (!this.line || this.wait) return;
    for (const held of this.held.values()) {
      if (this.inFlight.size >= this.window || (this.repeat && this.inFlight.has(this.repeat))) return;
      if (!this.inFlight.has(held) && !this.send(held, this.line)) return;
    }
  }

  /** False if the edit has to wait for earlier ones. */
  private send(held: Held, { welcome, send }: Line): boolean {
    const { edit } = held;
    const { id, base, message, overwrite } = edit;
    const carrying = (ops: SocketOp[]): ClientMessage => ({
      type: "commit",
      round: this.round,
      commit: { id, base, message, overwrite, ops },
    });

    // The server could not tell which commit these were, so they are refused here.
    const { messageBytes, nesting } = welcome.limits;
    const plain = carrying([...edit.ops]);
    const bytes = new TextEncoder().encode(JSON.stringify(plain)).length;
    if (bytes > messageBytes || nestsDeeperThan(plain, nesting)) {
      const limit = bytes > messageBytes ? `${messageBytes} bytes` : `${nesting} levels of nesting`;
      this.refuse(held, problemError("too-large", `The commit is past the server's limit of ${limit}`).problem);
      return true;
    }

    const replica = this.replicas.find(keysOf(edit)[0]);
    const document = replica?.document;
    const merges = document?.takes(edit) && bytes * UPDATE_GROWTH <= messageBytes;
    if (merges && !replica?.readyFor(edit)) return false;
    this.repeat = held.unanswered && merges ? held : undefined;
    held.unanswered = true;
    this.inFlight.add(held);
    send(document && merges ? carrying([document.write(edit, welcome.clientId)]) : plain);
    return true;
  }

  private newRound(): void {
    this.round++;
    this.inFlight.clear();
    this.replicas.discardDrafts();
  }

  private remove(held: Held, landed: boolean): void {
    this.held.delete(held.edit.id);
    this.inFlight.delete(held);
    this.replicas.editEnded(held.edit, landed);
  }

  private refuse(held: Held, problem: Problem): void {
    this.remove(held, false);
    const error = this.errorFor(held.edit, problem, held.unanswered);
    this.events.ended(held.edit, error);
    held.reject(error);
    // Later, since the listener may edit.
    queueMicrotask(() => this.events.refused(error));
  }

  private errorFor(edit: Intent, problem: Problem, mayHaveLanded: boolean): EditError {
    return new EditError(problem, edit, mayHaveLanded, () => this.events.again(edit));
  }
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => nestsDeeperThan(inner, levels - 1));
}
